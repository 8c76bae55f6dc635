package dev.headroom.precompute.traffic;

import dev.headroom.protocol.UserText;

/** Fluid at its peak rate or silent, for exponentially distributed times. */
public record OnOff(double peakBps, double meanOnSeconds, double meanOffSeconds) implements Traffic {
    /** The share of time that a call is on. */
    public double activity() {
        return meanOnSeconds / (meanOnSeconds + meanOffSeconds);
    }

    @Override
    public double meanBps() {
        return peakBps * activity();
    }

    @Override
    public String describe() {
        return "on-off, peak " + UserText.quantity(peakBps, "bit/s") + ", on " + UserText.number(meanOnSeconds)
                + " s, off " + UserText.number(meanOffSeconds) + " s";
    }
}

package dev.headroom.precompute.traffic;

import dev.headroom.protocol.UserText;

/** At its peak rate or silent, for exponentially distributed times. */
public record OnOff(double peakBps, double meanOnSeconds, double meanOffSeconds, double packetBits) implements Traffic {
    /** A source that sends single cells. */
    public OnOff(double peakBps, double meanOnSeconds, double meanOffSeconds) {
        this(peakBps, meanOnSeconds, meanOffSeconds, CELL_BITS);
    }

    /** The share of time that a call is on. */
    public double activity() {
        return meanOnSeconds / (meanOnSeconds + meanOffSeconds);
    }

    @Override
    public <R> R match(Cases<R> cases) {
        return cases.onOff(this);
    }

    @Override
    public double burstSeconds() {
        return meanOnSeconds;
    }

    @Override
    public double meanBps() {
        return peakBps * activity();
    }

    @Override
    public double variance() {
        return meanBps() * (peakBps - meanBps());
    }

    /** Twice the time constant of its correlation. */
    @Override
    public double memorySeconds() {
        return 2 * meanOffSeconds * activity();
    }

    @Override
    public Traffic overbooked(double factor) {
        return new OnOff(peakBps / factor, meanOnSeconds, meanOffSeconds, packetBits);
    }

    @Override
    public String describe() {
        return "on-off, peak " + UserText.quantity(peakBps, "bit/s") + ", on " + UserText.number(meanOnSeconds)
                + " s, off " + UserText.number(meanOffSeconds) + " s" + Traffic.inPackets(packetBits);
    }
}

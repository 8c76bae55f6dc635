package dev.headroom.precompute.traffic;

import dev.headroom.protocol.UserText;

/** Always at its peak. */
public record Constant(double peakBps) implements Traffic {
    @Override
    public double meanBps() {
        return peakBps;
    }

    @Override
    public String describe() {
        return "constant, " + UserText.quantity(peakBps, "bit/s");
    }
}

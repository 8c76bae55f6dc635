package dev.headroom.precompute.traffic;

import dev.headroom.protocol.UserText;

/** A constant bit rate. */
public record Constant(double peakBps, double packetBits) implements Traffic {
    /** A source that sends single cells. */
    public Constant(double peakBps) {
        this(peakBps, CELL_BITS);
    }

    @Override
    public <R> R match(Cases<R> cases) {
        return cases.constant(this);
    }

    @Override
    public double burstSeconds() {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public double meanBps() {
        return peakBps;
    }

    @Override
    public double variance() {
        return 0;
    }

    @Override
    public double memorySeconds() {
        return 0;
    }

    @Override
    public Traffic overbooked(double factor) {
        return new Constant(peakBps / factor, packetBits);
    }

    @Override
    public String describe() {
        return "constant, " + UserText.quantity(peakBps, "bit/s") + Traffic.inPackets(packetBits);
    }
}

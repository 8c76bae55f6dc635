package dev.headroom.precompute.queueing.sources;

/** A window at its best twist; a mix overflows in it with a chance of about e^−exponent. */
public record Saddle(double seconds, double twist, double exponent) {
    /** The twist for each bit sent in the window. */
    public double perBit() {
        return twist / seconds;
    }
}

package dev.headroom.harness.sources;

import dev.headroom.precompute.traffic.Traffic;

/**
 * An exponential tilting: it multiplies the chance of a past by exp({@code perBit} × the bits sent in the last
 * {@code seconds}). An overflow in that window has a chance of about e^−{@code exponent}.
 */
public record Twist(double seconds, double perBit, double exponent) {
    public static final Twist NONE = new Twist(0, 0, 0);

    private static final double MOST_LOG_FAVOUR = 200;

    /**
     * The factor by which a phase that puts one more packet into the window is favoured; 1 if the call's rate is likely
     * to change within the window.
     */
    public double phaseFavour(Traffic traffic) {
        return seconds <= traffic.burstSeconds()
                ? Math.exp(Math.min(MOST_LOG_FAVOUR, perBit * traffic.packetBits()))
                : 1;
    }

    /**
     * The twist for the rates from which packets are then made. It favours a sending call as much as that call's phases
     * are favoured on average.
     */
    public Twist forRates(Traffic traffic) {
        double favour = phaseFavour(traffic);
        // A clump is many packets whatever the phase.
        if (favour == 1 || traffic.clumpBits() >= 2 * traffic.packetBits()) {
            return this;
        }
        double bits = traffic.sendingBps() * seconds;
        double packets = bits / traffic.packetBits();
        return new Twist(
                seconds,
                (perBit * traffic.packetBits() * Math.floor(packets) + Math.log1p(packets % 1 * (favour - 1))) / bits,
                exponent);
    }
}

package dev.headroom.harness.sources;

import dev.headroom.precompute.traffic.Traffic;

/** Favours a past by exp({@code perBit} × the bits sent in the last {@code seconds}); {@code exponent} is how rare an overflow in that time is. */
public record Twist(double seconds, double perBit, double exponent) {
    public static final Twist NONE = new Twist(0, 0, 0);

    private static final double MOST_LOG_FAVOUR = 200;

    /** How much one more packet in the window is favoured. Phases tell little of a window in which the rate will change. */
    public double phaseFavour(Traffic traffic) {
        return seconds <= traffic.burstSeconds()
                ? Math.exp(Math.min(MOST_LOG_FAVOUR, perBit * traffic.packetBits()))
                : 1;
    }

    /** The twist of the rates that packets are then cut from. A sending call is worth what its phases are on average. */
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

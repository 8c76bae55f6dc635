package dev.headroom.harness.rare;

/** Favours a past by exp({@code perBit} × the bits sent in the last {@code seconds}); {@code exponent} is how rare an overflow in that time is. */
record Twist(double seconds, double perBit, double exponent) {
    static final Twist NONE = new Twist(0, 0, 0);
}

package dev.headroom.harness.estimate;

import java.util.Locale;

/** What a 99% interval says about a target, from best to worst. */
public enum Verdict {
    MET,
    /** The interval holds the target, and ends below 1.5 times it. */
    AT_TARGET,
    UNDECIDED,
    MISSED;

    private static final double NEAR = 1.5;

    static Verdict of(double low, double high, double target) {
        if (high <= target) {
            return MET;
        }
        if (low > target) {
            return MISSED;
        }
        return high < NEAR * target ? AT_TARGET : UNDECIDED;
    }

    public boolean passes() {
        return this == MET || this == AT_TARGET;
    }

    public Verdict worse(Verdict other) {
        return compareTo(other) >= 0 ? this : other;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}

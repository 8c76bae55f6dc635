package dev.headroom.protocol.table;

/**
 * How near a policed source can come to the two-point bound of {@link ContractGrid}: the share of that bound's excess over a
 * constant source which the worst pattern reaches. Precompute finds it by search. It depends on three numbers: the bound's
 * exponent, and the window over the times to empty and to refill the bucket.
 *
 * @param shares {@code [rise][fall][exponent]}, in 65,535ths; empty where the bound is taken as it is
 */
public record BurstTable(char[] shares) {
    public static final BurstTable NONE = new BurstTable(new char[0]);
    public static final int TIMES = 17;
    public static final int EXPONENTS = 16;

    private static final double LEAST_EXPONENT = 0.25;
    private static final double STEPS_A_NAT = 2 / StrictMath.log(2);
    private static final int MIDDLE = TIMES / 2;

    public BurstTable {
        if (shares.length != 0 && shares.length != TIMES * TIMES * EXPONENTS) {
            throw new IllegalArgumentException("a burst table has the wrong size");
        }
    }

    /** The exponent of an entry; each is √2 times the one before. */
    public static double exponent(int entry) {
        return ContractGrid.twist(LEAST_EXPONENT, entry);
    }

    /** The window over the time of an entry: even steps up to 1, and even steps of its inverse from there. */
    public static double windowOverTime(int entry) {
        return entry <= MIDDLE ? (double) entry / MIDDLE : (double) MIDDLE / (TIMES - 1 - entry);
    }

    public boolean isEmpty() {
        return shares.length == 0;
    }

    /** Where an exponent lies among the entries. */
    static double place(double logExponent) {
        return STEPS_A_NAT * logExponent + 4;
    }

    /** Fills in the share for each exponent. A part {@code clumped} of the rise comes at once, and does reach the bound. */
    void interpolate(double windowOverRise, double windowOverFall, double clumped, double[] byExponent) {
        double rise = timePlace(windowOverRise);
        double fall = timePlace(windowOverFall);
        int riseEntry = (int) rise;
        int fallEntry = (int) fall;
        int first = (riseEntry * TIMES + fallEntry) * EXPONENTS;
        double riseOver = rise - riseEntry;
        double fallOver = fall - fallEntry;
        double scale = (1 - clumped) / Character.MAX_VALUE;
        for (int at = first; at < first + EXPONENTS; at++) {
            double near = shares[at] + fallOver * (shares[at + EXPONENTS] - shares[at]);
            int next = at + TIMES * EXPONENTS;
            double far = shares[next] + fallOver * (shares[next + EXPONENTS] - shares[next]);
            byExponent[at - first] = clumped + scale * (near + riseOver * (far - near));
        }
    }

    /** The share at a place among the exponents; beyond their ends it changes no more. */
    static double at(double[] byExponent, double place) {
        if (place <= 0 || place >= EXPONENTS - 1) {
            return byExponent[place <= 0 ? 0 : EXPONENTS - 1];
        }
        int entry = (int) place;
        return byExponent[entry] + (place - entry) * (byExponent[entry + 1] - byExponent[entry]);
    }

    private static double timePlace(double ratio) {
        return MIDDLE * Math.min(2 - 1e-9, ratio <= 1 ? ratio : 2 - 1 / ratio);
    }
}

package dev.headroom.protocol.table;

/**
 * Tightens the two-point bound of {@link ContractGrid}, which no real pattern of traffic may be able to reach. A share
 * of 1 means that the worst pattern that passes the policer reaches the bound, and 0 that it is no worse than a
 * constant rate. Precompute finds the shares by search, for three numbers: the window over the time in which a burst
 * uses up the bucket (rise), the window over the time in which silence restores it (fall), and the bound's exponent.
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

    /**
     * The ratio of window to rise or fall time at an entry: even steps up to 1, and even steps of its inverse from
     * there.
     */
    public static double windowOverTime(int entry) {
        return entry <= MIDDLE ? (double) entry / MIDDLE : (double) MIDDLE / (TIMES - 1 - entry);
    }

    public boolean isEmpty() {
        return shares.length == 0;
    }

    /** The exponent's index among the entries, with a fraction if it lies between two. */
    static double place(double logExponent) {
        return STEPS_A_NAT * logExponent + 4;
    }

    /**
     * Fills in the share for each exponent. {@code clumped} is the part of a burst that may arrive at once, whose share
     * is 1.
     */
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

    /** Interpolates the share at a {@link #place}. Outside the table it is that of the nearest end. */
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

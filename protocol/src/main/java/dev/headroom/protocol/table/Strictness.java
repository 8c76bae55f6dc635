package dev.headroom.protocol.table;

import dev.headroom.protocol.Descriptor;

/**
 * A bursty call loses a larger share of its cells than the link as a whole does. To keep that call's own target, the
 * link must stay below the link's target. Strictness says how far: each step is a factor of e^0.5. A link uses the
 * highest among its calls.
 */
public final class Strictness {
    public static final int MOST = 255;
    static final double STEP = 0.5;

    private static final double ROUNDING = 1e-9;

    private Strictness() {}

    /**
     * The most that a call's own loss ratio can be, as a multiple of the link's; all rates in one unit. A full buffer
     * drops from each call in proportion to its rate at the time. A {@code lumpy} call sends more than a cell at once,
     * and may suffer all of the link's loss.
     */
    public static double exposure(double peak, double mean, double capacity, boolean lumpy) {
        return (lumpy ? capacity : Math.min(peak, capacity)) / mean;
    }

    /** The steps that a call with this {@link #exposure} needs, if it may lose {@code slack} times the link's target. */
    public static int of(double exposure, double slack) {
        return exposure <= slack
                ? 0
                : (int) Math.min(MOST, Math.ceil(StrictMath.log(exposure / slack) / STEP - ROUNDING));
    }

    /** ln of the capacity in cells a second, for {@link ContractGrid#limit}. */
    public static double logCapacityCells(double capacityBps) {
        return StrictMath.log(capacityBps / Byte.SIZE / Descriptor.CELL_BYTES);
    }
}

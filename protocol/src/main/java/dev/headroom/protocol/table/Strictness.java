package dev.headroom.protocol.table;

import dev.headroom.protocol.Descriptor;

/**
 * How far below its target a link must keep its rate of loss, so that one call's own loss keeps another target. It is counted
 * in steps of the logarithm. A link goes by the strictest of its calls.
 */
public final class Strictness {
    public static final int MOST = 255;
    static final double STEP = 0.5;

    private static final double ROUNDING = 1e-9;

    private Strictness() {}

    /**
     * How many times the link's loss ratio a call's own can be; all rates in one unit. A full buffer drops from each call by its
     * rate at the time. It may drop nothing but the calls that are {@code lumpy}, and send more than a cell at once.
     */
    public static double exposure(double peak, double mean, double capacity, boolean lumpy) {
        return (lumpy ? capacity : Math.min(peak, capacity)) / mean;
    }

    /** For a call that may lose {@code slack} times the link's target. */
    public static int of(double exposure, double slack) {
        return exposure <= slack
                ? 0
                : (int) Math.min(MOST, Math.ceil(StrictMath.log(exposure / slack) / STEP - ROUNDING));
    }

    /** What {@link ContractGrid#limit} needs to know of a link. */
    public static double logCapacityCells(double capacityBps) {
        return StrictMath.log(capacityBps / Byte.SIZE / Descriptor.CELL_BYTES);
    }
}

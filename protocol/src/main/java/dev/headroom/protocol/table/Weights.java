package dev.headroom.protocol.table;

import dev.headroom.protocol.Descriptor;

/** What one signalled call adds to a link's sums and to its grid. Mutable, so that the engine can reuse one. */
public final class Weights {
    /** How many {@link #totals} there are. */
    public static final int TOTALS = 6;

    static final int CALLS = 0;
    static final int PEAK_BYTES = 1;
    static final int SUSTAINED_BYTES = 2;
    static final int CLUMP = 3;
    static final int FLUID_BITS = 4;
    static final int VARIANCE = 5;

    /** The unit of the clump total, in cells. */
    static final double CLUMP_UNIT = 0x1p-10;

    /** The unit of the variance total, as a share of the capacity squared. */
    static final double VARIANCE_UNIT = 0x1p-42;

    /** The cap on one call's part of a total, so that a full call table cannot overflow it. */
    private static final long MOST = (1L << 39) - 1;

    private final long[] totals = new long[TOTALS];
    private final long[] pointWeights;
    private final Policing policing = new Policing();
    private final Envelope envelope = new Envelope();
    private final ContractGrid.Scratch scratch = new ContractGrid.Scratch();
    private double exposure;

    public Weights(int mostPoints) {
        pointWeights = new long[mostPoints];
    }

    /** The sustained rate that the calls with these totals declare. */
    public static double sustainedBps(long[] totals) {
        return Byte.SIZE * (double) totals[SUSTAINED_BYTES];
    }

    /** The variance of their rate, in (bit/s)², at its worst. */
    public static double variance(long[] totals, double capacityBps) {
        return VARIANCE_UNIT * (double) totals[VARIANCE] * capacityBps * capacityBps;
    }

    /** For a valid descriptor that reserves something. The same descriptor always gives the same integers. */
    public Weights of(Descriptor descriptor, Signalling link, double capacityBps) {
        envelope.of(policing.of(descriptor, link.mtuBytes()).overbooked(link.overbook()));
        double meanBps = Byte.SIZE * (double) policing.sustainedBytes() / link.overbook();
        double peakBps =
                Guerin.peakBps(Byte.SIZE * (double) policing.peakBytes() / link.overbook(), meanBps, capacityBps);
        double burstBits = envelope.burstCells() * Descriptor.CELL_BYTES * Byte.SIZE;
        totals[CALLS] = 1;
        totals[PEAK_BYTES] = policing.peakBytes();
        totals[SUSTAINED_BYTES] = policing.sustainedBytes();
        totals[CLUMP] = roundedUp(envelope.clump() / CLUMP_UNIT);
        // A link with a grid has no use for Guérin's figures.
        totals[FLUID_BITS] = link.grid().points() > 0
                ? 0
                : roundedUp(
                        Guerin.fluidBps(peakBps, meanBps, burstBits, link.delaySeconds() * capacityBps, link.clr()));
        totals[VARIANCE] = roundedUp(Guerin.variance(peakBps, meanBps) / (capacityBps * capacityBps * VARIANCE_UNIT));
        exposure = envelope.exposure(Math.max(capacityBps, link.configuredBps()));
        link.grid().weigh(envelope, pointWeights, scratch);
        return this;
    }

    /** The call's part of each total that {@link Signalling#sumsHold} takes. */
    public long[] totals() {
        return totals;
    }

    /** The call's weight at each point of the link's grid. */
    public long[] pointWeights() {
        return pointWeights;
    }

    /** See {@link Strictness#exposure}. */
    public double exposure() {
        return exposure;
    }

    private static long roundedUp(double value) {
        return Math.min(MOST, (long) Math.ceil(value));
    }
}

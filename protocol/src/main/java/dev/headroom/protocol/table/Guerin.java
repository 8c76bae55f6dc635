package dev.headroom.protocol.table;

import dev.headroom.protocol.Descriptor;

/** The fluid capacity and the variance of an on-off source, after Guérin, Ahmadi and Naghshineh (1991). */
public final class Guerin {
    private Guerin() {}

    /** The capacity that the source needs alone, with this buffer. */
    public static double fluidBps(double peakBps, double meanBps, double burstBits, double bufferBits, double clr) {
        double activity = meanBps / peakBps;
        if (activity >= 1) {
            return peakBps;
        }
        double burst = -StrictMath.log(clr) * burstBits * (1 - activity);
        double excess = burst - bufferBits;
        double root = Math.sqrt(excess * excess + 4 * bufferBits * activity * burst);
        return peakBps * (excess >= 0 ? (excess + root) / (2 * burst) : 2 * bufferBits * activity / (root - excess));
    }

    public static double variance(double peakBps, double meanBps) {
        return Math.max(0, meanBps * (peakBps - meanBps));
    }

    /** A source with no limit to its peak sends at the rate of the line. */
    public static double peakBps(double peakBps, double meanBps, double capacityBps) {
        return peakBps >= Byte.SIZE * (double) Descriptor.MAX_BYTES ? Math.max(meanBps, capacityBps) : peakBps;
    }
}

package dev.headroom.precompute.queueing.fluid;

import dev.headroom.precompute.traffic.OnOff;

/**
 * Identical on-off sources on a link, in the units of Haghighat et al. (2005): rates in peak rates, time in mean on
 * periods, and so the buffer in mean bursts.
 */
public record FluidQueue(int sources, double capacity, double buffer, double activity) {
    public static FluidQueue of(OnOff source, int sources, double capacityBps, double bufferBits) {
        double burstBits = source.peakBps() * source.meanOnSeconds();
        return new FluidQueue(sources, capacityBps / source.peakBps(), bufferBits / burstBits, source.activity());
    }

    /** The paper's δ: how often a silent source turns on. */
    public double onRate() {
        return activity / (1 - activity);
    }

    public double load() {
        return sources * activity / capacity;
    }

    /** Whether all sources at once are within the capacity. */
    public boolean isLossless() {
        return sources <= capacity;
    }

    /** The variance of the number of sources that are on. */
    public double variance() {
        return sources * activity * (1 - activity);
    }
}

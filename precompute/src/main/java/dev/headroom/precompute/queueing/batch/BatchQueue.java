package dev.headroom.precompute.queueing.batch;

import dev.headroom.precompute.traffic.Distribution;

/**
 * The G[X]/D/1-S queue of Tran-Gia and Ahmadi (1988). One unit leaves in each slot, and the system holds {@code places}
 * + 1. A batch that does not fit fills what is free (policy 1) or is rejected whole (policy 2). Gaps and batches of 0
 * are allowed. A state is the number of units that a batch finds.
 */
public record BatchQueue(Distribution gaps, Distribution sizes, int places, boolean rejectsWhole) {
    public static final int MAX_PLACES = 1_000_000;

    public record Losses(double batchLoss, double unitLoss) {}

    public double load() {
        return sizes.mean() / gaps.mean();
    }

    /** The equilibrium (8). Throws {@link IllegalArgumentException} if it is too large to solve. */
    public double[] steadyStates() {
        return new BandedChain(this).steadyStates();
    }

    /** From the states that one batch finds to those that the next one does: (3), (4), (11) and (12). */
    public double[] next(double[] found) {
        int full = places + 1;
        double[] joined = new double[full + 1];
        for (int units = 0; units <= full; units++) {
            for (int size = 0; size <= Math.min(sizes.max(), full - units) && found[units] > 0; size++) {
                joined[units + size] += found[units] * sizes.chance(size);
            }
            joined[rejectsWhole ? units : full] += found[units] * sizes.atLeast(full - units + 1);
        }
        double[] left = new double[full + 1];
        for (int units = 0; units <= full; units++) {
            for (int gap = 0; gap <= Math.min(gaps.max(), units - 1) && joined[units] > 0; gap++) {
                left[units - gap] += joined[units] * gaps.chance(gap);
            }
            left[0] += joined[units] * gaps.atLeast(units);
        }
        return left;
    }

    /** (14), (16) and (18), for a batch that finds these states. */
    public Losses losses(double[] found) {
        double batches = 0;
        double units = 0;
        double meanExcess = 0;
        for (int free = Math.max(sizes.max(), places + 1); free >= 0; free--) {
            double tooLarge = sizes.atLeast(free + 1);
            meanExcess += tooLarge;
            if (free <= places + 1) {
                batches += found[places + 1 - free] * tooLarge;
                units += found[places + 1 - free] * (meanExcess + (rejectsWhole ? free * tooLarge : 0));
            }
        }
        return new Losses(batches, units / sizes.mean());
    }
}

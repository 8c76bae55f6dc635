package dev.headroom.precompute.queueing.pbs;

import java.util.Arrays;

/**
 * Spreads a weight for each number of arrivals over the numbers of cells that those arrivals leave in the system.
 * Starting states must be added in rising order. Past the threshold only arrivals of high priority count, so the
 * arrivals that get there are collected and thinned in one go.
 */
final class Spread {
    static final double NEGLIGIBLE = 1e-300;

    private final SharedBuffer buffer;
    private final double[] weights;
    private final double[] thinnedWeights;
    private final double[] byState;

    /** By the number of arrivals after the one that reached the threshold. */
    private final double[] pastThreshold;

    Spread(SharedBuffer buffer, double[] weights) {
        this.buffer = buffer;
        this.weights = weights;
        thinnedWeights = thin(weights);
        byState = new double[buffer.places() + 2];
        pastThreshold = new double[weights.length];
    }

    /** The weight of no accepted arrival at all, starting with this many cells. */
    double staying(int cells) {
        if (cells == buffer.places() + 1) {
            return Arrays.stream(weights).sum();
        }
        return cells <= buffer.threshold() ? weights[0] : thinnedWeights[0];
    }

    void addFrom(int cells, double share) {
        int threshold = buffer.threshold();
        if (cells > threshold) {
            addAt(cells, thinnedWeights, share);
            return;
        }
        for (int count = 0; count < weights.length && share * weights[count] > NEGLIGIBLE * weights[0]; count++) {
            if (cells + count <= threshold) {
                byState[cells + count] += share * weights[count];
            } else {
                pastThreshold[cells + count - threshold - 1] += share * weights[count];
            }
        }
        if (cells == threshold) {
            addAt(threshold + 1, thin(pastThreshold), 1);
            Arrays.fill(pastThreshold, 0);
        }
    }

    double at(int cells) {
        return byState[cells];
    }

    /** The weight on this many cells or more; it must be above every starting state so far. */
    double from(int cells) {
        double sum = 0;
        for (int state = cells; state < Math.min(byState.length, cells + weights.length); state++) {
            sum += byState[state];
        }
        for (int count = 0; count < pastThreshold.length && cells <= buffer.threshold() + 1; count++) {
            sum += pastThreshold[count];
        }
        return sum;
    }

    void scale(double factor) {
        Arrays.setAll(byState, state -> byState[state] * factor);
        Arrays.setAll(pastThreshold, count -> pastThreshold[count] * factor);
    }

    private void addAt(int cells, double[] byCount, double share) {
        for (int count = 0; count < byCount.length; count++) {
            byState[Math.min(cells + count, byState.length - 1)] += share * byCount[count];
        }
    }

    /** Weights by the number of high-priority arrivals; the last entry takes all that fill the buffer. */
    private double[] thin(double[] byArrivals) {
        double high = buffer.highRate() / buffer.rate();
        double low = buffer.lowRate() / buffer.rate();
        int last = Math.min(byArrivals.length, buffer.places() - buffer.threshold() + 1);
        double[] thinned = new double[last + 1];
        for (int arrivals = byArrivals.length - 1; arrivals >= 0; arrivals--) {
            thinned[last] += high * thinned[last - 1];
            for (int count = last - 1; count > 0; count--) {
                double next = low * thinned[count] + high * thinned[count - 1];
                thinned[count] = next > NEGLIGIBLE ? next : 0;
            }
            thinned[0] = low * thinned[0] + byArrivals[arrivals];
        }
        return thinned;
    }
}

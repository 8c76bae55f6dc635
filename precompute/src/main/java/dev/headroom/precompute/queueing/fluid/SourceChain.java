package dev.headroom.precompute.queueing.fluid;

import java.util.Arrays;
import org.apache.commons.math3.util.FastMath;

/**
 * How many sources are on: a birth-death chain, cut to the states that matter. State {@code i} has {@code first + i}
 * sources on.
 */
final class SourceChain {
    /** States are kept while their weight is within e^−18 of the likeliest one's. */
    private static final double KEPT_LOG_RANGE = 18;

    private static final double ZERO_DRIFT = 1e-9;

    final double[] up;
    final double[] down;
    final double[] drift;

    /** The square root of each state's probability. */
    final double[] rootChance;

    SourceChain(FluidQueue queue) {
        int[] range = keptRange(queue);
        int size = range[1] - range[0] + 1;
        up = new double[size];
        down = new double[size];
        drift = new double[size];
        double[] logChance = new double[size];
        for (int state = 0; state < size; state++) {
            int on = range[0] + state;
            up[state] = state == size - 1 ? 0 : (queue.sources() - on) * queue.onRate();
            down[state] = state == 0 ? 0 : on;
            drift[state] = Math.abs(on - queue.capacity()) < ZERO_DRIFT ? 0 : on - queue.capacity();
            logChance[state] = state == 0 ? 0 : logChance[state - 1] + FastMath.log(up[state - 1] / down[state]);
        }
        double top = Arrays.stream(logChance).max().orElseThrow();
        double logTotal = top
                + FastMath.log(Arrays.stream(logChance)
                        .map(log -> FastMath.exp(log - top))
                        .sum());
        rootChance = Arrays.stream(logChance)
                .map(log -> FastMath.exp((log - logTotal) / 2))
                .toArray();
    }

    int size() {
        return drift.length;
    }

    static int size(FluidQueue queue) {
        int[] range = keptRange(queue);
        return range[1] - range[0] + 1;
    }

    /** The usual states, those that the slowest mode lives on beyond the capacity, and all between. */
    private static int[] keptRange(FluidQueue queue) {
        double share = queue.capacity() / queue.sources();
        double odds = share / (1 - share);
        double modeOdds = odds * odds / queue.onRate();
        int least = edge(queue.sources(), Math.min(queue.onRate(), modeOdds), -1);
        int most = edge(queue.sources(), Math.max(queue.onRate(), modeOdds), 1);
        int border = (int) queue.capacity();
        return new int[] {
            Math.max(0, Math.min(least, border - 1)), Math.min(queue.sources(), Math.max(most, border + 2))
        };
    }

    /** Walks from the peak of a binomial distribution until its weight is negligible. */
    private static int edge(int sources, double odds, int direction) {
        int on = (int) Math.min(sources, (sources + 1) * odds / (1 + odds));
        for (double fall = 0;
                fall < KEPT_LOG_RANGE && on + direction >= 0 && on + direction <= sources;
                on += direction) {
            int upper = Math.max(on, on + direction);
            fall -= direction * FastMath.log(odds * (sources - upper + 1) / upper);
        }
        return on;
    }
}

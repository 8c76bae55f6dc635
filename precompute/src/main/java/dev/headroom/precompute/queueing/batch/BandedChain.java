package dev.headroom.precompute.queueing.batch;

import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.precompute.traffic.Distribution;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * Solves a {@link BatchQueue} directly by the elimination of Grassmann, Taksar and Heyman, which never subtracts and so
 * keeps small probabilities accurate. Jumps too rare to matter are cut short, which makes the matrix a band.
 */
final class BandedChain {
    /** The share of jumps that is cut short. For jumps up it is their share among those on the way to an overflow. */
    private static final double CUT = 1e-12;

    private static final double MAX_STEPS = 2e11;
    private static final double MAX_ENTRIES = 1e8;

    /** Replaces a zero chance of moving down, so that such a state takes all the probability if it is ever reached. */
    private static final double LEAK = 1e-150;

    private static final double RESCALE_ABOVE = 1e100;
    private static final double NEGLIGIBLE = 1e-300;

    private final BatchQueue queue;
    private final int full;
    private final int up;
    private final int down;

    /** The chance of each gap, longest first, so that it runs the way of the states that it leads to. */
    private final double[] reversedGaps;

    /** {@code [state][down + target − state]}. */
    private final double[][] band;

    BandedChain(BatchQueue queue) {
        this.queue = queue;
        full = queue.places() + 1;
        down = Math.max(1, Search.lastWhole(1, full, gap -> queue.gaps().atLeast(gap) > CUT));
        up = Math.min(full, longestRise());
        if ((double) full * up * down > MAX_STEPS || (double) full * (up + down) > MAX_ENTRIES) {
            throw new IllegalArgumentException("fewer places, or shorter gaps and batches: " + full
                    + " states with jumps of " + up + " up and " + down + " down are past the limit");
        }
        reversedGaps = IntStream.rangeClosed(0, down)
                .mapToDouble(at ->
                        at == 0 ? queue.gaps().atLeast(down) : queue.gaps().chance(down - at))
                .toArray();
        band = new double[full + 1][];
    }

    double[] steadyStates() {
        fillBand();
        double[] leaving = new double[full + 1];
        for (int state = full; state > 0; state--) {
            leaving[state] = eliminate(state);
        }
        double[] states = new double[full + 1];
        states[0] = 1;
        for (int state = 1; state <= full; state++) {
            for (int from = Math.max(0, state - up); from < state; from++) {
                states[state] += states[from] * band[from][down + state - from] / leaving[state];
            }
            if (states[state] > RESCALE_ABOVE) {
                divide(states, states[state]);
            }
            states[state] = states[state] > NEGLIGIBLE ? states[state] : 0;
        }
        divide(states, Arrays.stream(states).sum());
        return states;
    }

    /** Folds the highest state into those that lead to it, and returns its chance of moving down. */
    private double eliminate(int state) {
        double[] exits = Arrays.copyOf(band[state], down);
        double leaving = Arrays.stream(exits).sum();
        if (leaving < LEAK) {
            exits[down - 1] += LEAK;
            leaving += LEAK;
        }
        for (int from = Math.max(0, state - up); from < state; from++) {
            addScaled(band[from], state - from, exits, band[from][down + state - from] / leaving);
        }
        return leaving;
    }

    /** Going down from the top, each state has room for one size more than the one before. */
    private void fillBand() {
        double[] accepted = new double[down + up + 1];
        for (int state = full; state >= 0; state--) {
            int free = full - state;
            if (free <= up) {
                addScaled(accepted, free, reversedGaps, queue.sizes().chance(free));
            }
            double[] row = accepted.clone();
            addScaled(
                    row,
                    queue.rejectsWhole() && free <= up ? 0 : Math.min(free, up),
                    reversedGaps,
                    queue.sizes().atLeast(Math.min(free, up) + 1));
            // The queue cannot drain below 0.
            for (int at = 0; at < down - state; at++) {
                row[down - state] += row[at];
                row[at] = 0;
            }
            band[state] = row;
        }
    }

    private int longestRise() {
        Distribution sizes = queue.sizes();
        double decay = Search.lastPassing(
                0,
                50,
                40,
                rate -> sizes.meanOf(size -> FastMath.exp(rate * size))
                                * queue.gaps().meanOf(gap -> FastMath.exp(-rate * gap))
                        <= 1);
        double total = sizes.meanOf(size -> FastMath.exp(decay * size));
        int longest = sizes.max();
        for (double cut = 0; longest > 1; longest--) {
            cut += sizes.chance(longest) * FastMath.exp(decay * longest);
            if (cut > CUT * total) {
                break;
            }
        }
        // Where the tail of the sizes itself sets the decay, a single large batch is the likeliest overflow.
        return sizes.atLeast(longest + 1) > CUT * FastMath.exp(-decay * longest) ? sizes.max() : longest;
    }

    private static void addScaled(double[] target, int offset, double[] source, double factor) {
        if (factor > NEGLIGIBLE) {
            for (int at = 0; at < source.length; at++) {
                target[offset + at] += factor * source[at];
            }
        }
    }

    private static void divide(double[] values, double divisor) {
        Arrays.setAll(values, at -> values[at] / divisor);
    }
}

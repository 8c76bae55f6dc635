package dev.headroom.precompute.queueing.martingale;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.distribution.BinomialDistribution;

class SlottedQueueTest {
    private static final int DEPTH = 120;

    @Property(tries = 25, seed = "1")
    void theBoundIsNeverBelowTheExactTail(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int lines = random.nextInt(2, 8);
        int service = random.nextInt(1, lines);
        double activity = random.nextDouble(0.3, 0.8) * service / lines;
        double forgets = random.nextDouble(0.3, 1);
        SlottedQueue queue = new SlottedQueue(lines, service, activity * forgets, (1 - activity) * forgets);
        double[] lengths = exactLengths(queue);

        for (int cells = 1; cells < DEPTH / 3; cells++) {
            double tail = Arrays.stream(lengths, cells, DEPTH).sum();
            assertThat(tail)
                    .isPositive()
                    .isLessThanOrEqualTo(queue.sigmaBound().tail(cells) * (1 + 1e-9))
                    .isLessThanOrEqualTo(queue.maxBound().tail(cells) * (1 + 1e-9));
        }
    }

    @Property(tries = 200, seed = "1")
    void theLossBoundGrowsWithCallsAndShrinksWithBuffer(
            @ForAll @IntRange(min = 1, max = 120) int lines, @ForAll @IntRange(max = 2000) int places) {
        SlottedQueue queue = new SlottedQueue(lines, 40, 0.03, 0.045);

        assertThat(queue.lossBound(places))
                .isBetween(queue.lossBound(places + 1), new SlottedQueue(lines + 1, 40, 0.03, 0.045).lossBound(places));
    }

    /** Iterates the joint chain of active lines and queue length to its steady state. */
    private static double[] exactLengths(SlottedQueue queue) {
        int lines = queue.lines();
        double[][] moves = new double[lines + 1][lines + 1];
        for (int active = 0; active <= lines; active++) {
            for (int staying = 0; staying <= active; staying++) {
                for (int joining = 0; joining <= lines - active; joining++) {
                    moves[active][staying + joining] +=
                            new BinomialDistribution(null, active, 1 - queue.d()).probability(staying)
                                    * new BinomialDistribution(null, lines - active, queue.a()).probability(joining);
                }
            }
        }
        double[][] joint = new double[DEPTH][lines + 1];
        joint[0][0] = 1;
        for (int slot = 0; slot < 2000; slot++) {
            double[][] next = new double[DEPTH][lines + 1];
            for (int length = 0; length < DEPTH; length++) {
                for (int active = 0; active <= lines; active++) {
                    for (int then = 0; then <= lines; then++) {
                        next[Math.max(0, Math.min(DEPTH - 1, length + then - queue.service()))][then] +=
                                joint[length][active] * moves[active][then];
                    }
                }
            }
            joint = next;
        }
        return Arrays.stream(joint)
                .mapToDouble(byActive -> Arrays.stream(byActive).sum())
                .toArray();
    }
}

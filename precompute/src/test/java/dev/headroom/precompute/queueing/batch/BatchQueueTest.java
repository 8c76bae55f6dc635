package dev.headroom.precompute.queueing.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.headroom.precompute.traffic.Distribution;
import java.util.Arrays;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BatchQueueTest {
    private static BatchQueue randomQueue(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        return new BatchQueue(
                randomShape(random, 12), randomShape(random, 8), random.nextInt(0, 200), random.nextBoolean());
    }

    private static Distribution randomShape(SplittableRandom random, int largestMean) {
        int mean = random.nextInt(2, largestMean);
        return switch (random.nextInt(3)) {
            case 0 -> Distribution.constant(mean);
            case 1 -> Distribution.binomial(2 * mean, 0.5);
            default -> Distribution.negativeBinomial(mean, random.nextDouble(0.8, 2));
        };
    }

    @Property(tries = 200, seed = "1")
    void theDirectSolutionIsAFixedPointOfThePapersRecursion(@ForAll long seed) {
        BatchQueue queue = randomQueue(seed);
        double[] states = queue.steadyStates();
        double[] next = queue.next(states);

        assertThat(Arrays.stream(states).sum()).isCloseTo(1, within(1e-12));
        assertThat(next).containsExactly(states, within(1e-10));
        assertThat(queue.losses(next).unitLoss())
                .isCloseTo(
                        queue.losses(states).unitLoss(),
                        within(1e-8 * queue.losses(states).unitLoss() + 1e-140));
    }

    @Property(tries = 100, seed = "1")
    void lossGrowsWithTrafficAndShrinksWithBuffer(@ForAll long seed) {
        BatchQueue random = randomQueue(seed);
        Distribution sizes = random.sizes();

        assertThat(loss(random, sizes.withChanceAboveZero(0.5), 0))
                .isBetween(
                        loss(random, sizes.withChanceAboveZero(0.5), 3) * (1 - 1e-9),
                        loss(random, sizes.withChanceAboveZero(0.6), 0) * (1 + 1e-9));
    }

    private static double loss(BatchQueue like, Distribution sizes, int morePlaces) {
        BatchQueue queue = new BatchQueue(like.gaps(), sizes, like.places() + morePlaces, false);
        return queue.losses(queue.steadyStates()).unitLoss();
    }

    @ParameterizedTest
    @CsvSource({"4, 4, 0", "2, 4, 0.5", "8, 4, 0"})
    void constantGapsAndBatchesLoseJustTheExcess(int gap, int size, double loss) {
        BatchQueue queue = new BatchQueue(Distribution.constant(gap), Distribution.constant(size), 500, false);

        assertThat(queue.losses(queue.steadyStates()).unitLoss()).isCloseTo(loss, within(1e-12));
    }
}

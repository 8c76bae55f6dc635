package dev.headroom.precompute.queueing.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headroom.precompute.traffic.Distribution;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ClusterQueueTest {
    @Property(tries = 100, seed = "1")
    void lossGrowsWithLoadAndShrinksWithBuffer(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Distribution cells = Distribution.uniform(1, random.nextInt(1, 40));
        double rate = random.nextDouble(0.05, 0.9) / cells.mean();
        int places = random.nextInt(2, 100);
        ClusterQueue queue = new ClusterQueue(rate, cells);

        assertThat(queue.cellLoss(places))
                .isBetween(queue.cellLoss(places + 1), new ClusterQueue(1.05 * rate, cells).cellLoss(places));
        assertThat(new ParallelQueues(queue, 1, 3).solve(places).cellLoss())
                .isCloseTo(queue.cellLoss(places), withinPercentage(1e-6));
    }
}

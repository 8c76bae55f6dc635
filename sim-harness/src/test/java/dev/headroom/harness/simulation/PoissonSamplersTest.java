package dev.headroom.harness.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headroom.harness.TestLinks;
import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.rare.LossSampler;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.queueing.batch.BatchQueue;
import dev.headroom.precompute.queueing.pbs.SharedBuffer;
import dev.headroom.precompute.queueing.pbs.SharingSolution;
import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.ServiceTime;
import dev.headroom.precompute.traffic.Traffic;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The samplers of rare loss against exact values and plain simulation. A link of 424 bit/s sends a cell a second. */
class PoissonSamplersTest {
    private static final double CELL = Traffic.CELL_BITS;
    private static final Distribution ONE = Distribution.constant(1);

    /** One measure's loss ratio, and its standard error. */
    private record Sample(double mean, double error) {
        static Sample of(int draws, int measure, Consumer<Tally> draw) {
            SummaryStatistics ratios = new SummaryStatistics();
            for (int each = 0; each < draws; each++) {
                Tally tally = new Tally(2);
                draw.accept(tally);
                ratios.addValue(tally.lost(measure) / tally.offered(measure));
            }
            return new Sample(ratios.getMean(), ratios.getStandardDeviation() / Math.sqrt(draws));
        }

        void assertHolds(double truth) {
            assertAgrees(new Sample(truth, 0));
        }

        void assertAgrees(Sample other) {
            double both = Math.hypot(error, other.error);
            assertThat(both).as("standard error").isLessThan(0.1 * mean);
            assertThat(mean).isCloseTo(other.mean, within(3 * both));
        }
    }

    private static PoissonSimulator simulator(Link link) {
        if (link.method() instanceof Method.Pbs pbs) {
            return new SharingSimulator(link, pbs);
        }
        return link.method() instanceof Method.Batch batch
                ? new BatchSimulator(link, batch)
                : new ClusterSimulator(link, (Method.Cluster) link.method());
    }

    private static Sample sampled(Link link, int measure, int draws, int... mix) {
        LossSampler sampler = simulator(link).sampler(mix);
        SplittableRandom random = new SplittableRandom(1);
        return Sample.of(draws, measure, tally -> sampler.draw(random, tally, () -> false));
    }

    private static Packets packets(double load, Distribution cells) {
        return new Packets(load / cells.mean(), cells, false);
    }

    private static Link link(SharedBuffer buffer) {
        return TestLinks.link(
                CELL,
                buffer.places() * CELL,
                1e-9,
                new Method.Pbs(1e-9, buffer.threshold(), buffer.feedback(), buffer.service()),
                new Packets(buffer.highRate(), ONE, false),
                new Packets(buffer.lowRate(), ONE, true));
    }

    private static Link link(int queues, int places, boolean packetTarget, Packets... classes) {
        return TestLinks.link(
                CELL * queues, CELL * queues * places, 1e-9, new Method.Cluster(queues, packetTarget), classes);
    }

    static Stream<SharedBuffer> sharedBuffers() {
        ServiceTime constant = ServiceTime.Tabulated.constant(1);
        return Stream.of(
                new SharedBuffer(0.3, 0.3, 0, 14, 18, constant),
                new SharedBuffer(0.001, 0.001, 0, 2, 2, constant),
                new SharedBuffer(0.01, 0.01, 0, 3, 4, new ServiceTime.Erlang(1, 1)),
                new SharedBuffer(0.2, 0.1, 0.5, 24, 30, new ServiceTime.Erlang(3, 1)),
                // All loss of high priority follows one attempt in ten million.
                new SharedBuffer(0.3, 0.3, 0.1, 30, 60, ServiceTime.Tabulated.of(Map.of(1.0, 1.0, 100.0, 1e-7))),
                // The low priority overloads the server, so the queue never empties.
                new SharedBuffer(0.5, 0.8, 0, 30, 45, constant));
    }

    @ParameterizedTest
    @MethodSource("sharedBuffers")
    void bothPrioritiesLoseWhatTheExactSolutionDoes(SharedBuffer buffer) {
        SharingSolution exact = new SharingSolution(buffer);

        assertThat(exact.highLoss()).isBetween(1e-11, 1e-8);
        sampled(link(buffer), 0, 100, 1, 1).assertHolds(exact.highLoss());
        sampled(link(buffer), 1, 100, 1, 1).assertHolds(exact.lowLoss());
    }

    @Test
    void aServerThatIsNeverIdleLosesItsOverload() {
        Link link = link(new SharedBuffer(0.7, 0.7, 0, 20, 20, ServiceTime.Tabulated.constant(1)));

        sampled(link, 0, 100, 1, 1).assertHolds(0.4 / 1.4);
    }

    @Test
    void aPriorityWithoutCallsIsOfferedNothing() {
        Link link = link(new SharedBuffer(0.1, 0.1, 0, 3, 5, ServiceTime.Tabulated.constant(1)));
        LossSampler sampler = simulator(link).sampler(new int[] {3, 0});
        Tally tally = new Tally(2);
        sampler.draw(new SplittableRandom(1), tally, () -> false);

        assertThat(tally.offered(0)).isCloseTo(0.3, withinPercentage(1e-9));
        assertThat(tally.offered(1)).isZero();
        assertThat(sampler.overflowSize(1)).isZero();
    }

    @Test
    void aLossFarBelowTheTargetIsGivenAsAnUpperLimit() {
        Link link = link(new SharedBuffer(0.1, 0.1, 0, 100, 150, ServiceTime.Tabulated.constant(1)));
        LossSampler sampler = simulator(link).sampler(new int[] {1, 1});
        SplittableRandom random = new SplittableRandom(1);

        // The true loss is so small that its square would underflow in an interval.
        assertThat(Sample.of(20, 0, tally -> sampler.draw(random, tally, () -> false))
                        .mean())
                .isZero();
        assertThat(sampler.overflowSize(0) / 0.1).isStrictlyBetween(0.0, link.clr() / 1000);
    }

    @Test
    void aLateDrawStopsAtOnce() {
        LossSampler sampler =
                simulator(link(4, 100_000_000, false, packets(0.399, ONE))).sampler(new int[] {10});

        assertThat(sampler.draw(new SplittableRandom(1), new Tally(1), () -> true))
                .isLessThan(0.01);
    }

    @Test
    void batchesOfOneCellLoseWhatTheBatchSolverFinds() {
        BatchQueue queue = new BatchQueue(ONE, Distribution.poisson(0.8), 42, false);
        double exact = queue.losses(queue.steadyStates()).unitLoss();
        Link link = TestLinks.link(CELL, 42 * CELL, 1e-9, new Method.Batch(1, false), packets(0.1, ONE));

        assertThat(exact).isBetween(1e-10, 1e-8);
        sampled(link, 0, 100, 8).assertHolds(exact);
    }

    @ParameterizedTest
    @CsvSource({"1, false, 0.3, 55", "1, true, 0.3, 55", "2, false, 0.3, 55", "2, true, 0.001, 16"})
    void batchesLoseWhatTheirMarkovChainDoes(int policy, boolean packetTarget, double load, int places) {
        Method.Batch batch = new Method.Batch(policy, packetTarget);
        Packets packets = packets(load, Distribution.uniform(1, 8));
        double exact = chainLoss(batch, packets, places + 1);

        assertThat(exact).isBetween(1e-11, 1e-7);
        sampled(TestLinks.link(CELL, places * CELL, 1e-9, batch, packets), 0, 300, 1)
                .assertHolds(exact);
    }

    /** The solver's gaps cannot be Poisson's, so this follows the chances of each number of cells from slot to slot. */
    private static double chainLoss(Method.Batch batch, Packets packets, int room) {
        double[] held = new double[room + 1];
        held[0] = 1;
        double lost = 0;
        for (int slot = 0; slot < 500; slot++) {
            Distribution inSlot = Distribution.poisson(packets.perSecond());
            double[] next = new double[room + 1];
            lost = 0;
            for (int arrived = 0; arrived < 12; arrived++) {
                double[] after = new double[room + 1];
                for (int cells = 0; cells <= room; cells++) {
                    next[Math.max(0, cells - 1)] += inSlot.chance(arrived) * held[cells];
                    for (int size = 1; size <= packets.cells().max(); size++) {
                        double chance = held[cells] * packets.cells().chance(size);
                        int taken = cells + size <= room ? size : batch.policy() == 1 ? room - cells : 0;
                        after[cells + taken] += chance;
                        lost += inSlot.atLeast(arrived + 1)
                                * chance
                                * (batch.packetTarget() ? Math.signum(size - taken) : size - taken);
                    }
                }
                held = after;
            }
            held = next;
        }
        return lost
                / packets.perSecond()
                / (batch.packetTarget() ? 1 : packets.cells().mean());
    }

    @ParameterizedTest
    @CsvSource({"1, 1, 30, false", "1, 1, 30, true", "2, 2, 20, true", "4, 10, 12, false"})
    void clustersLoseWhatPlainSimulationSees(int queues, int calls, int places, boolean packetTarget) {
        double load = 0.3 * queues / calls;
        Link link = link(
                queues,
                places,
                packetTarget,
                packets(load, Distribution.uniform(1, 8)),
                packets(load, Distribution.constant(5)));
        Multiplexer run = simulator(link).start(new SplittableRandom(2));
        run.setCalls(0, calls);
        run.setCalls(1, calls);
        Sample plain = Sample.of(50, 0, tally -> run.advance(60_000, tally));

        sampled(link, 0, queues == 1 ? 100 : 25, calls, calls).assertAgrees(plain);
    }

    @Test
    void clustersOfOneCellLoseWhatTheBatchSolverFinds() {
        BatchQueue queue = new BatchQueue(ONE, Distribution.poisson(0.5), 15, false);
        double exact = queue.losses(queue.steadyStates()).unitLoss();

        assertThat(exact).isBetween(1e-10, 1e-8);
        sampled(link(1, 16, false, packets(0.5, ONE)), 0, 100, 1).assertHolds(exact);
    }

    /** A table that gave these queues credit for balancing their lengths lost 5 and 9 times the target. */
    @ParameterizedTest
    @CsvSource({
        "several calls stay bound to one queue, 3, 1205, false, 1, 35, 0.372",
        "a queue looks short while its packets begin, 4, 448, true, 100, 100, 0.00491"
    })
    void parallelQueuesKeepTheTargetAtTheirLimit(
            String danger, int queues, int places, boolean packetTarget, int least, int most, double callLoad) {
        Link link = link(queues, places, packetTarget, packets(callLoad, Distribution.uniform(least, most)));
        Sample loss = sampled(link, 0, 8, TestLinks.limit(link, 0));

        assertThat(loss.mean() + 3 * loss.error()).as(danger).isLessThan(link.clr());
    }
}

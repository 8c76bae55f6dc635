package dev.headroom.harness.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headroom.harness.TestLinks;
import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Loss;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.harness.verify.MixReport;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.queueing.pbs.SharedBuffer;
import dev.headroom.precompute.queueing.pbs.SharingSolution;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.ServiceTime;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PacketLevelTest {
    private static final double CELL = Traffic.CELL_BITS;

    private static MixReport simulate(Link link, int... mix) {
        return MixReport.simulate("link", link, mix, new Effort(1, 30, Level.CELL, true, Progress.SILENT));
    }

    private static Verdict judge(Link link, int... mix) {
        return MixReport.simulate("link", link, mix, new Effort(1, 30, Level.CELL, false, Progress.SILENT))
                .verdict();
    }

    @Test
    void twoPeriodicCallsWithoutABufferCollideByTheirPhases() {
        Link link = TestLinks.link(10 * CELL, 0, 1e-9, new Method.Peak(), new Constant(CELL));

        // They come within a cell time of each other in 2 cases of 10, and then one of the two is lost.
        assertThat(simulate(link, 2).clr()).isCloseTo(0.1, withinPercentage(10));
    }

    @ParameterizedTest
    @CsvSource({"1, 8, 1e-3, 1e-2", "1, 42, 1e-10, 1e-8", "28, 42, 1e-10, 1e-8"})
    void poissonPacketsLoseWhatTheExactQueueDoes(int cells, int places, double least, double most) {
        Link link = TestLinks.link(
                cells * CELL,
                (places + 0.5) * cells * CELL,
                1e-9,
                new Method.Auto(),
                new Packets(0.2, Distribution.constant(cells), false));
        double exact = new SharingSolution(
                        new SharedBuffer(0.8, 0, 0, places, places, ServiceTime.Tabulated.constant(1)))
                .highLoss();
        assertThat(exact).isBetween(least, most);
        assertThat(simulate(link, 4).clr()).isCloseTo(exact, withinPercentage(15));
    }

    /** With room for all but two of n equal calls' packets, the last is lost only if all arrive within one packet time. */
    @Test
    void periodicCallsLoseByTheVolumeOfTheirPhasesAtOneInABillion() {
        Link link = TestLinks.link(30 * 8000, 5 * 8000, 1e-9, new Method.Peak(), new Constant(8000, 8000));
        assertThat(simulate(link, 7).clr()).isCloseTo(Math.pow(1 / 30.0, 6), withinPercentage(15));
    }

    @ParameterizedTest
    @ValueSource(doubles = {34, 34.84})
    void anOverloadedQueueLosesJustItsExcess(double places) {
        Link link = TestLinks.link(11.72 * 4720, places * 4720, 1e-9, new Method.Peak(), new Constant(4720, 4720));
        assertThat(simulate(link, 12).clr()).isCloseTo(0.28 / 12, withinPercentage(12));
    }

    @Test
    void longBurstsLoseWhatABufferlessFluidDoesAtOneInATrillion() {
        Link link = TestLinks.link(11.72e7, 34.84 * 4720, 1e-9, new Method.Peak(), new OnOff(1e7, 1000, 27_000, 4720));
        BinomialDistribution on = new BinomialDistribution(null, 26, 1 / 28.0);
        double exact = IntStream.rangeClosed(12, 26)
                        .mapToDouble(calls -> (calls - 11.72) * on.probability(calls))
                        .sum()
                / on.getNumericalMean();
        assertThat(simulate(link, 26).clr()).isCloseTo(exact, withinPercentage(15));
    }

    static Stream<Arguments> everyModel() {
        Traffic constant = new Constant(4e5, 12_000);
        Traffic onOff = new OnOff(1e6, 0.05, 0.1, 4000);
        Traffic trace = new Trace(
                        new SplittableRandom(1)
                                .doubles(200)
                                .map(draw -> 4000 + 60_000 * Math.pow(draw, 4))
                                .toArray(),
                        25)
                .inPackets(8000);
        Traffic contract = new Contract(3000, 800, 100, 0.01, 6000);
        Traffic poisson = new Packets(60, Distribution.uniform(1, 28), false);
        return Stream.of(
                Arguments.of(List.of(constant), new int[] {21}),
                Arguments.of(List.of(onOff), new int[] {19}),
                Arguments.of(List.of(trace), new int[] {18}),
                Arguments.of(List.of(contract), new int[] {14}),
                Arguments.of(List.of(poisson), new int[] {17}),
                Arguments.of(List.of(constant, onOff, trace, contract, poisson), new int[] {4, 4, 4, 4, 4}));
    }

    @ParameterizedTest
    @MethodSource("everyModel")
    void samplingAgreesWithPlainSimulationForEveryClass(List<Traffic> traffic, int[] mix) {
        Link link = TestLinks.link(1e7, 50_000, 1e-9, new Method.Auto(), traffic.toArray(Traffic[]::new));
        List<Estimate> plain = TestLinks.plainLoss(link, mix, Level.PACKET);
        List<Estimate> sampled = Loss.ofMix(link, mix, new Effort(1, 60, Level.PACKET, true, Progress.SILENT));
        assertThat(plain.get(0).clr()).isBetween(1e-4, 5e-2);
        assertThat(sampled.get(0).clr()).isCloseTo(plain.get(0).clr(), withinPercentage(15));
        for (int measure = 1; measure < plain.size(); measure++) {
            assertThat(sampled.get(measure).low()).isLessThan(plain.get(measure).high());
            assertThat(sampled.get(measure).high())
                    .isGreaterThan(plain.get(measure).low());
        }
    }

    static Stream<Arguments> smallBuffers() {
        Traffic voice = new OnOff(64e3, 0.0352, 0.065);
        return Stream.of(32, 64, 256)
                .flatMap(cells -> Stream.of(
                        Arguments.of(cells, List.of(new Constant(16e3))),
                        Arguments.of(cells, List.of(voice)),
                        Arguments.of(cells, List.of(new Contract(150, 150, 1, 0.02))),
                        Arguments.of(
                                cells,
                                List.of(
                                        new Constant(32e3),
                                        voice,
                                        new Contract(2000, 200, 10, 0),
                                        new Packets(20, Distribution.uniform(1, 8), false)))));
    }

    @ParameterizedTest
    @MethodSource("smallBuffers")
    void autoKeepsItsTargetCellByCell(int cells, List<Traffic> traffic) {
        Link link = TestLinks.link(33.92e6, cells * CELL, 1e-3, new Method.Auto(), traffic.toArray(Traffic[]::new));
        int[] mix = Arrays.stream(link.perClass(each -> 0.15 * link.capacityBps() / each.meanBps()))
                .mapToInt(calls -> (int) calls)
                .toArray();
        mix[0] += TestLinks.limitByRules(link, 0, mix);

        assertThat(link.total(mix, Traffic::meanBps) / link.capacityBps()).isGreaterThan(0.4);
        assertThat(judge(link, mix)).isIn(Verdict.MET, Verdict.AT_TARGET);
    }

    @Test
    void peakRatesAloneMissTheTargetInASmallBuffer() {
        Link link = TestLinks.link(33.92e6, 32 * CELL, 1e-4, new Method.Peak(), new Constant(16e3));
        int[] full = {TestLinks.limit(link, 0)};

        assertThat(Level.AUTO.isPackets(link, full)).isTrue();
        assertThat(judge(link, full)).isEqualTo(Verdict.MISSED);
    }
}

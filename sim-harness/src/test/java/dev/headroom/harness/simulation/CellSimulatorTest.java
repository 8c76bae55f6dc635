package dev.headroom.harness.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headroom.harness.TestLinks;
import dev.headroom.harness.estimate.Effort;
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
import dev.headroom.precompute.traffic.Traffic;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class CellSimulatorTest {
    private static final double CELL = Traffic.CELL_BITS;

    private static MixReport simulate(Link link, int... mix) {
        return MixReport.simulate("link", link, mix, new Effort(1, 30, Level.CELL, false, Progress.SILENT));
    }

    @Test
    void twoPeriodicCallsWithoutABufferCollideByTheirPhases() {
        Link link = TestLinks.link(10 * CELL, 0, 1e-9, new Method.Peak(), new Constant(CELL));

        // They come within a cell time of each other in 2 cases of 10, and then one of the two is lost.
        assertThat(simulate(link, 2).clr()).isCloseTo(0.1, withinPercentage(10));
    }

    @Test
    void poissonCellsLoseWhatTheExactQueueDoes() {
        Link link = TestLinks.link(
                CELL, 8 * CELL, 1e-9, new Method.Auto(), new Packets(0.2, Distribution.constant(1), false));
        double exact =
                new SharingSolution(new SharedBuffer(0.8, 0, 0, 8, 8, ServiceTime.Tabulated.constant(1))).highLoss();

        assertThat(simulate(link, 4).clr()).isCloseTo(exact, withinPercentage(10));
    }

    @ParameterizedTest
    @CsvSource({"1000, 1000, 1, 0", "1000, 1000, 1, 0.0045", "1000, 130, 20, 0", "1000, 400, 7, 0.01"})
    void theGreedySourceSendsAllThatThePolicerPassesAndNoMore(double pcr, double scr, double mbs, double cdvt) {
        Contract contract = new Contract(pcr, scr, mbs, cdvt);
        CellStream greedy = new CellStream.Greedy(contract, 0, new SplittableRandom(1));
        double[] times = DoubleStream.generate(greedy::next).limit(5000).toArray();

        assertThat(Arrays.stream(times).allMatch(new Policer(contract)::passes)).isTrue();
        assertThat(times.length / times[times.length - 1]).isCloseTo(scr, withinPercentage(1));
        assertThat(Arrays.stream(times).map(time -> 0.95 * time).allMatch(new Policer(contract)::passes))
                .isFalse();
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
        mix[0] += TestLinks.limit(link, 0, mix);

        assertThat(link.total(mix, Traffic::meanBps) / link.capacityBps()).isGreaterThan(0.4);
        assertThat(simulate(link, mix).verdict()).isIn(Verdict.MET, Verdict.AT_TARGET);
    }

    @Test
    void peakRatesAloneMissTheTargetInASmallBuffer() {
        Link link = TestLinks.link(33.92e6, 32 * CELL, 1e-4, new Method.Peak(), new Constant(16e3));
        int[] full = {TestLinks.limit(link, 0)};

        assertThat(Level.AUTO.isCells(link, full)).isTrue();
        assertThat(simulate(link, full).verdict()).isEqualTo(Verdict.MISSED);
    }
}

package dev.headroom.harness.estimate;

import static dev.headroom.harness.TestLinks.effort;
import static dev.headroom.harness.TestLinks.link;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headroom.harness.TestLinks;
import dev.headroom.harness.simulation.Level;
import dev.headroom.harness.verify.MixReport;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Importance sampling, which goes backwards in time, against plain simulation forwards. */
class RareRunsTest {
    private static final double CELL = Traffic.CELL_BITS;
    private static final Traffic ON_OFF = new OnOff(100 * CELL, 0.5, 1.5);
    private static final Traffic CONTRACT = new Contract(200, 40, 150, 0);
    private static final Traffic PACKETS = new Packets(2, Distribution.uniform(1, 35), false);
    private static final Traffic TRACE = new Trace(
            new SplittableRandom(1)
                    .doubles(300)
                    .map(draw -> CELL * (1 + 30 * Math.pow(draw, 5)))
                    .toArray(),
            10);

    static Stream<Arguments> mixes() {
        return Stream.of(
                Arguments.of(List.of(ON_OFF), new int[] {24}),
                Arguments.of(List.of(CONTRACT), new int[] {14}),
                Arguments.of(List.of(PACKETS), new int[] {17}),
                Arguments.of(List.of(TRACE), new int[] {14}),
                Arguments.of(
                        List.of(ON_OFF, CONTRACT, PACKETS, TRACE, new Constant(50 * CELL)), new int[] {5, 2, 4, 4, 1}));
    }

    @ParameterizedTest
    @MethodSource("mixes")
    void agreesWithPlainSimulation(List<Traffic> traffic, int[] mix) {
        Link link = link(1000 * CELL, 120 * CELL, 1e-9, new Method.Auto(), traffic.toArray(Traffic[]::new));
        Estimate plain = TestLinks.plainLoss(link, mix, Level.FLUID).get(0);
        Estimate sampled = Loss.ofMix(link, mix, effort(1, 60)).get(0);

        assertThat(plain.clr()).isBetween(1e-5, 1e-2);
        assertThat(sampled.clr()).isCloseTo(plain.clr(), withinPercentage(15));
    }

    @Test
    void slotsAgreeWithPlainSimulation() {
        Link link =
                link(10.5 * 100 * CELL, 25 * CELL, 1e-9, new Method.Martingale(), new OnOff(100 * CELL, 0.05, 0.15));
        assertThat(TestLinks.verify(link, 30).clr())
                .isCloseTo(
                        TestLinks.plainLoss(link, new int[] {30}, Level.AUTO)
                                .get(0)
                                .clr(),
                        withinPercentage(15));
    }

    @Test
    void slotsWithoutABufferLoseTheBinomialExcessAtOneInABillion() {
        Link link = link(33 * CELL, 0, 1e-9, new Method.Martingale(), new OnOff(CELL, 5, 45));
        BinomialDistribution on = new BinomialDistribution(null, 110, 0.1);
        double exact = IntStream.rangeClosed(34, 110)
                        .mapToDouble(calls -> (calls - 33) * on.probability(calls))
                        .sum()
                / 11;
        assertThat(exact).isBetween(1e-11, 1e-9);
        assertThat(TestLinks.verify(link, 110).clr()).isCloseTo(exact, withinPercentage(15));
    }

    @Test
    void classesShareTheLossByWhatTheySendDuringAnOverflow() {
        Link link = link(2.5, 2, 1e-6, new Method.Auto(), new OnOff(1, 1, 7.0 / 3), new Constant(1));
        MixReport report = MixReport.simulate("link", link, new int[] {1, 2}, effort(1, 20));
        double lostRate = 0.0303817699 * 0.3;

        // In an overflow all three calls send at rate 1.
        assertThat(report.classes().get("a").clr()).isCloseTo(lostRate / 3 / 0.3, withinPercentage(10));
        assertThat(report.classes().get("b").clr()).isCloseTo(lostRate / 3, withinPercentage(10));
    }

    @Test
    void aTimelineIsSampledAtOneInABillion() {
        Link link = link(150e6, 24e6, 1e-9, new Method.Auto(), new OnOff(3e6, 1, 8));
        Timeline timeline = new Timeline(link);
        IntStream.range(0, 267).forEach(call -> timeline.change(0, 0, 1));
        IntStream.range(0, 217).forEach(call -> timeline.change(5000, 0, -1));
        timeline.extendTo(10_000);

        assertThat(Loss.ofTimeline(link, timeline, 1e-9, effort(1, 60)).get(0).clr())
                .isCloseTo(9.174e-10 * 267 / (267 + 50), withinPercentage(20));
    }

    @Test
    void aBudgetTooShortForAnyAnswerIsNoPass() {
        Link link = link(150e6, 24e6, 1e-9, new Method.Auto(), new OnOff(3e6, 1, 8));

        assertThat(Loss.ofMix(link, new int[] {200}, effort(1, 1e-9)).get(0).verdict())
                .isEqualTo(Verdict.UNDECIDED);
    }
}

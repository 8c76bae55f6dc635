package dev.headroom.harness.estimate;

import static dev.headroom.harness.TestLinks.effort;
import static dev.headroom.harness.TestLinks.link;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Trace;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LossTest {
    private static final Method AUTO = new Method.Auto();

    private static Estimate estimate(Link link, long seed, int... mix) {
        return Loss.ofMix(link, mix, effort(seed, 20)).get(0);
    }

    private static void assertHolds(Estimate estimate, double truth) {
        assertThat(truth).isBetween(estimate.low(), estimate.high());
        assertThat(estimate.clr()).isCloseTo(truth, withinPercentage(20));
    }

    @ParameterizedTest
    @CsvSource({"1, 0.5, 2, 0.3, 0.0303817699", "100, 50, 8, 0.5, 0.0163648911"})
    void onOffSourcesLoseWhatTheExactSolutionSays(
            int calls, double capacity, double buffer, double activity, double exact) {
        assertHolds(
                estimate(link(capacity, buffer, 1e-6, AUTO, new OnOff(1, 1, (1 - activity) / activity)), 1, calls),
                exact);
    }

    @Test
    void constantCallsTakeTheirRateFromTheOthers() {
        Link link = link(2.5, 2, 1e-6, AUTO, new OnOff(1, 1, 7.0 / 3), new Constant(1));

        assertHolds(estimate(link, 1, 1, 2), 0.0303817699 * 0.3 / 2.3);
    }

    @Test
    void twoTraceCallsLoseOnlyWhenTheirLargeFramesMeet() {
        Link link = link(10, 2, 1e-6, AUTO, new Trace(new double[] {10, 0, 0, 0, 0}, 1));

        // One start in five lines them up, and then 8 of 20 bits are lost.
        assertHolds(estimate(link, 1, 2), 0.4 / 5);
    }

    @Test
    void aTimelineIsWeightedByWhatWasOffered() {
        Link link = link(10, 0, 1e-6, AUTO, new Constant(4));
        Timeline timeline = new Timeline(link);
        IntStream.range(0, 3).forEach(call -> timeline.change(10.0 * call, 0, 1));
        timeline.extendTo(25);

        assertThat(Loss.ofTimeline(link, timeline, 1, effort(1, 20)).get(0).clr())
                .isCloseTo(10.0 / 180, within(1e-12));
        assertThat(timeline.utilisation()).isCloseTo(180.0 / 250, within(1e-12));
        assertThat(timeline.fullest()).containsExactly(3);
    }

    @Test
    void aTimelineTooLongToFollowIsSampledFairly() {
        Link link = link(50, 8, 1e-6, AUTO, new OnOff(1, 1, 1));
        Timeline timeline = new Timeline(link);
        IntStream.range(0, 100).forEach(call -> timeline.change(0, 0, 1));
        IntStream.range(0, 50).forEach(call -> timeline.change(1e7, 0, -1));
        IntStream.range(0, 1000).forEach(step -> timeline.change(1e7 + 2e4 * (step / 2), 0, step % 2 == 0 ? -1 : 1));
        timeline.extendTo(3e7);

        // 100 calls for a third of the time, then 50 that lose nothing.
        assertHolds(Loss.ofTimeline(link, timeline, 1, effort(1, 200)).get(0), 0.0163648911 / 2);
    }

    @Test
    void theSameSeedGivesTheSameAnswer() {
        Link link = link(5, 1, 1e-6, AUTO, new OnOff(1, 1, 2));

        assertThat(estimate(link, 5, 10)).isEqualTo(estimate(link, 5, 10)).isNotEqualTo(estimate(link, 6, 10));
    }

    @Test
    void callsWhosePeaksFitLoseExactlyNothing() {
        assertThat(estimate(link(5, 1, 1e-12, AUTO, new OnOff(1, 1, 2)), 1, 5))
                .extracting(Estimate::high, Estimate::verdict)
                .containsExactly(0.0, Verdict.MET);
    }
}

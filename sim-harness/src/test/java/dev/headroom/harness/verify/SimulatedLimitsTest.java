package dev.headroom.harness.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headroom.harness.TestLinks;
import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.harness.simulation.Level;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Traffic;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Method auto with packets, targets for classes and contracts, against limits from separate simulators. */
class SimulatedLimitsTest {
    @ParameterizedTest
    @CsvSource({"packets, 0.92, 0.80", "classes, 0.95, 0.85", "contracts, 0.88, 0.75"})
    void autoIsNeverAboveTheOptimumAndNeverFarBelow(String kind, double leastAverage, double least) throws IOException {
        List<Double> shares = new CopyOnWriteArrayList<>();
        String text = new String(
                getClass().getResourceAsStream("/simulated-limits.txt").readAllBytes(), StandardCharsets.UTF_8);
        text.lines().filter(each -> each.startsWith(kind)).toList().parallelStream()
                .forEach(line -> {
                    String[] parts = line.split(" \\| ");
                    Link link = TestLinks.link(parts[1], parts[2]);
                    int[] optimum = Arrays.stream(parts[3].split(" "))
                            .mapToInt(Integer::parseInt)
                            .toArray();
                    int last = optimum.length - 1;
                    int[] mix = optimum.clone();
                    mix[last] = 0;
                    mix[last] = TestLinks.limitByRules(link, last, mix);
                    double share = link.total(mix, Traffic::meanBps) / link.total(optimum, Traffic::meanBps);
                    shares.add(share);
                    assertThat(share).as(line).isBetween(least, 1.0);
                });
        assertThat(shares.stream().mapToDouble(share -> share).average().orElseThrow())
                .isGreaterThan(leastAverage);
    }

    @Test
    void videoPacketsInASmallBufferKeepTheTargetThatPeakRatesMiss() {
        Link link = TestLinks.link(
                "{video: {model: constant, peak: 4 Mbit/s, packet: 1316 bytes}}",
                "{capacity: 1GE, buffer: 24000 bytes, clr: 1e-6}");
        int limit = TestLinks.limitByRules(link, 0);
        assertThat(TestLinks.verify(link, 250).clr()).isCloseTo(9e-3, withinPercentage(20));
        assertThat(TestLinks.judge(link, limit).passes()).isTrue();
        assertThat(TestLinks.judge(link, limit + 6)).isEqualTo(Verdict.MISSED);
    }

    @Test
    void framingTakesItsShareOfTheLine() {
        assertThat(TestLinks.limit(
                        TestLinks.link(
                                "{e1: {model: constant, peak: 2.048 Mbit/s, framing: aal1}}",
                                "{capacity: OC-3, buffer: 10 ms, clr: 1e-9}"),
                        0))
                .isEqualTo(64);
    }

    /** Bursts of two packets: what silent calls hold back adds to the queue as much as the phases of those that send. */
    @Test
    void shortBurstsOfLargePacketsKeepTheTargetInALargeBuffer() {
        Link link =
                TestLinks.link(346.7e6, 4.9e6, 2e-11, new Method.Auto(), new OnOff(1.551e6, 0.0343, 0.2653, 24_168));
        assertThat(MixReport.simulate(
                                "link",
                                link,
                                new int[] {TestLinks.limitByRules(link, 0)},
                                new Effort(1, 60, Level.PACKET, false, Progress.SILENT))
                        .verdict())
                .isEqualTo(Verdict.MET);
    }

    @Test
    void aBurstyClassIsNamedWithoutATargetAndHeldWithOne() {
        String classes =
                "{data: {model: on-off, peak: 47.1 Mbit/s, mean-on: 0.12 s, mean-off: 2.28 s}, small: {model: on-off, peak: 4.74 Mbit/s, mean-on: 0.711 s, mean-off: 0.711 s}}";
        Link plain = TestLinks.link(classes, "{capacity: 740 Mbit/s, buffer: 6.93 Mbit, clr: 1e-5}");
        Link each =
                TestLinks.link(classes, "{capacity: 740 Mbit/s, buffer: 6.93 Mbit, clr: 1e-5, clr-for: each-class}");
        int[] full = {7, TestLinks.limit(plain, 1, 7, 0)};
        MixReport unheld = TestLinks.verify(plain, full);
        assertThat(unheld.verdict().passes()).isTrue();
        assertThat(unheld.notes())
                .singleElement()
                .asString()
                .startsWith("class data loses")
                .contains("more than the link's target");
        assertThat(TestLinks.judge(each, full)).isEqualTo(Verdict.MISSED);
        MixReport held = TestLinks.verify(each, 7, TestLinks.limit(each, 1, 7, 0));
        assertThat(held.verdict()).isEqualTo(Verdict.MET);
        assertThat(held.notes()).isEmpty();
    }

    /** A full buffer drops the large packets and lets the small ones in, so these lose far more than their rate's share. */
    @Test
    void largePacketsAmongSmallOnesKeepTheirOwnTargetInAnyBuffer() {
        String classes =
                "{jumbo: {model: constant, peak: 1 Mbit/s, packet: 9000 bytes}, small: {model: on-off, peak: 2 Mbit/s, mean-on: 1 s, mean-off: 1 s, packet: 200 bytes}, other: {model: constant, peak: 1 Mbit/s}}";

        Link held = TestLinks.link(
                classes, "{capacity: 100 Mbit/s, buffer: 1 MB, clr: 1e-4, class-policy: {jumbo: {clr: 1e-4}}}");
        int limit = TestLinks.limit(held, 1, 1, 0, 0);
        assertThat(TestLinks.verify(held, 1, 83, 0).measures())
                .extracting(Estimate::verdict)
                .containsExactly(Verdict.MET, Verdict.MISSED);
        assertThat(TestLinks.judge(held, 1, limit, 0)).isEqualTo(Verdict.MET);
        assertThat(TestLinks.limit(held, 1, 0, 0, 1))
                .as("an idle class costs nothing")
                .isGreaterThan(limit);
    }
}

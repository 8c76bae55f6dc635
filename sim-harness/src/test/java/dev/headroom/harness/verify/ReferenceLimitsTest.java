package dev.headroom.harness.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.headroom.harness.TestLinks;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.precompute.traffic.TrafficClass;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Method auto, and importance sampling, against limits and losses from separate solvers. */
class ReferenceLimitsTest {
    record Case(Link link, int[] optimum, double loss) {
        int last() {
            return optimum.length - 1;
        }
    }

    static Stream<Case> cases() throws IOException {
        String text = new String(
                ReferenceLimitsTest.class.getResourceAsStream("/limits.txt").readAllBytes(), StandardCharsets.UTF_8);
        return text.lines().filter(line -> !line.startsWith("#")).map(line -> {
            String[] parts = line.split("\\|");
            double[] link = numbers(parts[0]);
            List<double[]> classes = Arrays.stream(parts[1].split(","))
                    .map(ReferenceLimitsTest::numbers)
                    .toList();
            Traffic[] traffic = classes.stream()
                    .map(entry -> new OnOff(Math.rint(entry[0] * 1e6), entry[1], entry[2]))
                    .toArray(Traffic[]::new);
            return new Case(
                    TestLinks.link(Math.rint(link[0] * 1e6), link[1] * 1e6, link[2], new Method.Auto(), traffic),
                    classes.stream().mapToInt(entry -> (int) entry[3]).toArray(),
                    numbers(parts[2])[0]);
        });
    }

    private static double[] numbers(String text) {
        return Arrays.stream(text.strip().split(" "))
                .mapToDouble(Double::parseDouble)
                .toArray();
    }

    @Test
    void autoIsNeverAboveTheOptimumAndNeverFarBelow() throws IOException {
        List<Double> mixShares = new CopyOnWriteArrayList<>();
        cases().toList().parallelStream().forEach(reference -> {
            int[] mix = reference.optimum.clone();
            mix[reference.last()] = 0;
            mix[reference.last()] = TestLinks.limitByRules(reference.link, reference.last(), mix);
            int missing = reference.optimum[reference.last()] - mix[reference.last()];
            double share = reference.link.total(mix, Traffic::meanBps)
                    / reference.link.total(reference.optimum, Traffic::meanBps);

            assertThat(missing).as("%s", reference.link).isNotNegative();
            assertThat(mix.length == 1 ? share >= 0.99 : share >= 0.85 || missing <= 1)
                    .as("%s: %f", reference.link, share)
                    .isTrue();
            if (mix.length > 1) {
                mixShares.add(share);
            }
        });
        assertThat(mixShares.stream().mapToDouble(share -> share).average().orElseThrow())
                .isGreaterThan(0.95);
    }

    @Test
    void aTinyContractCostsTheOtherCallsLittle() throws IOException {
        List<Double> shares = new CopyOnWriteArrayList<>();
        cases().toList().parallelStream().forEach(reference -> {
            Link link = reference.link.with(
                    reference.link.method(),
                    Stream.concat(
                                    reference.link.classes().stream(),
                                    Stream.of(new TrafficClass("tiny", new Contract(2, 2, 1, 0))))
                            .toList());
            int[] optimum = Arrays.copyOf(reference.optimum, reference.optimum.length + 1);
            optimum[reference.optimum.length] = 1;
            int[] mix = optimum.clone();
            mix[reference.last()] = 0;
            mix[reference.last()] = TestLinks.limitByRules(link, reference.last(), mix);
            double share = link.total(mix, Traffic::meanBps) / link.total(optimum, Traffic::meanBps);
            shares.add(share);
            assertThat(share).as("%s", link).isBetween(optimum[reference.last()] >= 15 ? 0.92 : 0, 1.0);
        });
        assertThat(shares.stream().mapToDouble(share -> share).average().orElseThrow())
                .isGreaterThan(0.97);
    }

    @ParameterizedTest
    @MethodSource("cases")
    void samplingFindsTheLossAtTheOptimum(Case reference) {
        MixReport report = MixReport.simulate("link", reference.link, reference.optimum, TestLinks.effort(1, 60));

        assertThat(report.clr()).isCloseTo(reference.loss, within(0.25 * reference.loss));
    }
}

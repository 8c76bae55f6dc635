package dev.headroom.harness.verify;

import static dev.headroom.harness.TestLinks.limit;
import static dev.headroom.harness.TestLinks.link;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.harness.TestLinks;
import dev.headroom.precompute.config.Link;
import dev.headroom.precompute.config.Method;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Trace;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MethodLimitsTest {
    private static final OnOff BURSTY = new OnOff(3e6, 1, 8);

    private static Link paperLink(Method method, double clr) {
        return link(150e6, 24e6, clr, method, BURSTY, new Constant(2e6));
    }

    @Test
    void peakRatesMayFillTheLinkExactly() {
        assertThat(limit(paperLink(new Method.Peak(), 1e-9), 0)).isEqualTo(50);
        assertThat(limit(paperLink(new Method.Peak(), 1e-9), 1, 10)).isEqualTo(60);
    }

    @ParameterizedTest
    @CsvSource({"0.25, 150", "1, 50"})
    void sustainedAddsItsMarginToTheMean(double margin, int calls) {
        assertThat(limit(paperLink(new Method.Sustained(margin), 1e-9), 0)).isEqualTo(calls);
    }

    @ParameterizedTest
    @CsvSource({"1e-6, 273", "1e-9, 224"})
    void p7AdmitsWhatThePaperDoes(double clr, int calls) {
        assertThat(limit(link(150e6, 24e6, clr, new Method.P7(), BURSTY), 0)).isEqualTo(calls);
    }

    @ParameterizedTest
    @CsvSource({"24e6, 1e-9, 0", "24e6, 1e-6, 20", "2e9, 1e-9, 0", "2e9, 1e-3, 30", "0, 1e-4, 5"})
    void equivalentCapacityIsTheBetterOfGuerinsTwoFormulas(double buffer, double clr, int constants) {
        double burst = -Math.log(clr) * 3e6 * 8 / 9;
        double fluid =
                3e6 * (burst - buffer + Math.sqrt(Math.pow(burst - buffer, 2) + 4 * buffer * burst / 9)) / (2 * burst);
        double alpha = Math.sqrt(-2 * Math.log(clr) - Math.log(2 * Math.PI));
        long expected = IntStream.range(1, 1000)
                .filter(n -> Math.min(n * fluid, n * 3e6 / 9 + alpha * 3e6 * Math.sqrt(n * 8.0 / 81))
                        <= 150e6 - 2e6 * constants)
                .count();

        assertThat(limit(
                        link(150e6, buffer, clr, new Method.EquivalentCapacity(), BURSTY, new Constant(2e6)),
                        0,
                        0,
                        constants))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({"0, 1e-3", "1e5, 1e-3", "24e6, 1e-4"})
    void autoKeepsItsTargetOnAMixOfEveryModel(double buffer, double clr) {
        double[] frames = new SplittableRandom(1)
                .doubles(500)
                .map(draw -> 2e4 + 2e5 * Math.pow(draw, 6))
                .toArray();
        Link link = link(
                50e6,
                buffer,
                clr,
                new Method.Auto(),
                new OnOff(3e6, 0.1, 0.8),
                new Constant(2e6),
                new Trace(frames, 25));
        int films = limit(link, 2, 20, 5);

        assertThat(films).isGreaterThan(5);
        assertThat(MixReport.simulate("link", link, new int[] {20, 5, films}, TestLinks.effort(1, 20))
                        .verdict()
                        .passes())
                .isTrue();
    }
}

package dev.headroom.harness.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headroom.harness.simulation.Measure;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RatioSampleTest {
    private static final Measure MEASURE = new Measure("clr", 1e-9);

    @ParameterizedTest
    @ValueSource(doubles = {0.002, 0.02, 0.5})
    void theIntervalHoldsTheTruthAboutNinetyNineTimesInAHundred(double chanceOfLoss) {
        SplittableRandom random = new SplittableRandom(1);
        int held = 0;
        for (int trial = 0; trial < 1000; trial++) {
            RatioSample sample = new RatioSample();
            for (int run = 0; run < 500; run++) {
                sample.add(100, random.nextDouble() < chanceOfLoss ? random.nextExponential() : 0);
            }
            Estimate estimate = sample.estimate(MEASURE, 1);
            held += estimate.low() <= chanceOfLoss / 100 && chanceOfLoss / 100 <= estimate.high() ? 1 : 0;
        }
        assertThat(held).isGreaterThanOrEqualTo(980);
    }

    @Test
    void seeingNoLossIsNotAZero() {
        RatioSample sample = new RatioSample();
        IntStream.range(0, 100).forEach(run -> sample.add(1000, 0));
        Estimate estimate = sample.estimate(MEASURE, 2);

        assertThat(estimate.high()).isCloseTo(-Math.log(0.005) * 2 / 100_000, withinPercentage(0.01));
        assertThat(estimate.verdict()).isEqualTo(Verdict.UNDECIDED);
    }

    @ParameterizedTest
    @CsvSource({"0.5, 1, MET", "0.9, 1.4, AT_TARGET", "0.9, 1.5, UNDECIDED", "1.01, 1.2, MISSED"})
    void theVerdictFollowsTheInterval(double low, double high, Verdict verdict) {
        assertThat(Verdict.of(low, high, 1)).isEqualTo(verdict);
    }
}

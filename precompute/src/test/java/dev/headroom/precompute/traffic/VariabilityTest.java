package dev.headroom.precompute.traffic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** The variance and the memory of each model, against those of a recording drawn from it. */
class VariabilityTest {
    private static final int FRAMES = 200_000;

    private final SplittableRandom random = new SplittableRandom(1);

    /** What a model allows for the variance of a call's mean over so many seconds. */
    private static double allowed(Traffic traffic, double seconds) {
        return traffic.variance() * Math.min(1, traffic.memorySeconds() / seconds);
    }

    private static double varianceOfMeans(double[] frameBits, int window, double framesPerSecond) {
        double mean = Arrays.stream(frameBits).average().orElseThrow();
        double squares = 0;
        for (int first = 0; first + window <= FRAMES; first += window) {
            double excess =
                    Arrays.stream(frameBits, first, first + window).average().orElseThrow() - mean;
            squares += excess * excess * framesPerSecond * framesPerSecond;
        }
        return squares * window / FRAMES;
    }

    @Test
    void anOnOffCallAndItsRecordingVaryAlike() {
        OnOff model = new OnOff(1e6, 0.2, 0.6);
        double[] frameBits = new double[FRAMES];
        boolean on = false;
        for (int frame = 0; frame < FRAMES; frame++) {
            on ^= random.nextDouble() < 0.02 / (on ? 0.2 : 0.6);
            frameBits[frame] = on ? 1e6 / 50 : 0;
        }
        Trace trace = new Trace(frameBits, 50);

        assertThat(trace.variance()).isCloseTo(model.variance(), withinPercentage(5));
        assertThat(varianceOfMeans(frameBits, 250, 50)).isCloseTo(allowed(model, 5), withinPercentage(20));
        assertThat(allowed(trace, 5)).isBetween(0.9 * varianceOfMeans(frameBits, 250, 50), 2 * allowed(model, 5));
    }

    @Test
    void poissonPacketsVaryAsStatedOverASecondOrMore() {
        Packets model = new Packets(5, Distribution.constant(10), false);
        double[] frameBits = new double[FRAMES];
        for (double at = 0; at < FRAMES; at += random.nextExponential() / 5) {
            frameBits[(int) at] += 10 * Traffic.CELL_BITS;
        }

        assertThat(varianceOfMeans(frameBits, 1, 1)).isCloseTo(allowed(model, 1), withinPercentage(3));
        assertThat(varianceOfMeans(frameBits, 50, 1)).isCloseTo(allowed(model, 50), withinPercentage(10));
    }

    @Test
    void aContractAllowsForACallThatBurstsAndRests() {
        Contract contract = new Contract(1000, 100, 200, 0);
        double[] frameBits = new double[FRAMES];
        Arrays.setAll(frameBits, frame -> frame % 200 < 20 ? 10 * Traffic.CELL_BITS : 0);

        assertThat(varianceOfMeans(frameBits, 20, 100)).isCloseTo(allowed(contract, 0.2), withinPercentage(0.1));
        assertThat(varianceOfMeans(frameBits, 100, 100)).isLessThan(allowed(contract, 1));
    }

    @Test
    void anEvenRecordingHasNoMemory() {
        Trace even = new Trace(new double[] {800, 800, 800}, 25);

        assertThat(even.variance()).isZero();
        assertThat(even.memorySeconds()).isZero();
    }
}

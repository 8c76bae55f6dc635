package dev.headroom.precompute.queueing.sources;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Trace;
import java.util.SplittableRandom;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.nonstiff.ClassicalRungeKuttaIntegrator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CumulantTest {
    @ParameterizedTest
    @CsvSource({"0.5,0.01", "0.5,1", "4,0.3", "0.01,20", "10,5"})
    void onOffMatchesTheIntegratedChain(double twist, double seconds) {
        OnOff source = new OnOff(2, 0.4, 1.5);
        double[] offAndOn = {1 - source.activity(), source.activity()};
        FirstOrderDifferentialEquations chain = new FirstOrderDifferentialEquations() {
            @Override
            public int getDimension() {
                return 2;
            }

            @Override
            public void computeDerivatives(double time, double[] weight, double[] change) {
                change[0] = weight[1] / 0.4 - weight[0] / 1.5;
                change[1] = -change[0] + weight[1] * 2 * twist / seconds;
            }
        };
        new ClassicalRungeKuttaIntegrator(seconds / 20_000).integrate(chain, 0, offAndOn, seconds, offAndOn);

        assertThat(SourceModel.of(source).fluid(seconds).at(twist))
                .isCloseTo(Math.log(offAndOn[0] + offAndOn[1]), withinPercentage(1e-6));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 1, 3, 7.25, 50, 123})
    void aTraceIsJustAboveTheAverageOverAllItsWindows(double frames) {
        double[] sizes = new SplittableRandom(3).doubles(50, 0, 10).toArray();
        double twist = 0.8;
        double sum = 0;
        // A queue is fullest as a frame ends, so that is where the windows end.
        for (int last = 0; last < sizes.length; last++) {
            double bits = 0;
            for (int frame = 0; frame < frames; frame++) {
                bits += sizes[Math.floorMod(last - frame, sizes.length)] * Math.min(1, frames - frame);
            }
            sum += Math.exp(twist * bits / frames) / sizes.length;
        }

        assertThat(SourceModel.of(new Trace(sizes, 1)).fluid(frames).at(twist))
                .isBetween(Math.log(sum) - 1e-12, Math.log(sum) + 1e-6);
    }
}

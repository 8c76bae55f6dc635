package dev.headroom.precompute.queueing.fluid;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * The solutions exp(z·x)·φ of (Q + z·D)φ = 0 for a {@link SourceChain}, other than the constant one. Rates come from
 * counting negative pivots, and shapes from a twisted factorisation. Both carry a pivot's excess over its transition
 * rate, which avoids cancellation when z is small.
 */
final class Modes {
    private static final double LOG_RANGE = 46;
    private static final int HALVINGS = 60;

    private Modes() {}

    /** Every rate z of this sign. */
    static double[] rates(SourceChain chain, int sign) {
        double meanDrift = IntStream.range(0, chain.size())
                .mapToDouble(state -> chain.drift[state] * chain.rootChance[state] * chain.rootChance[state])
                .sum();
        // The constant mode is counted on the side of the mean drift.
        int skipped = meanDrift * sign > 0 ? 1 : 0;
        int count = (int) Arrays.stream(chain.drift)
                        .filter(drift -> drift * sign > 0)
                        .count()
                - skipped;
        double[] rates = new double[count];
        Arrays.fill(rates, sign);
        double logStep = LOG_RANGE;
        for (int halving = 0; halving < HALVINGS; halving++) {
            logStep /= 2;
            double factor = FastMath.exp(logStep);
            double[] below = ratesBelow(chain, rates);
            for (int mode = 0; mode < count; mode++) {
                rates[mode] = below[mode] > mode + skipped ? rates[mode] / factor : rates[mode] * factor;
            }
        }
        return rates;
    }

    /** For each trial rate, how many modes lie between it and 0. All trials advance together, which pipelines well. */
    private static double[] ratesBelow(SourceChain chain, double[] trials) {
        double[] below = new double[trials.length];
        double[] carried = new double[trials.length];
        for (int state = 0; state < chain.size(); state++) {
            double up = chain.up[state];
            double down = chain.down[state];
            double drift = chain.drift[state];
            for (int trial = 0; trial < trials.length; trial++) {
                double excess = down * carried[trial] - trials[trial] * drift;
                double pivot = nonZero(up + excess);
                below[trial] += (double) (Double.doubleToRawLongBits(pivot) >>> 63);
                carried[trial] = excess / pivot;
            }
        }
        return below;
    }

    /** φ times the root of each state's probability, scaled to about 1 at its peak. */
    static double[] shape(SourceChain chain, double rate) {
        int size = chain.size();
        double[] fromBelow = new double[size];
        double[] fromAbove = new double[size];
        double carriedUp = 0;
        double carriedDown = 0;
        for (int state = 0; state < size; state++) {
            fromBelow[state] = chain.down[state] * carriedUp - rate * chain.drift[state];
            carriedUp = fromBelow[state] / nonZero(chain.up[state] + fromBelow[state]);
            int mirror = size - 1 - state;
            fromAbove[mirror] = chain.up[mirror] * carriedDown - rate * chain.drift[mirror];
            carriedDown = fromAbove[mirror] / nonZero(chain.down[mirror] + fromAbove[mirror]);
        }
        int peak = 0;
        double leastResidual = Double.POSITIVE_INFINITY;
        for (int state = 0; state < size; state++) {
            double residual = Math.abs(fromBelow[state] + fromAbove[state] + rate * chain.drift[state]);
            if (residual < leastResidual) {
                leastResidual = residual;
                peak = state;
            }
        }
        double[] shape = new double[size];
        shape[peak] = 1;
        for (int state = peak - 1; state >= 0; state--) {
            shape[state] = shape[state + 1]
                    * Math.sqrt(chain.up[state] * chain.down[state + 1])
                    / nonZero(chain.up[state] + fromBelow[state]);
        }
        for (int state = peak + 1; state < size; state++) {
            shape[state] = shape[state - 1]
                    * Math.sqrt(chain.up[state - 1] * chain.down[state])
                    / nonZero(chain.down[state] + fromAbove[state]);
        }
        return shape;
    }

    private static double nonZero(double pivot) {
        return pivot == 0 ? 1e-100 : pivot;
    }
}

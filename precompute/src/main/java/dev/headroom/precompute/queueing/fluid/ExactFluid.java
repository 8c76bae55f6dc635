package dev.headroom.precompute.queueing.fluid;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.util.FastMath;

/**
 * Lost over offered fluid in the model of Anick, Mitra and Sondhi with a finite buffer. Seen backwards in time, the
 * buffer is full now if the net input reaches its size before falling below 0. The chance of that is a sum of {@link
 * Modes}, fitted to 1 at the top for filling states and to 0 at the bottom for draining ones.
 */
public final class ExactFluid {
    /** The work grows with the cube of the number of states; this many take about half a minute. */
    public static final int MAX_STATES = 4000;

    /** Smaller losses drown in rounding, and an upper bound is returned for them. */
    private static final double SMALLEST = 1e-45;

    /** At load 1 two modes merge, so the load is kept this many standard deviations from it. */
    private static final double LEAST_SPARE = 1e-7;

    private ExactFluid() {}

    /** How many states {@link #loss} would work on. */
    public static int states(FluidQueue queue) {
        return upperBound(queue) < SMALLEST ? 0 : SourceChain.size(queue);
    }

    /** Roughly the effort of {@link #loss}, in the units in which sampling counts its work. */
    public static double work(FluidQueue queue) {
        double states = states(queue);
        return states * states * (2 + states / 200);
    }

    public static double loss(FluidQueue queue) {
        double bound = upperBound(queue);
        if (bound < SMALLEST || queue.buffer() == 0) {
            return bound;
        }
        double gap = LEAST_SPARE * Math.sqrt(queue.variance());
        double offered = queue.sources() * queue.activity();
        double activity = Math.abs(offered - queue.capacity()) < gap
                ? (queue.capacity() + gap) / queue.sources()
                : queue.activity();
        SourceChain chain =
                new SourceChain(new FluidQueue(queue.sources(), queue.capacity(), queue.buffer(), activity));
        double logFade = Math.min(0, logDecay(queue));
        return Math.max(0, Math.min(bound, FastMath.exp(logFade) * lossRate(chain, queue.buffer(), logFade) / offered));
    }

    /** The loss without a buffer, or less where the slowest mode, as a martingale, bounds the chance of filling it. */
    public static double upperBound(FluidQueue queue) {
        if (queue.isLossless()) {
            return 0;
        }
        double share = queue.capacity() / queue.sources();
        double logGrowth = FastMath.log(share / (1 - share) / queue.onRate());
        int first = (int) queue.capacity() + 1;
        double logChance = new BinomialDistribution(null, queue.sources(), queue.activity()).logProbability(first);
        double logDecay = logDecay(queue);
        double lost = 0;
        for (int on = first; on <= queue.sources(); on++) {
            double logFull = logGrowth > 0 ? Math.min(0, logDecay + (on - first) * logGrowth) : 0;
            lost += (on - queue.capacity()) * FastMath.exp(logChance + logFull);
            logChance += FastMath.log(queue.onRate() * (queue.sources() - on) / (on + 1));
            if (logChance < Double.MIN_EXPONENT && on > queue.sources() * queue.activity()) {
                break;
            }
        }
        return lost / (queue.sources() * queue.activity());
    }

    /** The logarithm of the slowest mode's fall across the buffer. */
    private static double logDecay(FluidQueue queue) {
        return -queue.buffer() * Haghighat.beta1(queue) / (1 - queue.capacity() / queue.sources());
    }

    /**
     * The loss rate divided by e^logFade. The empty buffer's conditions are scaled alike, or rounding errors from the
     * full buffer's would swamp them.
     */
    private static double lossRate(SourceChain chain, double buffer, double logFade) {
        double[] rates = DoubleStream.concat(
                        DoubleStream.of(0),
                        IntStream.of(1, -1).boxed().flatMapToDouble(sign -> Arrays.stream(Modes.rates(chain, sign))))
                .toArray();
        double[][] shapes = Arrays.stream(rates)
                .mapToObj(rate -> rate == 0 ? chain.rootChance : Modes.shape(chain, rate))
                .toArray(double[][]::new);

        double[] atBottom = Arrays.stream(rates)
                .map(rate -> rate > 0 ? FastMath.exp(-rate * buffer - logFade) : 1)
                .toArray();
        double[] atTop = Arrays.stream(rates)
                .map(rate -> rate > 0 ? 1 : FastMath.exp(rate * buffer + logFade))
                .toArray();
        int[] moving = IntStream.range(0, chain.size())
                .filter(state -> chain.drift[state] != 0)
                .toArray();
        double[][] equations = new double[moving.length][moving.length + 1];
        for (int row = 0; row < moving.length; row++) {
            int state = moving[row];
            double[] atEnd = chain.drift[state] > 0 ? atTop : atBottom;
            for (int mode = 0; mode < rates.length; mode++) {
                equations[row][mode] = shapes[mode][state] * atEnd[mode];
            }
            equations[row][rates.length] = chain.drift[state] > 0 ? chain.rootChance[state] : 0;
        }
        double[] amounts = LinearSystem.solve(equations);
        double lost = 0;
        for (int state : moving) {
            for (int mode = 0; mode < rates.length && chain.drift[state] > 0; mode++) {
                lost += chain.drift[state]
                        * chain.rootChance[state]
                        * amounts[mode]
                        * atBottom[mode]
                        * shapes[mode][state];
            }
        }
        return lost;
    }
}

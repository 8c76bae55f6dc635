package dev.headroom.precompute.queueing.search;

import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.util.FastMath;

/** Finds where a condition stops holding. It must hold up to some point and never after. */
public final class Search {
    private static final int HALVINGS = 100;

    /** A search that has not ended after this many trials goes on by halving. */
    private static final int INTERPOLATIONS = 10;

    private Search() {}

    /** The largest number from 0 to {@code most} that passes; 0 is assumed to pass. A good guess saves tests. */
    public static int lastWhole(int guess, int most, IntPredicate passes) {
        int passing = 0;
        int failing = most + 1;
        int trial = Math.max(1, Math.min(most, guess));
        for (long step = 1; failing - passing > 1; step *= 2) {
            boolean passed = passes.test(trial);
            if (passed) {
                passing = trial;
            } else {
                failing = trial;
            }
            long next = passed ? trial + step : trial - step;
            trial = next > passing && next < failing ? (int) next : (passing + failing) >>> 1;
        }
        return passing;
    }

    /**
     * The largest number from {@code least} to {@code most} whose loss is within the target; {@code least} is assumed
     * to be. For losses that are costly to compute and whose logarithm is smooth: each trial is interpolated from the
     * two before it.
     */
    public static int lastWithin(double target, int least, int guess, int most, IntToDoubleFunction loss) {
        int passing = least;
        int failing = most + 1;
        int trial = Math.max(least + 1, Math.min(most, guess));
        int earlier = 0;
        double earlierExcess = Double.NaN;
        while (failing - passing > 1) {
            double excess = FastMath.log(loss.applyAsDouble(trial) / target);
            if (excess <= 0) {
                passing = trial;
            } else {
                failing = trial;
            }
            double slope = (excess - earlierExcess) / (trial - earlier);
            double aim = earlier == 0 ? trial * (excess <= 0 ? 1.005 : 0.995) : trial - excess / slope;
            boolean trusted = earlier == 0 || (slope > 0 && Double.isFinite(slope));
            earlier = trial;
            earlierExcess = excess;
            long next = trusted ? (long) aim : (passing + failing) >>> 1;
            trial = (int) Math.max(passing + 1L, Math.min(Math.min(failing - 1L, 2L * trial + 1), next));
        }
        return passing;
    }

    /** The largest value between the ends that passes; {@code low} is assumed to pass. */
    public static double lastPassing(double low, double high, DoublePredicate passes) {
        return lastPassing(low, high, HALVINGS, passes);
    }

    public static double lastPassing(double low, double high, int halvings, DoublePredicate passes) {
        double passing = low;
        double failing = high;
        for (int step = 0; step < halvings; step++) {
            double middle = (passing + failing) / 2;
            if (passes.test(middle)) {
                passing = middle;
            } else {
                failing = middle;
            }
        }
        return passing;
    }

    /**
     * The least rate above {@code failing} whose loss is within the target, to a relative {@code tolerance}; {@code passing} is assumed to
     * be. For losses whose logarithm is mostly smooth: each trial is interpolated from the two before it.
     */
    public static double leastWithin(
            double target, double failing, double guess, double passing, double tolerance, DoubleUnaryOperator loss) {
        double low = failing;
        double high = passing;
        double aim = guess;
        double earlier = Double.NaN;
        double earlierExcess = Double.NaN;
        for (int step = 0; high - low > tolerance * high; step++) {
            // Keeping off the ends closes the interval once the aim is good.
            double margin = tolerance * high / 2;
            double trial = step < INTERPOLATIONS && aim > low - margin && aim < high + margin
                    ? Math.max(low + margin, Math.min(high - margin, aim))
                    : (low + high) / 2;
            double excess = FastMath.log(loss.applyAsDouble(trial) / target);
            if (excess <= 0) {
                high = trial;
            } else {
                low = trial;
            }
            double slope = (excess - earlierExcess) / (trial - earlier);
            aim = step == 0 ? trial * (excess <= 0 ? 0.998 : 1.002) : interpolated(trial, excess, slope);
            earlier = trial;
            earlierExcess = excess;
        }
        return high;
    }

    private static double interpolated(double trial, double excess, double slope) {
        return slope < 0 && Double.isFinite(slope) ? trial - excess / slope : Double.NaN;
    }
}

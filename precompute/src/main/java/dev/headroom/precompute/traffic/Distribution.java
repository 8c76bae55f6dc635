package dev.headroom.precompute.traffic;

import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.special.Gamma;
import org.apache.commons.math3.util.FastMath;

/**
 * A distribution on 0, 1, 2 and so on. For bad parameters its factories throw {@link IllegalArgumentException}, whose
 * message says what they need.
 */
public final class Distribution {
    public static final int MAX_VALUE = 1_000_000;

    /** An endless tail is followed down to here. */
    private static final double NEGLIGIBLE = 1e-300;

    private static final double ROUNDING = 1e-9;

    private final double[] chances;
    private final double[] tails;
    private final double mean;

    private Distribution(double[] weights) {
        int length = weights.length;
        while (length > 1 && weights[length - 1] == 0) {
            length--;
        }
        double total = Arrays.stream(weights).sum();
        chances =
                Arrays.stream(weights, 0, length).map(weight -> weight / total).toArray();
        tails = new double[length + 1];
        for (int value = length - 1; value >= 0; value--) {
            tails[value] = tails[value + 1] + chances[value];
        }
        mean = Arrays.stream(tails, 1, length + 1).sum();
    }

    public static Distribution constant(double value) {
        return uniform(value, value);
    }

    public static Distribution uniform(double least, double most) {
        double[] weights = new double[whole(most) + 1];
        require(whole(least) <= most, "the smaller end first");
        Arrays.fill(weights, whole(least), weights.length, 1);
        return new Distribution(weights);
    }

    public static Distribution binomial(double trials, double chance) {
        require(chance >= 0 && chance <= 1, "a chance from 0 to 1");
        BinomialDistribution binomial = new BinomialDistribution(null, whole(trials), chance);
        return new Distribution(IntStream.rangeClosed(0, whole(trials))
                .mapToDouble(binomial::probability)
                .toArray());
    }

    /** Tran-Gia and Ahmadi's (19), with its squares restored. */
    public static Distribution negativeBinomial(double mean, double variation) {
        double dispersion = mean * variation * variation;
        require(dispersion > 1, "mean × cv² above 1");
        double shape = mean / (dispersion - 1);
        return endless(
                mean,
                value -> FastMath.exp(Gamma.logGamma(shape + value)
                        - Gamma.logGamma(shape)
                        - Gamma.logGamma(value + 1.0)
                        - shape * FastMath.log(dispersion)
                        + value * FastMath.log1p(-1 / dispersion)));
    }

    public static Distribution poisson(double mean) {
        return mean == 0 ? constant(0) : endless(mean, new PoissonDistribution(null, mean, 1e-12, 1)::probability);
    }

    /** Constant, binomial, Poisson or negative binomial: whichever has this mean and coefficient of variation. */
    public static Distribution withMoments(double mean, double variation) {
        double dispersion = mean * variation * variation;
        if (Math.abs(dispersion - 1) < ROUNDING) {
            return poisson(mean);
        }
        if (dispersion > 1) {
            return negativeBinomial(mean, variation);
        }
        double trials = mean / (1 - dispersion);
        require(
                Math.abs(trials - Math.rint(trials)) < ROUNDING * trials,
                "mean × cv² of at least 1, or else a whole mean / (1 − mean × cv²)");
        return binomial(Math.rint(trials), 1 - dispersion);
    }

    /** Weights by value; they need not add up to 1. */
    public static Distribution table(Map<Double, Double> weightByValue) {
        require(
                weightByValue.values().stream().allMatch(weight -> weight >= 0 && weight <= 1e15)
                        && weightByValue.values().stream().anyMatch(weight -> weight > 0),
                "weights from 0 to 1e15, not all 0");
        double[] weights = new double[whole(Collections.max(weightByValue.keySet())) + 1];
        weightByValue.forEach((value, weight) -> weights[whole(value)] = weight);
        return new Distribution(weights);
    }

    /** A family by its name in configurations and commands. */
    public static Distribution named(String family, double... parameters) {
        require(
                parameters.length == (family.equals("constant") ? 1 : 2),
                "one number for constant, and two for the others");
        return switch (family) {
            case "constant" -> constant(parameters[0]);
            case "uniform" -> uniform(parameters[0], parameters[1]);
            case "binomial" -> binomial(parameters[0], parameters[1]);
            case "negative-binomial" -> negativeBinomial(parameters[0], parameters[1]);
            default -> throw new IllegalArgumentException("constant, uniform, binomial, negative-binomial or table");
        };
    }

    /** The same shape above 0, with this chance of being there. */
    public Distribution withChanceAboveZero(double chance) {
        require(atLeast(1) > 0, "a value above 0");
        double[] weights =
                Arrays.stream(chances).map(each -> each * chance / atLeast(1)).toArray();
        weights[0] = 1 - chance;
        return new Distribution(weights);
    }

    /** With each chance multiplied by a factor, and scaled to add up to 1 again. */
    public Distribution reweighted(IntToDoubleFunction factor) {
        return new Distribution(IntStream.range(0, chances.length)
                .mapToDouble(value -> chances[value] == 0 ? 0 : chances[value] * factor.applyAsDouble(value))
                .toArray());
    }

    /** The distribution of a function of the value. */
    public Distribution mapped(IntUnaryOperator function) {
        Map<Double, Double> weights = new TreeMap<>();
        IntStream.range(0, chances.length)
                .forEach(value -> weights.merge((double) function.applyAsInt(value), chances[value], Double::sum));
        return table(weights);
    }

    public int max() {
        return chances.length - 1;
    }

    public double chance(int value) {
        return value < chances.length ? chances[value] : 0;
    }

    public double atLeast(int value) {
        return tails[Math.max(0, Math.min(value, chances.length))];
    }

    public double mean() {
        return mean;
    }

    /** The mean of a function of the value. */
    public double meanOf(IntToDoubleFunction function) {
        double sum = 0;
        for (int value = 0; value < chances.length; value++) {
            sum += chances[value] == 0 ? 0 : chances[value] * function.applyAsDouble(value);
        }
        return sum;
    }

    /** The value that a uniform draw from [0, 1) stands for. */
    public int valueAt(double draw) {
        int low = 0;
        int high = chances.length;
        while (high - low > 1) {
            int middle = (low + high) >>> 1;
            if (tails[middle] > draw) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private static Distribution endless(double mean, IntToDoubleFunction chance) {
        DoubleStream.Builder weights = DoubleStream.builder();
        for (int value = 0; ; value++) {
            double weight = chance.applyAsDouble(value);
            if (value > mean && !(weight >= NEGLIGIBLE)) {
                return new Distribution(weights.build().toArray());
            }
            require(value <= MAX_VALUE, "a smaller mean or cv, so that its tail ends before " + MAX_VALUE);
            weights.add(weight);
        }
    }

    private static int whole(double value) {
        require(value >= 0 && value <= MAX_VALUE && value == Math.rint(value), "whole numbers from 0 to " + MAX_VALUE);
        return (int) value;
    }

    private static void require(boolean condition, String need) {
        if (!condition) {
            throw new IllegalArgumentException(need);
        }
    }
}

package dev.headroom.harness.estimate;

import dev.headroom.harness.simulation.Measure;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.TDistribution;

/**
 * Lost over offered, across independent runs. Whole runs are the observations, so correlation inside a run cannot
 * narrow the interval. Losses are rare and lopsided, so the interval is the gamma interval of Fay and Feuer (1997),
 * whose upper end allows for one more loss as large as the largest.
 */
final class RatioSample {
    private static final double TAIL = 0.005;

    /** Above this shape a gamma distribution is as good as normal, and its quantiles get slow. */
    private static final double NORMAL_SHAPE = 1e6;

    /** Fewer runs with a loss than this say little about how large a loss can be. */
    private static final int ENOUGH_LOSSES = 10;

    private static final double NORMAL_QUANTILE =
            new NormalDistribution(null, 0, 1).inverseCumulativeProbability(1 - TAIL);

    private long runs;
    private long lossyRuns;
    private double offered;
    private double lost;
    private double offeredSquares;
    private double lostSquares;
    private double products;
    private double largestLoss;

    void add(double runOffered, double runLost) {
        runs++;
        lossyRuns += runLost > 0 ? 1 : 0;
        offered += runOffered;
        lost += runLost;
        offeredSquares += runOffered * runOffered;
        lostSquares += runLost * runLost;
        products += runOffered * runLost;
        largestLoss = Math.max(largestLoss, runLost);
    }

    void add(RatioSample other) {
        runs += other.runs;
        lossyRuns += other.lossyRuns;
        offered += other.offered;
        lost += other.lost;
        offeredSquares += other.offeredSquares;
        lostSquares += other.lostSquares;
        products += other.products;
        largestLoss = Math.max(largestLoss, other.largestLoss);
    }

    /** {@code overflowSize} stands in for the largest loss until enough have been seen. */
    Estimate estimate(Measure measure, double overflowSize) {
        if (runs < 2 || offered == 0) {
            return Estimate.of(measure, 0, 0, runs >= 2 && overflowSize == 0 ? 0 : 1);
        }
        double ratio = lost / offered;
        double fewRuns = new TDistribution(null, Math.min(runs - 1, 1000)).inverseCumulativeProbability(1 - TAIL)
                / NORMAL_QUANTILE;
        double residuals = Math.max(0, lostSquares - 2 * ratio * products + ratio * ratio * offeredSquares);
        double variance = residuals * runs / (runs - 1) * fewRuns * fewRuns;
        double unseen = lossyRuns < ENOUGH_LOSSES ? Math.max(largestLoss, overflowSize) : largestLoss;
        double low = gammaQuantile(lost, variance, TAIL) / offered;
        double high = unseen == 0 ? 1 : gammaQuantile(lost + unseen, variance + unseen * unseen, 1 - TAIL) / offered;
        return Estimate.of(measure, ratio, low, Math.min(1, high));
    }

    private static double gammaQuantile(double mean, double variance, double probability) {
        if (mean == 0) {
            return 0;
        }
        double shape = mean * mean / variance;
        if (shape > NORMAL_SHAPE) {
            return mean + Math.signum(probability - 0.5) * NORMAL_QUANTILE * Math.sqrt(variance);
        }
        return new GammaDistribution(null, shape, 1).inverseCumulativeProbability(probability) * variance / mean;
    }
}

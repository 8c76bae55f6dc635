package dev.headroom.harness.simulation;

import dev.headroom.harness.sources.WeightedDraw;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The runs from which a stage of splitting draws its copies. Half of the copies are drawn by a run's expected
 * contribution: its weight, times the chance of an overflow that its level suggests. A level can mislead, so a quarter
 * are drawn by weight alone and a quarter evenly.
 */
final class StageRuns {
    private final List<PoissonRun> runs;
    private final double[] levels;
    private final double[] promise;
    private final double[] chances;
    private final WeightedDraw choice;

    StageRuns(List<PoissonRun> runs) {
        this.runs = runs;
        levels = runs.stream().mapToDouble(PoissonRun::level).toArray();
        promise = shares(at -> runs.get(at).logWeight + levels[at]);
        double[] weights = shares(at -> runs.get(at).logWeight);
        chances = new double[runs.size()];
        Arrays.setAll(chances, at -> promise[at] / 2 + weights[at] / 4 + 0.25 / chances.length);
        choice = WeightedDraw.ofWeights(chances);
    }

    private double[] shares(IntToDoubleFunction logOf) {
        double most = IntStream.range(0, runs.size()).mapToDouble(logOf).max().orElseThrow();
        double[] shares = new double[runs.size()];
        Arrays.setAll(shares, at -> Math.exp(logOf.applyAsDouble(at) - most));
        double sum = Arrays.stream(shares).sum();
        Arrays.setAll(shares, at -> shares[at] / sum);
        return shares;
    }

    /** A copy of a random run, set to climb, and weighted to stand for them all. */
    PoissonRun child(SplittableRandom random) {
        int chosen = choice.draw(random);
        PoissonRun child = runs.get(chosen).copy();
        child.logWeight = runs.get(chosen).logWeight - Math.log(chances[chosen]);
        child.beginClimb(random);
        return child;
    }

    double weight() {
        return runs.stream().mapToDouble(run -> Math.exp(run.logWeight)).sum();
    }

    double[] levels() {
        return levels;
    }

    /** The effective sample size: how many runs of equal expected contribution these are worth. */
    double effectiveCount() {
        return 1 / Arrays.stream(promise).map(share -> share * share).sum();
    }
}

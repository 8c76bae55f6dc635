package dev.headroom.harness.sources;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Draws an index in proportion to weights that are given as logarithms. */
public final class WeightedDraw {
    private final double[] logWeights;
    private final double[] running;
    private final double logTotal;

    public WeightedDraw(double[] logWeights) {
        this.logWeights = logWeights;
        double top = Arrays.stream(logWeights).max().orElseThrow();
        running = new double[logWeights.length];
        double total = 0;
        for (int index = 0; index < running.length; index++) {
            total += Math.exp(logWeights[index] - top);
            running[index] = total;
        }
        logTotal = top + Math.log(total);
    }

    public int draw(SplittableRandom random) {
        int found = running.length == 1
                ? 0
                : Arrays.binarySearch(running, random.nextDouble() * running[running.length - 1]);
        return Math.min(running.length - 1, found < 0 ? -found - 1 : found);
    }

    public double logChance(int index) {
        return logWeights[index] - logTotal;
    }

    double logTotal() {
        return logTotal;
    }

    public static WeightedDraw ofWeights(double[] weights) {
        return new WeightedDraw(Arrays.stream(weights).map(Math::log).toArray());
    }
}

package dev.headroom.harness.rare;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Draws an index in proportion to weights that are given as logarithms. */
final class Lottery {
    private final double[] logWeights;
    private final double[] running;
    private final double logTotal;

    Lottery(double[] logWeights) {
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

    int draw(SplittableRandom random) {
        int found = Arrays.binarySearch(running, random.nextDouble() * running[running.length - 1]);
        return Math.min(running.length - 1, found < 0 ? -found - 1 : found);
    }

    double logChance(int index) {
        return logWeights[index] - logTotal;
    }

    double logTotal() {
        return logTotal;
    }
}

package dev.headroom.harness.estimate;

import dev.headroom.harness.simulation.Measure;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;

/** A loss ratio with its 99% interval. */
public record Estimate(String measure, double clr, double low, double high, double target, Verdict verdict) {
    static Estimate of(Measure measure, double clr, double low, double high) {
        return new Estimate(measure.name(), clr, low, high, measure.target(), Verdict.of(low, high, measure.target()));
    }

    /** The one with the worst verdict, and among those the nearest to its target. */
    public static Estimate worst(Collection<Estimate> estimates) {
        return Collections.max(
                estimates.stream().filter(Estimate::judged).toList(),
                Comparator.comparing(Estimate::verdict)
                        .thenComparingDouble(estimate -> estimate.high / estimate.target));
    }

    public Interval interval() {
        return new Interval(clr, low, high);
    }

    /** Whether there is a target to keep. */
    public boolean judged() {
        return Double.isFinite(target);
    }
}

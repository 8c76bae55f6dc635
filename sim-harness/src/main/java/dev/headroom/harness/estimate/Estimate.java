package dev.headroom.harness.estimate;

import dev.headroom.harness.simulation.Measure;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Locale;

/** A loss ratio with its 99% interval. */
public record Estimate(String measure, double clr, double low, double high, double target, Verdict verdict) {
    static Estimate of(Measure measure, double clr, double low, double high) {
        return new Estimate(measure.name(), clr, low, high, measure.target(), Verdict.of(low, high, measure.target()));
    }

    /** The one with the worst verdict, and among those the nearest to its target. */
    public static Estimate worst(Collection<Estimate> estimates) {
        return Collections.max(
                estimates,
                Comparator.comparing(Estimate::verdict)
                        .thenComparingDouble(estimate -> estimate.high / estimate.target));
    }

    /** The ratio and its interval, in words. */
    public String describe() {
        if (high == 0) {
            return "0 (cannot overflow)";
        }
        if (clr == 0) {
            return "none seen (below " + brief(high) + ")";
        }
        return brief(clr) + " (" + brief(low) + " to " + brief(high) + ")";
    }

    private static String brief(double ratio) {
        return String.format(Locale.ROOT, "%.1e", ratio).replaceFirst("e\\+?(-?)0", "e$1");
    }
}

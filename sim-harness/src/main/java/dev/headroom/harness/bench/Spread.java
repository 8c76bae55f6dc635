package dev.headroom.harness.bench;

import java.util.Locale;
import java.util.stream.DoubleStream;

/** A figure over several rounds. */
public record Spread(double median, double least, double most) {
    public static Spread of(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return new Spread(
                (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2,
                sorted[0],
                sorted[sorted.length - 1]);
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT, median < 1 ? "%.3f (%.3f to %.3f)" : "%.2f (%.2f to %.2f)", median, least, most);
    }
}

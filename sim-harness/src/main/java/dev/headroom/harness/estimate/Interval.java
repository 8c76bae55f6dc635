package dev.headroom.harness.estimate;

import java.util.Locale;

/** A loss ratio between the ends of its 99% interval. */
public record Interval(double clr, double low, double high) {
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

package dev.headroom.precompute.input.recording;

import dev.headroom.precompute.input.table.Table;
import dev.headroom.protocol.UserText;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Values with their times, in any order, and the traffic that they stand for in equal steps. */
final class Series {
    /** The traffic of each step, in the unit of the values. */
    record Steps(double seconds, double[] amounts) {}

    private static final double WRAP = 0x1p32;

    /** A counter that falls is taken to have wrapped unless that needs this many times its highest rate. */
    private static final int UNLIKELY = 4;

    private final Table table;
    private double[] times = new double[1024];
    private double[] values = new double[1024];
    private int rows;
    private boolean full;

    Series(Table table) {
        this.table = table;
    }

    void add(double seconds, double value) {
        full |= rows == Bins.MAX_BINS;
        if (!full) {
            if (rows == times.length) {
                times = Arrays.copyOf(times, Math.min(Bins.MAX_BINS, 2 * rows));
                values = Arrays.copyOf(values, times.length);
            }
            times[rows] = seconds;
            values[rows++] = value;
        }
    }

    int rows() {
        return rows;
    }

    boolean isEven() {
        Spacing spacing = spacing();
        return !full && spacing.isEven() && spacing.span() / spacing.step() < Bins.MAX_BINS / 2.0;
    }

    /** Each value is what was sent in its step. */
    Steps ofSizes() {
        Spacing spacing = spacing();
        double[] at = spacing.times();
        int[] steps = new int[at.length];
        Arrays.setAll(
                steps,
                row -> row == 0 ? 0 : steps[row - 1] + (int) Math.round((at[row] - at[row - 1]) / spacing.step()));
        double[] amounts = new double[checked(steps[at.length - 1] + 1.0)];
        IntStream.range(0, rows).forEach(row -> amounts[steps[Arrays.binarySearch(at, times[row])]] += values[row]);
        if (amounts.length > at.length) {
            table.note(
                    (amounts.length - at.length) + " of its intervals have no row, and are taken to have no traffic");
        }
        if (spacing.repeats()) {
            table.note("rows that have the same time are added up");
        }
        return new Steps(spacing.span() / (amounts.length - 1), amounts);
    }

    /** Each value is a rate that holds until the next row. */
    Steps ofRates() {
        Spacing spacing = spacing();
        double[] rates = inOrder(spacing);
        double[] at = Arrays.copyOf(spacing.times(), rates.length + 1);
        at[rates.length] = at[rates.length - 1] + spacing.step();
        return spread(at, rates, spacing.step());
    }

    /** Each value is a running total. */
    Steps ofCounter(boolean mayWrap) {
        Spacing spacing = spacing();
        double[] totals = inOrder(spacing);
        double[] at = spacing.times();
        double[] rates = new double[totals.length - 1];
        Arrays.setAll(rates, row -> (totals[row + 1] - totals[row]) / (at[row + 1] - at[row]));
        double highest = Arrays.stream(rates).max().orElseThrow();
        for (int row = 0; row < rates.length; row++) {
            if (rates[row] < 0) {
                double seconds = at[row + 1] - at[row];
                double wrapped = rates[row] + WRAP / seconds;
                boolean wraps = mayWrap && totals[row] < WRAP && wrapped <= UNLIKELY * highest;
                rates[row] = wraps ? wrapped : totals[row + 1] / seconds;
                table.note("where the counter falls, it is taken to have "
                        + (wraps ? "wrapped at 32 bits" : "started again from 0"));
            }
        }
        return spread(at, rates, spacing.step());
    }

    private Spacing spacing() {
        return Spacing.of(Arrays.copyOf(times, rows));
    }

    private double[] inOrder(Spacing spacing) {
        if (full || spacing.times().length < 2) {
            throw table.empty("rates or a counter need rows at 2 to " + Bins.MAX_BINS + " different times");
        }
        double[] ordered = new double[spacing.times().length];
        Arrays.fill(ordered, Double.NaN);
        for (int row = 0; row < rows; row++) {
            int place = Arrays.binarySearch(spacing.times(), times[row]);
            if (!Double.isNaN(ordered[place]) && ordered[place] != values[row]) {
                throw table.error("it has both " + UserText.number(ordered[place]) + " and "
                        + UserText.number(values[row]) + " at one time; keep the rows of one interface");
            }
            ordered[place] = values[row];
        }
        return ordered;
    }

    /** Each rate holds from its time to the next. */
    private Steps spread(double[] at, double[] rates, double usualStep) {
        double span = at[rates.length] - at[0];
        double[] amounts = new double[checked(Math.max(1, Math.rint(span / usualStep)))];
        double step = span / amounts.length;
        int into = 0;
        for (int row = 0; row < rates.length; row++) {
            double from = at[row] - at[0];
            double to = at[row + 1] - at[0];
            if (to - from > 1.5 * usualStep) {
                table.note("where rows are missing, one rate is taken to hold for the whole gap");
            }
            for (; into < amounts.length - 1 && (into + 1) * step <= to; into++) {
                amounts[into] += rates[row] * ((into + 1) * step - from);
                from = (into + 1) * step;
            }
            amounts[into] += rates[row] * (to - from);
        }
        return new Steps(step, amounts);
    }

    private int checked(double steps) {
        if (!(steps <= Bins.MAX_BINS)) {
            throw table.error(
                    "it spans over " + Bins.MAX_BINS + " of its steps; look for a wrong time, or use a part of it");
        }
        return (int) steps;
    }
}

package dev.headroom.protocol.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A grid whose weights follow the link's rate. A class's cumulant at a point is the same at every rate; only the allowance for
 * their sum changes.
 *
 * @param logMeans for each class, ln of a call's mean rate
 * @param allowances for the columns of all rows, in order
 */
public record CumulantGrid(double[] logMeans, List<Row> rows, Allowances allowances) {
    /** The limit that {@link Budget} gives a budget of 1, so that weights round as those of the configured rule do. */
    private static final long LIMIT = 10_000_000_000L;

    /** What is added to a row's allowances. The order is part of the table format. */
    public enum Bonus {
        NONE,
        /** ln of the calls' mean rate. */
        LOG_MEAN,
        /** ln of the link's rate over {@link Allowances#topBps}. */
        LOG_SHARE
    }

    /**
     * One row of the grid.
     *
     * @param cumulants {@code [class][column]}
     * @param onlyWith the row holds anyway while this class has no call; or {@link #ALWAYS}
     */
    public record Row(float[][] cumulants, Bonus bonus, int onlyWith) {
        public static final int ALWAYS = -1;

        public Row {
            if (cumulants.length == 0
                    || onlyWith < ALWAYS
                    || onlyWith >= cumulants.length
                    || !Arrays.stream(cumulants)
                            .allMatch(ofClass -> ofClass.length == cumulants[0].length && arePositive(ofClass))) {
                throw new IllegalArgumentException("a row's cumulants are out of range");
            }
        }

        int columns() {
            return cumulants[0].length;
        }
    }

    public CumulantGrid {
        rows = List.copyOf(rows);
        if (rows.isEmpty()
                || rows.stream().anyMatch(row -> row.cumulants.length != logMeans.length || row.columns() == 0)
                || rows.stream().mapToInt(Row::columns).sum() != allowances.points()) {
            throw new IllegalArgumentException("a grid's cumulants do not match its allowances");
        }
    }

    static boolean arePositive(float[] values) {
        return IntStream.range(0, values.length).allMatch(at -> values[at] > 0);
    }

    List<Rule.Row> at(double bps) {
        double[] allowed = allowances.at(bps);
        double logShare = StrictMath.log(Math.min(1, bps / allowances.topBps()));
        List<Rule.Row> weighed = new ArrayList<>();
        int first = 0;
        for (Row row : rows) {
            weighed.add(weigh(row, Arrays.copyOfRange(allowed, first, first + row.columns()), logShare));
            first += row.columns();
        }
        return weighed;
    }

    /** A row that waits for a class has one more column, which holds while that class has no call. */
    private Rule.Row weigh(Row row, double[] allowed, double logShare) {
        long[] limits = new long[allowed.length + (row.onlyWith == Row.ALWAYS ? 0 : 1)];
        Arrays.fill(limits, 0, allowed.length, LIMIT);
        long[][] weights = new long[logMeans.length][limits.length];
        for (int classIndex = 0; classIndex < weights.length; classIndex++) {
            for (int column = 0; column < allowed.length; column++) {
                double cumulant = row.cumulants[classIndex][column];
                double most = switch (row.bonus) {
                    case NONE -> allowed[column];
                    case LOG_MEAN -> mostSum(cumulant, allowed[column] + logMeans[classIndex]);
                    case LOG_SHARE -> allowed[column] + logShare;
                };
                weights[classIndex][column] = cumulant < most ? (long) (cumulant / most * LIMIT) + 1 : LIMIT + 1;
            }
        }
        if (row.onlyWith != Row.ALWAYS) {
            weights[row.onlyWith][allowed.length] = 1;
        }
        return new Rule.Row(limits, weights);
    }

    /** At most the largest n · cumulant with n · cumulant − ln n ≤ allowance. */
    private static double mostSum(double cumulant, double allowance) {
        double level = allowance - Logs.above(cumulant);
        return level > 1 ? level + Logs.below(level + Logs.below(level)) : 0;
    }
}

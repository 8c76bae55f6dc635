package dev.headroom.protocol.table;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A test on the number of calls of each class on a link. Classes are numbered by their place in {@link
 * LinkTable#classIds}. A rule that holds for a mix holds for every smaller mix.
 */
public sealed interface Rule {
    /** The largest weight or limit. With at most 2^24 calls of a class, sums stay far inside a long. */
    long MAX_WEIGHT = 1L << 34;

    /** How many classes the rule was made for. */
    int classCount();

    /** Allocates nothing. */
    boolean holds(int[] calls);

    /** Whether a call of one class never takes more than one of the other. */
    boolean isLighter(int classIndex, int other);

    /** The most calls of one class, up to {@code maxCalls}, for which any of the rules holds while there is no other. */
    static int mostAlone(List<Rule> rules, int classIndex, int maxCalls) {
        int[] mix = new int[rules.get(0).classCount()];
        int fitting = 0;
        int tooMany = maxCalls + 1;
        while (tooMany - fitting > 1) {
            mix[classIndex] = Math.min(2 * fitting + 1, (fitting + tooMany) >>> 1);
            if (rules.stream().anyMatch(rule -> rule.holds(mix))) {
                fitting = mix[classIndex];
            } else {
                tooMany = mix[classIndex];
            }
        }
        return fitting;
    }

    /** Holds while all calls are of one class, and no more than that class's limit. */
    record Count(int[] limits) implements Rule {
        public Count {
            check(Arrays.stream(limits).allMatch(limit -> limit >= 0), "a call limit is negative");
        }

        @Override
        public int classCount() {
            return limits.length;
        }

        @Override
        public boolean holds(int[] calls) {
            int busy = 0;
            for (int classIndex = 0; classIndex < calls.length; classIndex++) {
                if (calls[classIndex] > limits[classIndex]) {
                    return false;
                }
                busy += calls[classIndex] == 0 ? 0 : 1;
            }
            return busy <= 1;
        }

        @Override
        public boolean isLighter(int classIndex, int other) {
            return limits[classIndex] >= limits[other];
        }
    }

    /**
     * A staircase over two sums of calls times weights. Holds when the sum across, rounded up to k steps, is on the
     * staircase, and the sum up is within {@code upLimits[k]}.
     */
    record Frontier(long[] acrossWeights, long[] upWeights, long step, long[] upLimits) implements Rule {
        public Frontier {
            checkWeights(acrossWeights, acrossWeights.length);
            checkWeights(upWeights, acrossWeights.length);
            checkWeights(upLimits, upLimits.length);
            check(step > 0 && step <= MAX_WEIGHT && upLimits.length > 0, "a frontier has no step");
            check(
                    IntStream.range(1, upLimits.length).allMatch(at -> upLimits[at] <= upLimits[at - 1]),
                    "a frontier rises");
        }

        /** For two classes: the most calls of one, for each number of calls of the class {@code across}. */
        public static Frontier ofCalls(int across, long[] limits) {
            return new Frontier(new long[] {1L - across, across}, new long[] {across, 1L - across}, 1, limits);
        }

        @Override
        public int classCount() {
            return acrossWeights.length;
        }

        @Override
        public boolean holds(int[] calls) {
            long steps = (sum(calls, acrossWeights) + step - 1) / step;
            return steps < upLimits.length && sum(calls, upWeights) <= upLimits[(int) steps];
        }

        @Override
        public boolean isLighter(int classIndex, int other) {
            return acrossWeights[classIndex] <= acrossWeights[other] && upWeights[classIndex] <= upWeights[other];
        }
    }

    /** Holds when every row has a column where the sum of calls times weights is within the limit. */
    record Grid(List<Row> rows) implements Rule {
        public Grid {
            rows = List.copyOf(rows);
            check(!rows.isEmpty(), "a grid has no row");
            int classes = rows.get(0).weights().length;
            check(rows.stream().allMatch(row -> row.weights().length == classes), "a grid's rows differ in classes");
        }

        @Override
        public int classCount() {
            return rows.get(0).weights().length;
        }

        @Override
        public boolean holds(int[] calls) {
            for (int row = 0; row < rows.size(); row++) {
                if (rows.get(row).firstHolding(calls) == Row.NONE) {
                    return false;
                }
            }
            return true;
        }

        @Override
        public boolean isLighter(int classIndex, int other) {
            for (int row = 0; row < rows.size(); row++) {
                long[][] weights = rows.get(row).weights();
                for (int column = 0; column < weights[other].length; column++) {
                    if (weights[classIndex][column] > weights[other][column]) {
                        return false;
                    }
                }
            }
            return true;
        }
    }

    /** One row of a grid: {@code limits[column]} and {@code weights[class][column]}. */
    record Row(long[] limits, long[][] weights) {
        public static final int NONE = -1;

        public Row {
            check(limits.length > 0, "a row has no column");
            checkWeights(limits, limits.length);
            for (long[] ofClass : weights) {
                checkWeights(ofClass, limits.length);
            }
        }

        /** A column's limit less its sum. */
        public long slack(int column, int[] calls) {
            long left = limits[column];
            for (int classIndex = 0; classIndex < calls.length; classIndex++) {
                left -= calls[classIndex] * weights[classIndex][column];
            }
            return left;
        }

        /** The first column whose sum is within its limit, or {@link #NONE}. */
        public int firstHolding(int[] calls) {
            for (int column = 0; column < limits.length; column++) {
                if (slack(column, calls) >= 0) {
                    return column;
                }
            }
            return NONE;
        }
    }

    private static long sum(int[] calls, long[] weights) {
        long sum = 0;
        for (int classIndex = 0; classIndex < calls.length; classIndex++) {
            sum += calls[classIndex] * weights[classIndex];
        }
        return sum;
    }

    private static void checkWeights(long[] weights, int length) {
        check(weights.length == length, "a list of weights has the wrong length");
        for (long weight : weights) {
            check(weight >= 0 && weight <= MAX_WEIGHT, "a weight is out of range");
        }
    }

    private static void check(boolean condition, String problem) {
        if (!condition) {
            throw new IllegalArgumentException(problem);
        }
    }
}

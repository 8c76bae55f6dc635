package dev.headroom.protocol.table;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToLongFunction;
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

    /** The plain meaning of the rule. The engine gets the same answers from running sums. */
    boolean holds(int[] calls);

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
            int total = Arrays.stream(calls).sum();
            return IntStream.range(0, calls.length).anyMatch(slot -> calls[slot] == total && total <= limits[slot]);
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

        @Override
        public int classCount() {
            return acrossWeights.length;
        }

        @Override
        public boolean holds(int[] calls) {
            long steps = (sum(calls, slot -> acrossWeights[slot]) + step - 1) / step;
            return steps < upLimits.length && sum(calls, slot -> upWeights[slot]) <= upLimits[(int) steps];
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
            return rows.stream()
                    .allMatch(row -> IntStream.range(0, row.limits.length)
                            .anyMatch(column -> sum(calls, slot -> row.weights[slot][column]) <= row.limits[column]));
        }
    }

    /** One row of a grid: {@code limits[column]} and {@code weights[class][column]}. */
    record Row(long[] limits, long[][] weights) {
        public Row {
            check(limits.length > 0, "a row has no column");
            checkWeights(limits, limits.length);
            for (long[] ofClass : weights) {
                checkWeights(ofClass, limits.length);
            }
        }
    }

    private static long sum(int[] calls, IntToLongFunction weight) {
        return IntStream.range(0, calls.length)
                .mapToLong(slot -> calls[slot] * weight.applyAsLong(slot))
                .sum();
    }

    private static void checkWeights(long[] weights, int length) {
        check(weights.length == length, "a list of weights has the wrong length");
        check(Arrays.stream(weights).allMatch(w -> w >= 0 && w <= MAX_WEIGHT), "a weight is out of range");
    }

    private static void check(boolean condition, String problem) {
        if (!condition) {
            throw new IllegalArgumentException(problem);
        }
    }
}

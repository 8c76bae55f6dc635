package dev.headroom.controller.engine;

import dev.headroom.controller.TestTables;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.Tables;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Random rules over three classes, and their meaning written out the slow way. */
final class RandomRules {
    static final int CLASSES = 3;

    private RandomRules() {}

    static Tables tables(SplittableRandom random) {
        return tables(random, 1);
    }

    /** With limits that are {@code size} times as high. */
    static Tables tables(SplittableRandom random, int size) {
        List<Rule.Row> rows = Stream.generate(() -> row(random, size))
                .limit(random.nextInt(1, 12))
                .toList();
        return TestTables.oneLink(
                "link",
                List.of("a", "b", "c"),
                new Rule.Count(random.ints(CLASSES, 0, 60 * size).toArray()),
                new Rule.Grid(rows),
                new Rule.Frontier(
                        random.longs(CLASSES, 0, 30).toArray(),
                        random.longs(CLASSES, 1, 30).toArray(),
                        50L * size,
                        LongStream.of(400, 400, 250, 90, 0)
                                .map(limit -> limit * size)
                                .toArray()));
    }

    static boolean allow(Tables tables, int[] calls) {
        return tables.tableOf(0).rules().stream().anyMatch(rule -> holds(rule, calls));
    }

    private static boolean holds(Rule rule, int[] calls) {
        if (rule instanceof Rule.Count count) {
            return IntStream.range(0, CLASSES)
                    .anyMatch(only -> calls[only] == IntStream.of(calls).sum() && calls[only] <= count.limits()[only]);
        }
        if (rule instanceof Rule.Frontier frontier) {
            return IntStream.range(0, frontier.upLimits().length)
                    .anyMatch(steps -> sum(calls, frontier.acrossWeights()) <= steps * frontier.step()
                            && sum(calls, frontier.upWeights()) <= frontier.upLimits()[steps]);
        }
        return ((Rule.Grid) rule)
                .rows().stream()
                        .allMatch(row -> IntStream.range(0, row.limits().length)
                                .anyMatch(column -> IntStream.range(0, CLASSES)
                                                .mapToLong(classIndex ->
                                                        calls[classIndex] * row.weights()[classIndex][column])
                                                .sum()
                                        <= row.limits()[column]));
    }

    private static Rule.Row row(SplittableRandom random, int size) {
        int columns = random.nextInt(1, 10);
        return new Rule.Row(
                random.longs(columns, 500L * size, 2000L * size).toArray(),
                Stream.generate(() -> random.longs(columns, 0, 100).toArray())
                        .limit(CLASSES)
                        .toArray(long[][]::new));
    }

    private static long sum(int[] calls, long[] weights) {
        return IntStream.range(0, CLASSES)
                .mapToLong(classIndex -> calls[classIndex] * weights[classIndex])
                .sum();
    }
}

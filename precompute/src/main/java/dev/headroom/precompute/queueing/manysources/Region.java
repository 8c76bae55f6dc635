package dev.headroom.precompute.queueing.manysources;

import dev.headroom.protocol.Limits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A set of mixes: those that fit some column of every row. A column gives, for each class, the number of calls that
 * fills it alone, and classes share it linearly.
 */
public record Region(List<List<double[]>> rows) {
    /** The most calls of one class alone, not rounded. */
    public double callsAlone(int classIndex) {
        return rows.stream()
                .mapToDouble(row -> row.stream()
                        .mapToDouble(column -> column[classIndex])
                        .max()
                        .orElse(0))
                .min()
                .orElseThrow();
    }

    /** The largest multiple of a mix that the region holds. */
    public double reach(double[] mix) {
        return rows.stream()
                .mapToDouble(row -> row.stream()
                        .mapToDouble(column -> 1 / filled(column, mix))
                        .max()
                        .orElse(0))
                .min()
                .orElseThrow();
    }

    /** How many more calls of a class fit beside a mix. */
    public int room(int[] mix, int classIndex) {
        double[] calls = Arrays.stream(mix).asDoubleStream().toArray();
        double room = rows.stream()
                .mapToDouble(row -> row.stream()
                        .filter(column -> column[classIndex] > 0)
                        .mapToDouble(column -> (1 - filled(column, calls)) * column[classIndex])
                        .max()
                        .orElse(0))
                .min()
                .orElseThrow();
        return (int) Math.max(0, Math.min(Limits.MAX_CALLS - mix[classIndex], room));
    }

    private static double filled(double[] column, double[] mix) {
        double filled = 0;
        for (int classIndex = 0; classIndex < mix.length; classIndex++) {
            filled += mix[classIndex] == 0 ? 0 : mix[classIndex] / column[classIndex];
        }
        return filled;
    }

    /** The mixes that are in both regions. */
    public Region and(Region other) {
        return new Region(Stream.concat(rows.stream(), other.rows.stream()).toList());
    }

    /** These mixes, and all that have no call of one class. */
    Region orWithout(int classIndex) {
        double[] absent = new double[rows.get(0).get(0).length];
        Arrays.fill(absent, Double.POSITIVE_INFINITY);
        absent[classIndex] = 0;
        return new Region(rows.stream()
                .map(row -> Stream.concat(Stream.of(absent), row.stream()).toList())
                .toList());
    }

    /** The same set, without the columns and rows that others make needless. */
    public Region pruned() {
        return new Region(withoutNeedless(lean(), Region::implies));
    }

    /** For each row, the places of the columns that no other makes needless; and the places of the rows that are needed. */
    record Needed(List<int[]> columns, int[] rows) {}

    Needed needed() {
        List<List<double[]>> lean = lean();
        return new Needed(
                IntStream.range(0, rows.size())
                        .mapToObj(row -> lean.get(row).stream()
                                .filter(column -> Arrays.stream(column).anyMatch(calls -> calls >= 1))
                                .mapToInt(rows.get(row)::indexOf)
                                .toArray())
                        .toList(),
                withoutNeedless(lean, Region::implies).stream()
                        .mapToInt(lean::indexOf)
                        .toArray());
    }

    private List<List<double[]>> lean() {
        return rows.stream().map(row -> withoutNeedless(row, Region::contains)).toList();
    }

    private static boolean contains(double[] outer, double[] inner) {
        for (int classIndex = 0; classIndex < outer.length; classIndex++) {
            if (outer[classIndex] < inner[classIndex]) {
                return false;
            }
        }
        return true;
    }

    private static boolean implies(List<double[]> strict, List<double[]> loose) {
        return strict.stream().allMatch(inner -> loose.stream().anyMatch(outer -> contains(outer, inner)));
    }

    private static <T> List<T> withoutNeedless(List<T> items, BiPredicate<T, T> replaces) {
        List<T> kept = new ArrayList<>();
        for (T item : items) {
            if (kept.stream().noneMatch(other -> replaces.test(other, item))) {
                kept.removeIf(other -> replaces.test(item, other));
                kept.add(item);
            }
        }
        return kept;
    }
}

package dev.headroom.precompute.tables.calibration;

import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.manysources.Region;
import dev.headroom.protocol.table.Rule;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** For a small link of two classes: the sampled limit of one for each number of calls of the other, and the work that took. */
public record Staircase(int across, long[] limits, double work) {
    public static final int MOST_STEPS = 100;

    /** {@code soloLimits} are the ends of the staircase, and every mix in {@code safe} is known to fit. */
    public static Staircase of(ManySources model, int[] soloLimits, Region safe, double work) {
        int across = soloLimits[0] <= soloLimits[1] ? 0 : 1;
        int up = 1 - across;
        List<SampledLimit> steps = IntStream.rangeClosed(0, soloLimits[across])
                .parallel()
                .mapToObj(calls -> {
                    int[] mix = new int[2];
                    mix[across] = calls;
                    int known = Math.min(soloLimits[up], safe.room(mix, up));
                    return calls == 0
                            ? new SampledLimit(soloLimits[up], 0)
                            : SampledLimit.beside(model, mix, up, known, soloLimits[up], work / soloLimits[across]);
                })
                .toList();
        long[] limits = steps.stream().mapToLong(SampledLimit::calls).toArray();
        for (int step = 1; step < limits.length; step++) {
            limits[step] = Math.min(limits[step], limits[step - 1]);
        }
        return new Staircase(
                across, limits, steps.stream().mapToDouble(SampledLimit::work).sum());
    }

    public Rule rule() {
        return Rule.Frontier.ofCalls(across, limits);
    }

    /** The same rule as the rows of a grid: a mix has fewer calls across than a step, or is within that step's limit. */
    public List<Rule.Row> rows() {
        List<Rule.Row> rows = new ArrayList<>(List.of(new Rule.Row(new long[] {limits[0]}, weights(1 - across))));
        rows.add(new Rule.Row(new long[] {limits.length - 1L}, weights(across)));
        for (int step = 1; step < limits.length; step++) {
            rows.add(new Rule.Row(new long[] {step - 1L, limits[step]}, weights(across, 1 - across)));
        }
        return rows;
    }

    /** Columns that each count the calls of one class. */
    private static long[][] weights(int... classes) {
        long[][] weights = new long[2][classes.length];
        for (int column = 0; column < classes.length; column++) {
            weights[classes[column]][column] = 1;
        }
        return weights;
    }
}

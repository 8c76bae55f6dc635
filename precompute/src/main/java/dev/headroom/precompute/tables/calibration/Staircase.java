package dev.headroom.precompute.tables.calibration;

import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.manysources.Region;
import dev.headroom.protocol.table.Rule;
import java.util.stream.IntStream;

/** For a small link of two classes: the sampled limit of one for each number of calls of the other. */
public final class Staircase {
    public static final int MOST_STEPS = 100;

    private Staircase() {}

    /** {@code soloLimits} are the ends of the staircase, and every mix in {@code safe} is known to fit. */
    public static Rule of(ManySources model, int[] soloLimits, Region safe, double work) {
        int across = soloLimits[0] <= soloLimits[1] ? 0 : 1;
        int up = 1 - across;
        long[] limits = IntStream.rangeClosed(0, soloLimits[across])
                .parallel()
                .mapToLong(calls -> {
                    int[] mix = new int[2];
                    mix[across] = calls;
                    int known = Math.min(soloLimits[up], safe.room(mix, up));
                    return calls == 0
                            ? soloLimits[up]
                            : SampledLimit.beside(model, mix, up, known, soloLimits[up], work / soloLimits[across]);
                })
                .toArray();
        for (int step = 1; step < limits.length; step++) {
            limits[step] = Math.min(limits[step], limits[step - 1]);
        }
        return new Rule.Frontier(new long[] {1L - across, across}, new long[] {1L - up, up}, 1, limits);
    }
}

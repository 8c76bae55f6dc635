package dev.headroom.harness.sources;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A rate that goes through the same steps for ever. Step i ends at {@code ends[i]} into the cycle. */
record Cycle(double[] ends, double[] ratesBps) {
    record Step(double seconds, double bps) {}

    /** Leaves out the steps that take no time. */
    static Cycle of(List<Step> all) {
        List<Step> steps = all.stream().filter(step -> step.seconds > 0).toList();
        double[] ends = steps.stream().mapToDouble(Step::seconds).toArray();
        Arrays.parallelPrefix(ends, Double::sum);
        return new Cycle(ends, steps.stream().mapToDouble(Step::bps).toArray());
    }

    Cycle reversed() {
        int last = ends.length - 1;
        return new Cycle(
                IntStream.rangeClosed(0, last)
                        .mapToDouble(step -> period() - start(last - step))
                        .toArray(),
                IntStream.rangeClosed(0, last)
                        .mapToDouble(step -> ratesBps[last - step])
                        .toArray());
    }

    /** The step that a time within the cycle is in. */
    int stepAt(double offset) {
        int step = 0;
        while (step < ends.length - 1 && offset >= ends[step]) {
            step++;
        }
        return step;
    }

    double rateBpsAt(double offset) {
        return ratesBps[stepAt(offset)];
    }

    double period() {
        return ends[ends.length - 1];
    }

    DoubleStream stepStarts() {
        return IntStream.range(0, ends.length).mapToDouble(this::start);
    }

    /** From the start of a cycle. */
    double bitsUpTo(double seconds) {
        double rounds = Math.floor(seconds / period());
        double rest = seconds - rounds * period();
        double bits = 0;
        for (int step = 0; step < ends.length; step++) {
            double length = ends[step] - start(step);
            bits += ratesBps[step] * (rounds * length + Math.max(0, Math.min(length, rest - start(step))));
        }
        return bits;
    }

    double start(int step) {
        return step == 0 ? 0 : ends[step - 1];
    }
}

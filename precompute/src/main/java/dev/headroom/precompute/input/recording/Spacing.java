package dev.headroom.precompute.input.recording;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * How a set of times is spaced.
 *
 * @param times sorted, each once
 * @param step the median distance between neighbours; 0 if there is only one
 * @param repeats whether some time came more than once
 */
record Spacing(double[] times, double step, boolean repeats) {
    /** From this step on, times are taken to come from a poller, which is never exact. */
    static final double POLLED_SECONDS = 0.5;

    static Spacing of(double[] any) {
        double[] times = any.clone();
        Arrays.sort(times);
        int count = 0;
        for (double time : times) {
            if (count == 0 || time > times[count - 1]) {
                times[count++] = time;
            }
        }
        double[] distinct = Arrays.copyOf(times, count);
        double step = IntStream.range(1, count)
                .mapToDouble(at -> distinct[at] - distinct[at - 1])
                .sorted()
                .skip(Math.max(0, count - 2) / 2)
                .findFirst()
                .orElse(0);
        return new Spacing(distinct, step, count < any.length);
    }

    double span() {
        return times[times.length - 1] - times[0];
    }

    /** Whether the times lie on a grid but for rounding, which those of real packets do not. Some may be missing. */
    boolean isEven() {
        if (times.length < 3) {
            return false;
        }
        double noise = 2e-6 + 4 * Math.ulp(times[times.length - 1]);
        boolean wholeMillis =
                Arrays.stream(times).allMatch(time -> Math.abs(time - Math.rint(time * 1e3) / 1e3) < noise);
        double slack = step >= POLLED_SECONDS ? step / 5 : Math.min(step / 10, noise + (wholeMillis ? 1e-3 : 0));
        return step < Bins.DEFAULT_SECONDS - noise
                ? !repeats && share(slack, 1) >= 0.95
                : share(slack, Integer.MAX_VALUE) >= 0.9 && share(slack, 1) > 0.5;
    }

    /** Whether they could be the times at which frames of a fixed rate were sent. */
    boolean isRoughlyEven() {
        return times.length > 1 && share(step / 4, 1) >= 0.75;
    }

    /** The share of the distances that are 1 to {@code mostSteps} steps, give or take the slack for each. */
    private double share(double slack, int mostSteps) {
        return (double) IntStream.range(1, times.length)
                        .filter(at -> {
                            double distance = times[at] - times[at - 1];
                            double steps = Math.max(1, Math.min(mostSteps, Math.rint(distance / step)));
                            return Math.abs(distance - steps * step) <= Math.min(step / 4, steps * slack);
                        })
                        .count()
                / (times.length - 1);
    }
}

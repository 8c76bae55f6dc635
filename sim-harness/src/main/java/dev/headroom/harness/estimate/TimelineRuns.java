package dev.headroom.harness.estimate;

import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.simulation.Measure;
import dev.headroom.harness.simulation.Multiplexer;
import dev.headroom.harness.simulation.Simulator;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/**
 * Plain simulation, in runs that follow calls as they came and went. Each covers the whole timeline where the budget allows enough such
 * runs, and else a stretch of it at random, so that every moment is equally likely to be watched.
 */
final class TimelineRuns implements Experiment {
    private static final int LEAST_RUNS = 64;
    private static final double STRETCH_COST_SECONDS = 1e-3;
    private static final double CHANGE_COST_SECONDS = 60e-9;

    /** Starting a run, or one call in it, costs about this much. */
    private static final double RUN_COST_SECONDS = 2e-6;

    private static final double CALL_COST_SECONDS = 10e-9;

    /** A stretch lasts this many warm-up times, so that little is spent on warming up. */
    private static final int WATCHED_WARM_UPS = 10;

    /** The clock is looked at about this often. */
    private static final double SLICE_SECONDS = 0.05;

    private final Simulator simulator;
    private final double costPerSecond;
    private final Timeline timeline;
    private final double warmUpSeconds;
    private final double watchSeconds;

    TimelineRuns(Simulator simulator, Timeline timeline, double budgetSeconds) {
        this.simulator = simulator;
        costPerSecond = simulator.costSeconds(timeline.fullest());
        this.timeline = timeline;
        double warmUp = simulator.warmUpSeconds(timeline.fullest());
        double stretch =
                Math.max(WATCHED_WARM_UPS * warmUp, costPerSecond == 0 ? 1 : STRETCH_COST_SECONDS / costPerSecond);
        boolean whole = stretch >= timeline.seconds() || LEAST_RUNS * costOf(timeline.seconds()) <= budgetSeconds;
        warmUpSeconds = whole ? 0 : warmUp;
        watchSeconds = whole ? timeline.seconds() : stretch;
    }

    @Override
    public List<Measure> measures() {
        return simulator.measures();
    }

    @Override
    public double overflowSize(int measure) {
        return simulator.overflowSize(timeline.mostCalls(), measure);
    }

    @Override
    public double costSeconds() {
        return costOf(warmUpSeconds + watchSeconds)
                + CHANGE_COST_SECONDS * timeline.changes() * watchSeconds / timeline.seconds();
    }

    @Override
    public void run(SplittableRandom random, Tally tally, BooleanSupplier late) {
        double start = watchSeconds == timeline.seconds() ? 0 : random.nextDouble(-watchSeconds, timeline.seconds());
        double end = Math.min(timeline.seconds(), start + watchSeconds);
        double now = Math.max(0, start);
        int change = timeline.firstAfter(now);
        Multiplexer multiplexer = simulator.start(random);
        int[] mix = timeline.mixBefore(change);
        for (int classIndex = 0; classIndex < mix.length; classIndex++) {
            multiplexer.setCalls(classIndex, mix[classIndex]);
        }
        advance(multiplexer, Math.min(now, warmUpSeconds), new Tally(measures().size()), late);
        for (; change < timeline.changes() && timeline.time(change) < end; change++) {
            advance(multiplexer, timeline.time(change) - now, tally, late);
            now = timeline.time(change);
            multiplexer.setCalls(timeline.classIndex(change), timeline.count(change));
        }
        advance(multiplexer, end - now, tally, late);
    }

    /** The cost of a run that simulates this long in all. */
    private double costOf(double seconds) {
        return RUN_COST_SECONDS
                + CALL_COST_SECONDS
                        * Arrays.stream(timeline.fullest()).asLongStream().sum()
                + seconds * costPerSecond;
    }

    private void advance(Multiplexer multiplexer, double seconds, Tally tally, BooleanSupplier late) {
        double slice = SLICE_SECONDS / costPerSecond;
        double left = seconds;
        for (; left > slice; left -= slice) {
            if (late.getAsBoolean()) {
                return;
            }
            multiplexer.advance(slice, tally);
        }
        multiplexer.advance(left, tally);
    }
}

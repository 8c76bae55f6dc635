package dev.headroom.harness.estimate;

import dev.headroom.harness.simulation.Multiplexer;
import dev.headroom.harness.simulation.Simulator;
import dev.headroom.harness.simulation.Tally;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/**
 * Runs that follow calls as they came and went. Each covers the whole timeline where the budget allows enough such
 * runs, and else a stretch of it at random, so that every moment is equally likely to be watched.
 */
final class TimelineRuns extends PlainRuns {
    private static final int LEAST_RUNS = 64;
    private static final double STRETCH_COST_SECONDS = 1e-3;
    private static final double CHANGE_COST_SECONDS = 60e-9;

    private final Timeline timeline;
    private final double warmUpSeconds;
    private final double watchSeconds;

    TimelineRuns(Simulator simulator, Timeline timeline, double budgetSeconds) {
        super(simulator, timeline.fullest());
        this.timeline = timeline;
        double warmUp = simulator.warmUpSeconds(timeline.fullest());
        double stretch =
                Math.max(simulator.watchedWarmUps(timeline.fullest()) * warmUp, secondsFor(STRETCH_COST_SECONDS));
        boolean whole = stretch >= timeline.seconds() || LEAST_RUNS * costOf(timeline.seconds()) <= budgetSeconds;
        warmUpSeconds = whole ? 0 : warmUp;
        watchSeconds = whole ? timeline.seconds() : stretch;
    }

    @Override
    public double overflowSize(int measure) {
        return overflowSize(timeline.mostCalls(), measure);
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
        Multiplexer multiplexer = warmedUp(timeline.mixBefore(change), Math.min(now, warmUpSeconds), random, late);
        for (; change < timeline.changes() && timeline.time(change) < end; change++) {
            advance(multiplexer, timeline.time(change) - now, tally, late);
            now = timeline.time(change);
            multiplexer.setCalls(timeline.slot(change), timeline.count(change));
        }
        advance(multiplexer, end - now, tally, late);
    }
}

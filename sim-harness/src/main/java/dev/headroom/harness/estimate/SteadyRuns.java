package dev.headroom.harness.estimate;

import dev.headroom.harness.simulation.Simulator;
import dev.headroom.harness.simulation.Tally;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/** Runs of one fixed mix. They are many and short, since a trace's calls keep their offsets for a whole run. */
final class SteadyRuns extends PlainRuns {
    private static final double LEAST_COST_SECONDS = 20e-6;

    private final int[] mix;
    private final double warmUpSeconds;
    private final double watchSeconds;

    SteadyRuns(Simulator simulator, int[] mix) {
        super(simulator, mix);
        this.mix = mix;
        warmUpSeconds = simulator.warmUpSeconds(mix);
        watchSeconds = Math.max(simulator.watchedWarmUps(mix) * warmUpSeconds, secondsFor(LEAST_COST_SECONDS));
    }

    @Override
    public double costSeconds() {
        return costOf(warmUpSeconds + watchSeconds);
    }

    @Override
    public void run(SplittableRandom random, Tally tally, BooleanSupplier late) {
        advance(warmedUp(mix, warmUpSeconds, random, late), watchSeconds, tally, late);
    }
}

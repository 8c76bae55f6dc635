package dev.headroom.harness.estimate;

import dev.headroom.harness.simulation.Measure;
import dev.headroom.harness.simulation.Multiplexer;
import dev.headroom.harness.simulation.Simulator;
import dev.headroom.harness.simulation.Tally;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/** Plain simulation: each run warms a fresh buffer up, then watches it. */
abstract class PlainRuns implements Experiment {

    /** Starting a run, or one call in it, costs about this much. */
    private static final double RUN_COST_SECONDS = 2e-6;

    private static final double CALL_COST_SECONDS = 10e-9;

    /** The clock is looked at about this often. */
    private static final double SLICE_SECONDS = 0.05;

    private final Simulator simulator;
    private final int[] heaviestMix;
    private final double costPerSecond;

    PlainRuns(Simulator simulator, int[] heaviestMix) {
        this.simulator = simulator;
        this.heaviestMix = heaviestMix;
        costPerSecond = simulator.costSeconds(heaviestMix);
    }

    @Override
    public List<Measure> measures() {
        return simulator.measures();
    }

    @Override
    public double overflowSize(int measure) {
        return overflowSize(heaviestMix, measure);
    }

    double overflowSize(int[] mix, int measure) {
        return simulator.overflowSize(mix, measure);
    }

    /** The cost of a run that simulates this long in all. */
    double costOf(double seconds) {
        return RUN_COST_SECONDS
                + CALL_COST_SECONDS * Arrays.stream(heaviestMix).asLongStream().sum()
                + seconds * costPerSecond;
    }

    /** How long a stretch this much processor time buys; a second where simulating is free. */
    double secondsFor(double costSeconds) {
        return costPerSecond == 0 ? 1 : costSeconds / costPerSecond;
    }

    Multiplexer warmedUp(int[] mix, double warmUpSeconds, SplittableRandom random, BooleanSupplier late) {
        Multiplexer multiplexer = simulator.start(random);
        for (int slot = 0; slot < mix.length; slot++) {
            multiplexer.setCalls(slot, mix[slot]);
        }
        advance(multiplexer, warmUpSeconds, new Tally(measures().size()), late);
        return multiplexer;
    }

    void advance(Multiplexer multiplexer, double seconds, Tally tally, BooleanSupplier late) {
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

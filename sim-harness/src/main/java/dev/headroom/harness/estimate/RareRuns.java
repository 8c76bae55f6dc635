package dev.headroom.harness.estimate;

import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.rare.LossSampler;
import dev.headroom.harness.simulation.Measure;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/** Importance sampling of one fixed mix; a run is one draw. */
final class RareRuns implements Experiment {
    private static final int PILOT_RUNS = 200;
    static final double PILOT_SECONDS = 0.05;

    private final List<Measure> measures;
    private final LossSampler sampler;
    private final double costSeconds;

    /** A few runs, of up to {@code pilotSeconds} in all, find out what one costs. */
    RareRuns(List<Measure> measures, LossSampler sampler, double pilotSeconds) {
        this.measures = measures;
        this.sampler = sampler;
        SplittableRandom random = new SplittableRandom(0);
        double spent = 0;
        int runs = 0;
        for (; runs < PILOT_RUNS && spent < pilotSeconds; runs++) {
            // A long pilot run is stopped by a count. A time limit would make the result depend on the machine.
            AtomicInteger looks = new AtomicInteger();
            spent += sampler.draw(random, new Tally(measures.size()), () -> looks.incrementAndGet() > PILOT_RUNS);
        }
        costSeconds = spent / runs;
    }

    @Override
    public List<Measure> measures() {
        return measures;
    }

    @Override
    public double costSeconds() {
        return costSeconds;
    }

    @Override
    public double overflowSize(int measure) {
        return sampler.overflowSize(measure);
    }

    @Override
    public boolean seesAnyLoss() {
        return true;
    }

    @Override
    public void run(SplittableRandom random, Tally tally, BooleanSupplier late) {
        sampler.draw(random, tally, late);
    }
}

package dev.headroom.harness.estimate;

import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.simulation.Measure;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/** A way to make independent runs, whose total lost over total offered tends to the loss ratio. */
interface Experiment {
    List<Measure> measures();

    /** Roughly the processor time of one run. */
    double costSeconds();

    /** See {@link Simulator#overflowSize}. */
    double overflowSize(int measure);

    /** Whether any loss, however small, can be measured by going on for a while. */
    default boolean seesAnyLoss() {
        return false;
    }

    /** One run. It may stop early once {@code late} is true, and is then discarded. */
    void run(SplittableRandom random, Tally tally, BooleanSupplier late);
}

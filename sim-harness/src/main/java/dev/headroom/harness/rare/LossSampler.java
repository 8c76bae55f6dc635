package dev.headroom.harness.rare;

import dev.headroom.harness.queue.Tally;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/** Draws one mix's steady rate of loss in a way that sees it however rare it is. Several threads may draw at once. */
public interface LossSampler {
    /**
     * Adds one independent draw to the tally. For each of the simulator's measures that is what the mix offers in a
     * second, exactly, and an unbiased estimate of what it loses in a second. Returns roughly the processor time taken,
     * in seconds, from counts and not from a clock. It may stop early once {@code late} is true, and is then discarded.
     */
    double draw(SplittableRandom random, Tally tally, BooleanSupplier late);

    /**
     * The loss that is assumed for one overflowing draw, until enough have been seen; 0 if the mix offers the measure
     * nothing.
     */
    double overflowSize(int measure);
}

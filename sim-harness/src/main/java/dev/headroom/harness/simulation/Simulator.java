package dev.headroom.harness.simulation;

import dev.headroom.precompute.config.Link;
import java.util.List;
import java.util.SplittableRandom;

/** Simulates one link. A mix gives the number of calls of each of the link's classes, in order. */
public interface Simulator {
    /** The simulator for the link's own traffic model. */
    static Simulator of(Link link) {
        return new FluidSimulator(link);
    }

    List<Measure> measures();

    Multiplexer start(SplittableRandom random);

    /** Whether the mix cannot lose anything, whatever its calls do. */
    boolean isLossless(int[] mix);

    /** How long the buffer takes to forget that it started empty. */
    double warmUpSeconds(int[] mix);

    /** Roughly the processor time for one simulated second. It shapes the runs, and no result rests on it. */
    double costSeconds(int[] mix);

    /** What one overflow is taken to lose, in the measure's unit, while too few have been seen to know better. */
    double overflowSize(int[] mix, int measure);
}

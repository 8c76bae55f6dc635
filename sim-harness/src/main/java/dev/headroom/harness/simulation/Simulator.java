package dev.headroom.harness.simulation;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import java.util.List;
import java.util.SplittableRandom;

/** Simulates one link. A mix gives the number of calls of each of the link's classes, in order. */
public interface Simulator {
    /** Near full load a queue wanders rather than drains. This share of the capacity bounds the time that takes. */
    double LEAST_DRIFT = 0.002;

    /** The simulator of the queue that the link's method assumes. */
    static Simulator of(Link link, int[] mix, Level level) {
        if (link.method() instanceof Method.Pbs pbs) {
            return new SharingSimulator(link, pbs);
        }
        if (link.method() instanceof Method.Batch batch) {
            return new BatchSimulator(link, batch);
        }
        if (link.method() instanceof Method.Cluster cluster) {
            return new ClusterSimulator(link, cluster);
        }
        if (link.method() instanceof Method.Martingale) {
            return new SlottedSimulator(link);
        }
        return level.isCells(link, mix) ? new CellSimulator(link) : new FluidSimulator(link);
    }

    /** Whether this is the plain fluid buffer, for which there is importance sampling. */
    default boolean isFluid() {
        return getClass() == FluidSimulator.class;
    }

    /** A run watches for this many warm-up times, so that little is spent on warming up. */
    default double watchedWarmUps(int[] mix) {
        return 10;
    }

    List<Measure> measures();

    Multiplexer start(SplittableRandom random);

    /** Whether the mix cannot lose anything, whatever its calls do. */
    boolean isLossless(int[] mix);

    /** How long the buffer takes to forget that it started empty. */
    double warmUpSeconds(int[] mix);

    /** Roughly the processor time for one simulated second. It shapes the runs, and no result rests on it. */
    double costSeconds(int[] mix);

    /** What one overflow is taken to lose, in the measure's unit, while too few have been seen to know better; 0 if the mix offers the measure nothing. */
    double overflowSize(int[] mix, int measure);
}

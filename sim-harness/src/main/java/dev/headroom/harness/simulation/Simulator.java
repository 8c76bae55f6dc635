package dev.headroom.harness.simulation;

import dev.headroom.harness.rare.LossSampler;
import dev.headroom.harness.sources.Attack;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/** Simulates one link. A mix gives the number of calls of each of the link's classes, in order. */
public interface Simulator {
    /**
     * Near full load a queue drains very slowly. Warm-up times assume a spare capacity of at least this share, to stay
     * finite.
     */
    double LEAST_DRIFT = 0.002;

    /** The simulator of the queue that the link's method assumes, for mixes like this one. */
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
        return level.isPackets(link, mix) ? new PacketLevelSimulator(link) : new FluidSimulator(link, false);
    }

    List<Measure> measures();

    /** This link under each choice of a mix's policed calls that may lose most, the likeliest first. */
    default List<Simulator> attacks(int[] mix) {
        return List.of(this);
    }

    /** What the calls of a class send, if they are free to choose. */
    default Optional<Attack> attack(int classIndex) {
        return Optional.empty();
    }

    /** A run forwards in time, which follows calls as they come and go, and sees losses down to about 1e-6. */
    Multiplexer start(SplittableRandom random);

    /** Draws of one mix's steady loss, however small. The mix must have calls. */
    LossSampler sampler(int[] mix);

    /** Roughly the processor time for making a sampler. */
    default double samplerCostSeconds(int[] mix) {
        return 2e-3;
    }

    /** Whether the mix cannot lose anything, whatever its calls do. */
    boolean isLossless(int[] mix);

    /** How long the buffer takes to forget that it started empty. */
    double warmUpSeconds(int[] mix);

    /** Roughly the processor time for one simulated second. It shapes the runs, and no result rests on it. */
    double costSeconds(int[] mix);

    /** What one overflow is taken to lose, in the measure's unit, while too few have been seen to know better; 0 if the mix offers the measure nothing. */
    double overflowSize(int[] mix, int measure);
}

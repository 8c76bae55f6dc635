package dev.headroom.harness.sources;

import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Traffic;
import java.util.ArrayList;
import java.util.List;

/**
 * One way to use a contract to the full, over and over: a spell at the sustained rate, bursts with gaps between them, another
 * such spell, and silence until the bucket is full again. Each burst starts with all that the tolerance lets come early, and
 * goes on at the peak rate until its time or the bucket runs out. A {@code mirrored} pattern runs backwards, so that its bursts
 * end with what is early.
 */
record Pattern(
        double beforeSeconds,
        int bursts,
        double burstSeconds,
        double gapSeconds,
        double afterSeconds,
        boolean mirrored) {
    static final Pattern PLAIN = shouldered(0, 0);

    /** The share of a second, or of a longer cycle, that stands for an instant. */
    private static final double INSTANT = 1e-9;

    /** Fluid cannot arrive at an instant, so what is early comes at this many times the peak rate. */
    private static final double FLUID_RUSH = 4;

    static Pattern shouldered(double beforeSeconds, double afterSeconds) {
        return new Pattern(beforeSeconds, 1, Double.POSITIVE_INFINITY, 0, afterSeconds, false);
    }

    Pattern mirror() {
        return new Pattern(beforeSeconds, bursts, burstSeconds, gapSeconds, afterSeconds, !mirrored);
    }

    /** Forwards in time. Cutting rates into packets can add one, so {@code inPackets} the burst is a cell shorter, unless it always holds the same cells. */
    Cycle cycle(Contract contract, boolean inPackets) {
        double peak = contract.peakBps();
        double mean = contract.meanBps();
        boolean sameCells = equals(PLAIN) && contract.clumpBits() == Traffic.CELL_BITS && contract.mbs() % 1 == 0;
        double burstBits = (contract.mbs() - (inPackets && !sameCells ? 1 : 0)) * Traffic.CELL_BITS;
        double depth = contract.cdvtSeconds() * mean + burstBits * (1 - mean / peak);
        double instant = INSTANT * Math.max(1, depth / mean + beforeSeconds + afterSeconds);
        List<Cycle.Step> steps =
                new ArrayList<>(List.of(new Cycle.Step(depth > 0 ? beforeSeconds : Traffic.CELL_BITS / mean, mean)));
        // How far the call is ahead of its sustained rate, and of its peak rate.
        double lead = 0;
        double early = 0;
        for (int burst = 0; burst < bursts; burst++) {
            double gap = Math.min(gapSeconds, lead / mean);
            steps.add(new Cycle.Step(gap, 0));
            lead -= gap * mean;
            early = Math.max(0, early - gap * peak);
            double clump = Math.min(contract.cdvtSeconds() * peak - early, depth - lead);
            double rush = inPackets ? instant : clump / (FLUID_RUSH * peak);
            if (clump > 0) {
                steps.add(new Cycle.Step(rush, mean + clump / rush));
            }
            early += clump;
            double atPeak = peak > mean ? Math.min(burstSeconds, (depth - lead - clump) / (peak - mean)) : 0;
            steps.add(new Cycle.Step(atPeak, peak));
            lead += clump + atPeak * (peak - mean);
        }
        steps.add(new Cycle.Step(afterSeconds, mean));
        steps.add(new Cycle.Step(lead / mean, 0));
        return mirrored ? Cycle.of(steps).reversed() : Cycle.of(steps);
    }
}

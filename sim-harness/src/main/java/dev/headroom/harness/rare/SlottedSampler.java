package dev.headroom.harness.rare;

import dev.headroom.harness.queue.Tally;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/** Draws the loss in a random slot, where each slot brings the calls' rate at its start. The link serves whole cells a slot. */
final class SlottedSampler implements LossSampler {
    private final Link link;
    private final double slotSeconds;
    private final double meanBps;
    private final TwistedMix pasts;

    SlottedSampler(Link link, double slotSeconds, int[] mix, TwistedMix pasts) {
        this.link = link;
        this.slotSeconds = slotSeconds;
        this.pasts = pasts;
        meanBps = link.total(mix, Traffic::meanBps);
    }

    @Override
    public double overflowSize(int measure) {
        return Math.exp(-pasts.exponent) * Math.max(link.capacityBps(), meanBps);
    }

    @Override
    public double draw(SplittableRandom random, Tally tally, BooleanSupplier late) {
        Walk walk = pasts.draw(random);
        double excess = excessCells(walk);
        double lostCells = excess > 0 ? excess - room(walk, excess, late) : 0;
        tally.add(0, meanBps, lostCells > 0 ? walk.weight(any -> 0) * lostCells * Traffic.CELL_BITS / slotSeconds : 0);
        return walk.costSeconds();
    }

    /** The free places before this slot, or {@code most} if there are more. The slots between two changes are taken together. */
    private double room(Walk walk, double most, BooleanSupplier late) {
        double places = link.bufferCells();
        double net = 0;
        double trough = 0;
        double crest = 0;
        for (int steps = 1; steps % Walk.STEPS_BETWEEN_LOOKS != 0 || !late.getAsBoolean(); steps++) {
            int next = walk.next();
            net += excessCells(walk)
                    * (Math.floor(walk.pasts[next].nextAge() / slotSeconds) - Math.floor(walk.age() / slotSeconds));
            walk.step(next);
            if (net >= trough + places) {
                return -trough;
            }
            if (net <= Math.max(crest - places, -most)) {
                return Math.min(most, places - crest);
            }
            trough = Math.min(trough, net);
            crest = Math.max(crest, net);
        }
        return most;
    }

    private double excessCells(Walk walk) {
        return Math.rint((walk.rateBps() - link.capacityBps()) * slotSeconds / Traffic.CELL_BITS);
    }
}

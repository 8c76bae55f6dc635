package dev.headroom.harness.rare;

import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.sources.Past;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** Draws the rate at which a fluid buffer loses traffic at a random moment: the link as measure 0, and each class after it. */
final class FluidSampler implements LossSampler {
    private final Link link;
    private final int[] mix;
    private final int[] active;
    private final TwistedMix pasts;

    /** The most that arrives at an instant. */
    private final double longestPacketBits;

    FluidSampler(Link link, int[] mix, TwistedMix pasts) {
        this.link = link;
        this.mix = mix;
        this.pasts = pasts;
        active = IntStream.range(0, mix.length)
                .filter(classIndex -> mix[classIndex] > 0)
                .toArray();
        longestPacketBits = link.among(mix, traffic -> Double.isInfinite(traffic.peakBps()) ? traffic.packetBits() : 0)
                .getMax();
    }

    @Override
    public double overflowSize(int measure) {
        double mostBps = Math.max(link.capacityBps(), link.total(mix, Traffic::meanBps));
        if (measure > 0) {
            mostBps = mix[measure - 1] == 0
                    ? 0
                    : Math.min(
                            mostBps,
                            mix[measure - 1] * link.traffic(measure - 1).peakBps());
        }
        return Math.exp(-pasts.exponent) * mostBps;
    }

    @Override
    public double draw(SplittableRandom random, Tally tally, BooleanSupplier late) {
        Walk walk = pasts.draw(random);
        double[] ratesBps = Arrays.stream(walk.pasts).mapToDouble(Past::rateBps).toArray();
        double excessBps = walk.rateBps() - link.capacityBps();
        double roomBits = excessBps > 0 || longestPacketBits > 0
                ? walk.room(link, longestPacketBits, late)
                : Double.POSITIVE_INFINITY;
        double weight = roomBits <= longestPacketBits ? walk.weight(any -> 0) : 0;
        for (int each = 0; each < active.length; each++) {
            double lostBps = weight > 0 ? walk.pasts[each].lostBps(roomBits) : 0;
            if (roomBits == 0 && excessBps > 0) {
                lostBps += excessBps * ratesBps[each] / (excessBps + link.capacityBps());
            }
            tally.addOfClass(
                    active[each], mix[active[each]] * link.traffic(active[each]).meanBps(), weight * lostBps);
        }
        return walk.costSeconds();
    }
}

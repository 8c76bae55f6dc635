package dev.headroom.precompute.queueing.sampling;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.sources.History;
import dev.headroom.precompute.queueing.sources.Saddle;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** The rate of loss of a fluid buffer at a random moment. The past is followed backwards until it settles the buffer's level. */
final class FluidDraws implements Draws {
    private final Link link;
    private final TwistedPast past;
    private final SplittableRandom random;

    /** The most that arrives at an instant. */
    private final double largestBits;

    FluidDraws(ManySources model, int[] mix, SplittableRandom random) {
        link = model.link();
        this.random = random;
        List<Saddle> all = model.saddles(mix);
        past = new TwistedPast(
                link,
                mix,
                all.stream()
                        .limit(TwistedPast.MOST_SADDLES)
                        .filter(saddle -> saddle.exponent() < all.get(0).exponent() + TwistedPast.EXPONENT_RANGE)
                        .toList(),
                (traffic, saddle) -> saddle,
                random);
        largestBits = Arrays.stream(past.histories)
                .mapToDouble(History::largestBits)
                .max()
                .orElse(0);
    }

    @Override
    public double work() {
        return past.work;
    }

    @Override
    public double lossBps(double mostWork) {
        past.begin();
        double excessBps = past.rateBps() - link.capacityBps();
        if (excessBps <= 0 && largestBits == 0) {
            return 0;
        }
        double freeBits = freeBits(mostWork);
        double lossRate = freeBits == 0 ? Math.max(0, excessBps) : 0;
        for (History history : past.histories) {
            lossRate += freeBits < largestBits ? history.lossRate(freeBits) : 0;
        }
        return lossRate == 0 ? 0 : lossRate / past.bias(saddle -> 0);
    }

    /**
     * The buffer's free space now. The past is followed back until the net input has ranged over the buffer's size, or
     * the space is known to be enough.
     */
    private double freeBits(double mostWork) {
        double net = 0;
        double lowest = 0;
        double highest = 0;
        while (past.work < mostWork) {
            int next = past.next();
            double driftBps = past.rateBps() - link.capacityBps();
            double step = past.histories[next].nextChange() - past.age;
            double edge =
                    driftBps > 0 ? lowest + link.bufferBits() : Math.max(-largestBits, highest - link.bufferBits());
            if (Math.abs(driftBps) * step > Math.abs(edge - net)) {
                past.goBackTo(past.age + (edge - net) / driftBps);
                return driftBps > 0 ? -lowest : link.bufferBits() - highest;
            }
            past.goBackTo(past.histories[next].nextChange());
            net += driftBps * step;
            lowest = Math.min(lowest, net);
            double bits = past.histories[next].change(random);
            past.changed(next, bits);
            net += bits;
            highest = Math.max(highest, net);
            if (net >= lowest + link.bufferBits()) {
                return -lowest;
            }
        }
        return Double.POSITIVE_INFINITY;
    }
}

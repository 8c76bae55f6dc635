package dev.headroom.harness.simulation;

import dev.headroom.precompute.config.Link;
import java.util.Arrays;
import java.util.SplittableRandom;

/** The total rate is constant between the sources' changes, so the buffer is followed exactly from one to the next. */
final class FluidMultiplexer implements Multiplexer {
    private final Link link;
    private final FluidCalls[] classes;
    private final double[] untilChange;
    private double levelBits;

    FluidMultiplexer(Link link, SplittableRandom random) {
        this.link = link;
        classes = link.classes().stream()
                .map(entry -> FluidCalls.of(entry.traffic(), random))
                .toArray(FluidCalls[]::new);
        untilChange = Arrays.stream(classes).mapToDouble(FluidCalls::nextStay).toArray();
    }

    @Override
    public void setCalls(int slot, int calls) {
        classes[slot].setCalls(calls);
        if (classes[slot].restartsStay()) {
            untilChange[slot] = classes[slot].nextStay();
        }
    }

    @Override
    public void advance(double seconds, Tally tally) {
        double offered = 0;
        double lost = 0;
        for (double left = seconds; left > 0; ) {
            double step = left;
            double rate = 0;
            for (int slot = 0; slot < classes.length; slot++) {
                step = untilChange[slot] < step ? untilChange[slot] : step;
                rate += classes[slot].rateBps();
            }
            lost += fill((rate - link.capacityBps()) * step);
            double packetBits = pass(step);
            lost += fill(packetBits);
            offered += rate * step + packetBits;
            left -= step;
        }
        tally.add(0, offered, lost);
    }

    /** Changes the level, and returns what overflows. */
    private double fill(double bits) {
        levelBits += bits;
        if (levelBits > link.bufferBits()) {
            double excess = levelBits - link.bufferBits();
            levelBits = link.bufferBits();
            return excess;
        }
        levelBits = levelBits < 0 ? 0 : levelBits;
        return 0;
    }

    /** Lets time pass, and returns the bits that arrive at its end. */
    private double pass(double seconds) {
        double bits = 0;
        for (int slot = 0; slot < classes.length; slot++) {
            untilChange[slot] -= seconds;
            if (untilChange[slot] <= 0) {
                bits += classes[slot].change();
                untilChange[slot] = classes[slot].nextStay();
            }
        }
        return bits;
    }
}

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
        if (classes[slot].isMemoryless()) {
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
            offered += rate * step;
            levelBits += (rate - link.capacityBps()) * step;
            if (levelBits > link.bufferBits()) {
                lost += levelBits - link.bufferBits();
                levelBits = link.bufferBits();
            } else if (levelBits < 0) {
                levelBits = 0;
            }
            pass(step);
            left -= step;
        }
        tally.add(0, offered, lost);
    }

    private void pass(double seconds) {
        for (int slot = 0; slot < classes.length; slot++) {
            untilChange[slot] -= seconds;
            if (untilChange[slot] <= 0) {
                classes[slot].change();
                untilChange[slot] = classes[slot].nextStay();
            }
        }
    }
}

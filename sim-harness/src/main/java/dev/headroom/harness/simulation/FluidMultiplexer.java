package dev.headroom.harness.simulation;

import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.sources.FluidCalls;
import dev.headroom.harness.sources.Source;
import dev.headroom.precompute.input.config.Link;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** The total rate is constant between the sources' changes, so the buffer is followed exactly from one to the next. */
final class FluidMultiplexer implements Multiplexer {
    private final Link link;
    private final FluidCalls[] classes;
    private final double[] untilChange;
    private final double[] ratesBps;
    private double levelBits;

    FluidMultiplexer(Link link, List<Source> sources, SplittableRandom random) {
        this.link = link;
        classes = sources.stream().map(source -> source.calls(random)).toArray(FluidCalls[]::new);
        untilChange = Arrays.stream(classes).mapToDouble(FluidCalls::nextStay).toArray();
        ratesBps = new double[classes.length];
    }

    @Override
    public void setCalls(int slot, int calls) {
        classes[slot].setCalls(calls);
        if (classes[slot].restartsStay()) {
            untilChange[slot] = classes[slot].nextStay();
        }
        ratesBps[slot] = classes[slot].rateBps();
    }

    @Override
    public void advance(double seconds, Tally tally) {
        double[] offered = new double[classes.length];
        double[] lost = new double[classes.length];
        for (double left = seconds; left > 0; ) {
            int next = soonest();
            double step = untilChange[next] < left ? untilChange[next] : left;
            double rate = 0;
            for (int slot = 0; slot < classes.length; slot++) {
                untilChange[slot] -= step;
                rate += ratesBps[slot];
                offered[slot] += ratesBps[slot] * step;
            }
            double excess = fill((rate - link.capacityBps()) * step);
            for (int slot = 0; excess > 0 && slot < classes.length; slot++) {
                lost[slot] += excess * ratesBps[slot] / rate;
            }
            double packetBits = untilChange[next] <= 0 ? change(next) : 0;
            lost[next] += fill(packetBits);
            offered[next] += packetBits;
            left -= step;
        }
        for (int slot = 0; slot < classes.length; slot++) {
            tally.addOfClass(slot, offered[slot], lost[slot]);
        }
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

    /** Which class is next is as good as random, so this compares the times' bits, which needs no branch. */
    private int soonest() {
        int next = 0;
        long least = Double.doubleToRawLongBits(Math.abs(untilChange[0]));
        for (int slot = 1; slot < classes.length; slot++) {
            long time = Double.doubleToRawLongBits(Math.abs(untilChange[slot]));
            long sooner = (time - least) >> 63;
            next += (slot - next) & (int) sooner;
            least += (time - least) & sooner;
        }
        return next;
    }

    /** Returns the bits that arrive at that instant. */
    private double change(int slot) {
        double bits = classes[slot].change();
        untilChange[slot] = classes[slot].nextStay();
        ratesBps[slot] = classes[slot].rateBps();
        return bits;
    }
}

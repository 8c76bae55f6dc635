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
    public void setCalls(int classIndex, int calls) {
        classes[classIndex].setCalls(calls);
        if (classes[classIndex].restartsStay()) {
            untilChange[classIndex] = classes[classIndex].nextStay();
        }
        ratesBps[classIndex] = classes[classIndex].rateBps();
    }

    @Override
    public void advance(double seconds, Tally tally) {
        double[] offered = new double[classes.length];
        double[] lost = new double[classes.length];
        for (double left = seconds; left > 0; ) {
            int next = soonest();
            double step = untilChange[next] < left ? untilChange[next] : left;
            double rate = 0;
            for (int classIndex = 0; classIndex < classes.length; classIndex++) {
                untilChange[classIndex] -= step;
                rate += ratesBps[classIndex];
                offered[classIndex] += ratesBps[classIndex] * step;
            }
            double excess = fill((rate - link.capacityBps()) * step);
            for (int classIndex = 0; excess > 0 && classIndex < classes.length; classIndex++) {
                lost[classIndex] += excess * ratesBps[classIndex] / rate;
            }
            double packetBits = untilChange[next] <= 0 ? change(next) : 0;
            lost[next] += fill(packetBits);
            offered[next] += packetBits;
            left -= step;
        }
        for (int classIndex = 0; classIndex < classes.length; classIndex++) {
            tally.addOfClass(classIndex, offered[classIndex], lost[classIndex]);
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
        for (int classIndex = 1; classIndex < classes.length; classIndex++) {
            long time = Double.doubleToRawLongBits(Math.abs(untilChange[classIndex]));
            long sooner = (time - least) >> 63;
            next += (classIndex - next) & (int) sooner;
            least += (time - least) & sooner;
        }
        return next;
    }

    /** Returns the bits that arrive at that instant. */
    private double change(int classIndex) {
        double bits = classes[classIndex].change();
        untilChange[classIndex] = classes[classIndex].nextStay();
        ratesBps[classIndex] = classes[classIndex].rateBps();
        return bits;
    }
}

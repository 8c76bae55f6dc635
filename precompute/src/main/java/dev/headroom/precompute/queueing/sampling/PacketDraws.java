package dev.headroom.precompute.queueing.sampling;

import dev.headroom.precompute.queueing.manysources.ManySources;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The rate of loss of a FIFO of whole packets. Each draw is for one class, and all classes with calls are drawn equally often. */
final class PacketDraws implements Draws {
    private final List<TaggedPacket> classes;
    private final SplittableRandom random;

    PacketDraws(ManySources model, int[] mix, SplittableRandom random) {
        this.random = random;
        classes = IntStream.range(0, mix.length)
                .filter(classIndex -> mix[classIndex] > 0)
                .mapToObj(classIndex -> new TaggedPacket(model, mix, classIndex, random))
                .toList();
    }

    @Override
    public double lossBps(double mostWork) {
        TaggedPacket drawn = classes.get(random.nextInt(classes.size()));
        return classes.size() * drawn.lossBps(mostWork - work() + drawn.work());
    }

    @Override
    public double work() {
        double work = 0;
        for (TaggedPacket each : classes) {
            work += each.work();
        }
        return work;
    }
}

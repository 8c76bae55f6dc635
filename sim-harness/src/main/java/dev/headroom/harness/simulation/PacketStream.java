package dev.headroom.harness.simulation;

import dev.headroom.precompute.traffic.Packets;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The packets of all calls together: one Poisson stream, each packet belonging to a class. */
final class PacketStream {
    private final Packets[] classes;
    private final SplittableRandom random;
    private final int[] calls;
    private double perSecond;

    PacketStream(Packets[] classes, SplittableRandom random) {
        this.classes = classes;
        this.random = random;
        calls = new int[classes.length];
    }

    void setCalls(int classIndex, int count) {
        calls[classIndex] = count;
        perSecond = IntStream.range(0, calls.length)
                .mapToDouble(each -> calls[each] * classes[each].perSecond())
                .sum();
    }

    int calls(int classIndex) {
        return calls[classIndex];
    }

    /** Seconds to the next packet. */
    double nextGap() {
        return perSecond == 0 ? Double.POSITIVE_INFINITY : random.nextExponential() / perSecond;
    }

    int nextClass() {
        int chosen = 0;
        double draw = calls.length == 1 ? 0 : random.nextDouble() * perSecond;
        for (int classIndex = 0; classIndex < calls.length && draw >= 0; classIndex++) {
            chosen = calls[classIndex] > 0 ? classIndex : chosen;
            draw -= calls[classIndex] * classes[classIndex].perSecond();
        }
        return chosen;
    }

    int nextSize(int classIndex) {
        return classes[classIndex].cells().valueAt(random.nextDouble());
    }
}

package dev.headroom.harness.simulation;

import dev.headroom.precompute.traffic.Packets;
import java.util.SplittableRandom;
import java.util.function.DoublePredicate;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A mix's Poisson packets, with some made more frequent. A poor twist widens the interval, but cannot shift it. */
final class PoissonTwist {
    private static final double MOST_PER_CELL = 40;
    private static final int HALVINGS = 40;

    private final int[] mix;
    private final Packets[] twisted;

    /** How many more packets a second there are. Each second adds this to the logarithm of a run's weight. */
    final double extraPerSecond;

    /** {@code logFactor} gives, by class and then by size, the logarithm of how much more often a packet arrives. */
    PoissonTwist(Packets[] classes, int[] mix, IntFunction<IntToDoubleFunction> logFactor) {
        this.mix = mix;
        twisted = IntStream.range(0, mix.length)
                .mapToObj(classIndex -> mix[classIndex] == 0
                        ? classes[classIndex]
                        : twist(classes[classIndex], logFactor.apply(classIndex)))
                .toArray(Packets[]::new);
        extraPerSecond = IntStream.range(0, mix.length)
                .mapToDouble(classIndex ->
                        mix[classIndex] * (twisted[classIndex].perSecond() - classes[classIndex].perSecond()))
                .sum();
    }

    private static Packets twist(Packets packets, IntToDoubleFunction logFactor) {
        IntToDoubleFunction factor = size -> Math.exp(logFactor.applyAsDouble(size));
        return new Packets(
                packets.perSecond() * packets.cells().meanOf(factor),
                packets.cells().reweighted(factor),
                packets.lowPriority());
    }

    /** The strongest twist for each cell that passes the test, which all weaker ones must pass too; 0 if none does. */
    static double strongest(DoublePredicate passes) {
        double passing = 0;
        double step = MOST_PER_CELL;
        for (int halving = 0; halving < HALVINGS; halving++) {
            step /= 2;
            passing += passes.test(passing + step) ? step : 0;
        }
        return passing;
    }

    Packets twisted(int classIndex) {
        return twisted[classIndex];
    }

    PacketStream stream(SplittableRandom random) {
        PacketStream stream = new PacketStream(twisted, random);
        IntStream.range(0, mix.length).forEach(classIndex -> stream.setCalls(classIndex, mix[classIndex]));
        return stream;
    }
}

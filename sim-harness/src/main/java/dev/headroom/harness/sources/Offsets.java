package dev.headroom.harness.sources;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Offsets into a cycle under a twist. The log weight is linear between the points where a window's end meets a step. */
final class Offsets {
    private static final double FLAT = 1e-9;

    private final Cycle cycle;
    private final Twist twist;
    private final double[] edges;
    private final double[] bits;
    private final double[] logWeights;
    private final WeightedDraw pieces;

    Offsets(Cycle cycle, Twist twist, DoubleUnaryOperator logLean) {
        this.cycle = cycle;
        this.twist = twist;
        double period = cycle.period();
        DoubleStream shifted = cycle.stepStarts().map(start -> ((start - twist.seconds()) % period + period) % period);
        edges = DoubleStream.concat(DoubleStream.concat(cycle.stepStarts(), shifted), DoubleStream.of(period))
                .sorted()
                .distinct()
                .toArray();
        bits = Arrays.stream(edges).map(this::bitsFrom).toArray();
        logWeights = Arrays.stream(bits).map(sent -> twist.perBit() * sent).toArray();
        pieces = new WeightedDraw(IntStream.range(0, edges.length - 1)
                .mapToDouble(piece -> {
                    double fall = Math.max(FLAT, Math.abs(logWeights[piece + 1] - logWeights[piece]));
                    return logLean.applyAsDouble(cycle.rateBpsAt((edges[piece] + edges[piece + 1]) / 2))
                            + Math.max(logWeights[piece], logWeights[piece + 1])
                            + Math.log((edges[piece + 1] - edges[piece]) / period * -Math.expm1(-fall) / fall);
                })
                .toArray());
    }

    double logWeight(double offset) {
        return twist.perBit() * bitsFrom(offset);
    }

    private double bitsFrom(double offset) {
        return cycle.bitsUpTo(offset + twist.seconds()) - cycle.bitsUpTo(offset);
    }

    /** Under another twist in the same window, with every offset as likely. */
    double logMoment(double perBit) {
        double most = bits[0];
        for (double sent : bits) {
            most = Math.max(most, sent);
        }
        double sum = 0;
        for (int piece = 0; piece < edges.length - 1; piece++) {
            double fall = Math.max(FLAT, perBit * Math.abs(bits[piece + 1] - bits[piece]));
            sum -= (edges[piece + 1] - edges[piece])
                    * Math.exp(perBit * (Math.max(bits[piece], bits[piece + 1]) - most))
                    * Math.expm1(-fall)
                    / fall;
        }
        return perBit * most + Math.log(sum / cycle.period());
    }

    double logMoment() {
        return pieces.logTotal();
    }

    double draw(SplittableRandom random) {
        int piece = pieces.draw(random);
        double rise = logWeights[piece + 1] - logWeights[piece];
        double fromTop = Math.abs(rise) < FLAT
                ? random.nextDouble()
                : -Math.log(1 - random.nextDouble() * (1 - Math.exp(-Math.abs(rise)))) / Math.abs(rise);
        return edges[piece] + (edges[piece + 1] - edges[piece]) * (rise > 0 ? 1 - fromTop : fromTop);
    }
}

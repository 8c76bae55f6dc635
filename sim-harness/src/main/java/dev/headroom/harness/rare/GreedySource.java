package dev.headroom.harness.rare;

import dev.headroom.harness.simulation.Cycle;
import dev.headroom.harness.simulation.CyclingCalls;
import dev.headroom.precompute.traffic.Contract;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Contract calls that send all that the policer allows, over and over, each from a random offset: a burst at the peak
 * rate, the sustained rate for {@code holdSeconds}, and silence until the bucket is full again.
 */
record GreedySource(Contract contract, double holdSeconds) implements Source {
    @Override
    public DoubleStream corners() {
        return DoubleStream.of(contract.burstSeconds());
    }

    /** To send the most in a window longer than its burst, a call goes on at the sustained rate. */
    @Override
    public Source aimedAt(double seconds) {
        return new GreedySource(contract, Math.max(0, seconds - contract.burstSeconds()));
    }

    @Override
    public DoubleUnaryOperator logMoment(double seconds) {
        Cycle cycle = Cycle.backwards(contract, holdSeconds);
        return perBit -> new Offsets(cycle, new Twist(seconds, perBit, 0)).logMoment();
    }

    @Override
    public Past.Maker pasts(int calls, List<Twist> twists) {
        Cycle cycle = Cycle.backwards(contract, holdSeconds);
        List<Offsets> offsets =
                twists.stream().map(twist -> new Offsets(cycle, twist)).toList();
        return (twist, framePhase, random) -> new Past() {
            private final double[] starts = IntStream.range(0, calls)
                    .mapToDouble(call -> offsets.get(twist).draw(random))
                    .toArray();
            private final CyclingCalls cycling = new CyclingCalls(cycle, starts);

            {
                cost = (120 + 30.0 * twists.size()) * calls;
                follow();
            }

            @Override
            double step() {
                cycling.step();
                cost += 120;
                follow();
                return 0;
            }

            @Override
            double logRaise(int other, double age, double bits) {
                return Arrays.stream(starts).map(offsets.get(other)::logWeight).sum()
                        - calls * offsets.get(other).logMoment();
            }

            private void follow() {
                rateBps = cycling.rateBps();
                nextAge = cycling.nextTime();
            }
        };
    }

    /** Offsets into a cycle under a twist. The log weight is linear between the points where a window's end meets a step. */
    private static final class Offsets {
        private static final double FLAT = 1e-9;

        private final Cycle cycle;
        private final Twist twist;
        private final double[] edges;
        private final double[] logWeights;
        private final Lottery pieces;

        Offsets(Cycle cycle, Twist twist) {
            this.cycle = cycle;
            this.twist = twist;
            double period = cycle.period();
            DoubleStream shifted =
                    cycle.stepStarts().map(start -> ((start - twist.seconds()) % period + period) % period);
            edges = DoubleStream.concat(DoubleStream.concat(cycle.stepStarts(), shifted), DoubleStream.of(period))
                    .sorted()
                    .distinct()
                    .toArray();
            logWeights = Arrays.stream(edges).map(this::logWeight).toArray();
            pieces = new Lottery(IntStream.range(0, edges.length - 1)
                    .mapToDouble(piece -> {
                        double fall = Math.max(FLAT, Math.abs(logWeights[piece + 1] - logWeights[piece]));
                        return Math.max(logWeights[piece], logWeights[piece + 1])
                                + Math.log((edges[piece + 1] - edges[piece]) / period * -Math.expm1(-fall) / fall);
                    })
                    .toArray());
        }

        double logWeight(double offset) {
            return twist.perBit() * (cycle.bitsUpTo(offset + twist.seconds()) - cycle.bitsUpTo(offset));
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
}

package dev.headroom.harness.sources;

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
 * A burst starts with the cells that are due within {@code earlySeconds}, all at once.
 */
record GreedySource(Contract contract, double holdSeconds, double earlySeconds) implements Source {
    @Override
    public FluidCalls calls(SplittableRandom random) {
        return new GreedyCalls(cycle().reversed(), random);
    }

    @Override
    public double costSeconds() {
        return 4 * CHANGE_COST_SECONDS * contract.scr() / contract.mbs();
    }

    @Override
    public DoubleStream corners() {
        return DoubleStream.of(contract.burstSeconds());
    }

    /** To send the most in a window longer than its burst, a call goes on at the sustained rate. */
    @Override
    public Source aimedAt(double seconds) {
        return new GreedySource(contract, Math.max(0, seconds - contract.burstSeconds()), earlySeconds);
    }

    @Override
    public DoubleUnaryOperator logMoment(double seconds) {
        Cycle cycle = cycle();
        return perBit -> new Offsets(cycle, new Twist(seconds, perBit, 0), any -> 0).logMoment();
    }

    @Override
    public Past.Maker pasts(int calls, List<Twist> twists) {
        return pasts(calls, any -> 0, twists);
    }

    @Override
    public Past.Maker sendersPasts(List<Twist> twists) {
        return pasts(1, bps -> Math.log(bps / contract.meanBps()), twists);
    }

    private Cycle cycle() {
        return Cycle.backwards(contract, holdSeconds, earlySeconds);
    }

    /** {@code logLean} gives ln of how much likelier an offset is, without a twist, for its present rate. */
    private Past.Maker pasts(int calls, DoubleUnaryOperator logLean, List<Twist> twists) {
        Cycle cycle = cycle();
        List<Offsets> offsets =
                twists.stream().map(twist -> new Offsets(cycle, twist, logLean)).toList();
        return (twist, framePhase, random) -> new Past() {
            private final double[] starts = IntStream.range(0, calls)
                    .mapToDouble(call -> offsets.get(twist).draw(random))
                    .toArray();
            private final CyclingCalls cycling = new CyclingCalls(cycle, starts);

            {
                cost = (120 + 30.0 * twists.size()) * calls;
                keepUp();
            }

            @Override
            public double step() {
                int call = cycling.step();
                if (follower != null) {
                    follower.rate(call, cycling.rateBps(call));
                }
                cost += 120;
                keepUp();
                return 0;
            }

            @Override
            public double logRaise(int other, double age, double bits) {
                return Arrays.stream(starts).map(offsets.get(other)::logWeight).sum()
                        - calls * offsets.get(other).logMoment();
            }

            @Override
            void tellRates(Follower told) {
                for (int call = 0; call < calls; call++) {
                    told.rate(call, cycling.rateBps(call));
                }
            }

            private void keepUp() {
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
        private final WeightedDraw pieces;

        Offsets(Cycle cycle, Twist twist, DoubleUnaryOperator logLean) {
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

package dev.headroom.harness.sources;

import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;

/** Poisson packets. A twist raises the rate of each size by exp(s × size) until its window ends. */
record PoissonSource(Packets traffic) implements Source {
    @Override
    public FluidCalls calls(SplittableRandom random) {
        return new FluidCalls() {
            private int calls;

            @Override
            public void setCalls(int count) {
                calls = count;
            }

            @Override
            public double rateBps() {
                return 0;
            }

            @Override
            public double nextStay() {
                return calls == 0 ? Double.POSITIVE_INFINITY : random.nextExponential() / (calls * traffic.perSecond());
            }

            @Override
            public double change() {
                return (double) traffic.cells().valueAt(random.nextDouble()) * Traffic.CELL_BITS;
            }
        };
    }

    @Override
    public double costSeconds() {
        return 2 * CHANGE_COST_SECONDS * traffic.perSecond();
    }

    /** A Poisson stream's past is the same whether or not it sends now. */
    @Override
    public Past.Maker sendersPasts(List<Twist> twists) {
        return pasts(1, twists);
    }

    @Override
    public double drawPacketBits(Traffic same, SplittableRandom random) {
        int cells = 0;
        for (double left = (1 - random.nextDouble()) * traffic.cells().mean();
                left > 0 && cells < traffic.cells().max();
                left -= cells * traffic.cells().chance(cells)) {
            cells++;
        }
        return (double) cells * Traffic.CELL_BITS;
    }

    @Override
    public DoubleUnaryOperator logMoment(double seconds) {
        return perBit -> traffic.perSecond() * seconds * (raise(perBit) - 1);
    }

    @Override
    public Past.Maker pasts(int calls, List<Twist> twists) {
        double plainRate = calls * traffic.perSecond();
        double[] rates = twists.stream()
                .mapToDouble(twist -> plainRate * raise(twist.perBit()))
                .toArray();
        List<Distribution> sizes = twists.stream()
                .map(twist -> traffic.cells().reweighted(cells -> Math.exp(twist.perBit() * cells * Traffic.CELL_BITS)))
                .toList();
        return (twist, framePhase, random) -> new Past() {
            private final double windowSeconds = twists.get(twist).seconds();

            {
                nextAge = after(0);
            }

            @Override
            public double step() {
                int cells = (nextAge < windowSeconds ? sizes.get(twist) : traffic.cells()).valueAt(random.nextDouble());
                nextAge = after(nextAge);
                cost += 100;
                return (double) cells * Traffic.CELL_BITS;
            }

            @Override
            public double logRaise(int other, double age, double bits) {
                return twists.get(other).perBit() * bits
                        - (rates[other] - plainRate)
                                * Math.min(age, twists.get(other).seconds());
            }

            @Override
            public double lostBps(double roomBits) {
                return plainRate
                        * traffic.cells().meanOf(cells -> Math.max(0, (double) cells * Traffic.CELL_BITS - roomBits));
            }

            /** These calls have no rate between their packets. */
            @Override
            void tellRates(Follower told) {}

            private double after(double age) {
                double twisted = age < windowSeconds ? age + random.nextExponential() / rates[twist] : age;
                return twisted < windowSeconds
                        ? twisted
                        : Math.max(age, windowSeconds) + random.nextExponential() / plainRate;
            }
        };
    }

    private double raise(double perBit) {
        return traffic.cells().meanOf(cells -> Math.exp(perBit * cells * Traffic.CELL_BITS));
    }
}

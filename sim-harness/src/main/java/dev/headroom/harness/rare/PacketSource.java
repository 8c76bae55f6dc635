package dev.headroom.harness.rare;

import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** Poisson packets. A twist raises the rate of each size by exp(s × size) until its window ends. */
record PacketSource(Packets traffic) implements Source {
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
            double step() {
                int cells = (nextAge < windowSeconds ? sizes.get(twist) : traffic.cells()).valueAt(random.nextDouble());
                nextAge = after(nextAge);
                cost += 100;
                return (double) cells * Traffic.CELL_BITS;
            }

            @Override
            double logRaise(int other, double age, double bits) {
                return twists.get(other).perBit() * bits
                        - (rates[other] - plainRate)
                                * Math.min(age, twists.get(other).seconds());
            }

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

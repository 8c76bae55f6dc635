package dev.headroom.harness.rare;

import dev.headroom.precompute.traffic.OnOff;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * On-off calls. With some of a twist's window left, a call that is on is worth 1 + lift times one that is off, and
 * switches on that much more often and off that much less. The lift follows a Riccati equation, with a closed solution.
 */
record OnOffSource(OnOff traffic) implements Source {
    /** lift′ = −onRate · (lift − steady)(lift − other), from 0 at the window's end. */
    private record Lift(double onRate, double steady, double other) {
        double at(double left) {
            double decay = decay(left);
            return steady * other * (1 - decay) / (other - steady * decay);
        }

        /** ln of the worth of a call that is off. */
        double logOff(double left) {
            return left <= 0 ? 0 : onRate * steady * left + Math.log((steady * decay(left) - other) / (steady - other));
        }

        private double decay(double left) {
            return left <= 0 ? 1 : Math.exp(-onRate * (steady - other) * left);
        }
    }

    @Override
    public DoubleUnaryOperator logMoment(double seconds) {
        return perBit -> logMoment(lift(perBit), seconds);
    }

    @Override
    public Past.Maker pasts(int calls, List<Twist> twists) {
        Lift[] lifts = twists.stream().map(twist -> lift(twist.perBit())).toArray(Lift[]::new);
        double[] logMoments = IntStream.range(0, lifts.length)
                .mapToDouble(twist -> logMoment(lifts[twist], twists.get(twist).seconds()))
                .toArray();
        return (twist, framePhase, random) ->
                new Switching(calls, lifts[twist], twists.get(twist).seconds(), random) {
                    @Override
                    double logRaise(int other, double age, double bits) {
                        double left = twists.get(other).seconds() - age;
                        return twists.get(other).perBit() * bits
                                + calls * (lifts[other].logOff(left) - logMoments[other])
                                + on * Math.log(1 + lifts[other].at(left));
                    }
                };
    }

    private double logMoment(Lift lift, double seconds) {
        return lift.logOff(seconds) + Math.log(1 + traffic.activity() * lift.at(seconds));
    }

    private Lift lift(double perBit) {
        double product = perBit * traffic.peakBps() * traffic.meanOffSeconds();
        double sum = product - 1 / traffic.activity();
        double outer = (sum + Math.copySign(Math.sqrt(sum * sum + 4 * product), sum)) / 2;
        return new Lift(
                1 / traffic.meanOffSeconds(), Math.max(outer, -product / outer), Math.min(outer, -product / outer));
    }

    /** Candidates come at a rate that is too high, and each is kept with the chance that makes up for it. */
    private abstract class Switching extends Past {
        private final int calls;
        private final Lift lift;
        private final double windowSeconds;
        private final SplittableRandom random;
        private double candidateRate;
        int on;

        Switching(int calls, Lift lift, double windowSeconds, SplittableRandom random) {
            this.calls = calls;
            this.lift = lift;
            this.windowSeconds = windowSeconds;
            this.random = random;
            double worth = 1 + lift.at(windowSeconds);
            double chanceOn = worth / (worth + traffic.meanOffSeconds() / traffic.meanOnSeconds());
            for (int call = 0; call < calls; call++) {
                on += random.nextDouble() < chanceOn ? 1 : 0;
            }
            cost = 100 + 4.0 * calls;
            nextAge = 0;
            settle(worth);
        }

        @Override
        double step() {
            double worth = 1 + lift.at(windowSeconds - nextAge);
            double draw = random.nextDouble() * candidateRate - (calls - on) * lift.onRate * worth;
            if (draw < 0) {
                on++;
            } else if (draw * worth * traffic.meanOnSeconds() < on) {
                on--;
            }
            cost += 100;
            settle(worth);
            return 0;
        }

        private void settle(double worth) {
            rateBps = on * traffic.peakBps();
            candidateRate = (calls - on) * lift.onRate * worth + on / traffic.meanOnSeconds();
            nextAge += random.nextExponential() / candidateRate;
        }
    }
}

package dev.headroom.harness.sources;

import dev.headroom.precompute.traffic.OnOff;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * On-off calls under a twist (Doob's transform). With some of the window left, E[exp(twist × bits)] is 1 + lift times
 * as large for a call that is on as for one that is off. Calls switch on that much more often, and off that much less.
 * The lift follows a Riccati equation, with a closed solution.
 */
record OnOffSource(OnOff traffic) implements Source {
    /** lift′ = −onRate · (lift − steady)(lift − other), from 0 at the window's end. */
    private record Lift(double onRate, double steady, double other) {
        double at(double left) {
            double decay = decay(left);
            return steady * other * (1 - decay) / (other - steady * decay);
        }

        /** ln E[exp(twist × bits)] for a call that is off, with this much of the window left. */
        double logOff(double left) {
            return left <= 0 ? 0 : onRate * steady * left + Math.log((steady * decay(left) - other) / (steady - other));
        }

        private double decay(double left) {
            return left <= 0 ? 1 : Math.exp(-onRate * (steady - other) * left);
        }
    }

    @Override
    public FluidCalls calls(SplittableRandom random) {
        return new OnOffCalls(traffic, random);
    }

    @Override
    public double costSeconds() {
        return 2 * CHANGE_COST_SECONDS / (traffic.meanOnSeconds() + traffic.meanOffSeconds());
    }

    @Override
    public DoubleUnaryOperator logMoment(double seconds) {
        return perBit -> logMoment(lift(perBit), seconds, traffic.activity());
    }

    @Override
    public Past.Maker pasts(int calls, List<Twist> twists) {
        return pasts(calls, traffic.activity(), twists);
    }

    @Override
    public Past.Maker sendersPasts(List<Twist> twists) {
        return pasts(1, 1, twists);
    }

    /** {@code onNow} is the chance, without a twist, that a call is on now. */
    private Past.Maker pasts(int calls, double onNow, List<Twist> twists) {
        Lift[] lifts = twists.stream().map(twist -> lift(twist.perBit())).toArray(Lift[]::new);
        double[] logMoments = IntStream.range(0, lifts.length)
                .mapToDouble(twist -> logMoment(lifts[twist], twists.get(twist).seconds(), onNow))
                .toArray();
        return (twist, framePhase, random) ->
                new Switching(calls, onNow, lifts[twist], twists.get(twist).seconds(), random) {
                    @Override
                    public double logRaise(int other, double age, double bits) {
                        double left = twists.get(other).seconds() - age;
                        return twists.get(other).perBit() * bits
                                + calls * (lifts[other].logOff(left) - logMoments[other])
                                + on * Math.log(1 + lifts[other].at(left));
                    }
                };
    }

    private double logMoment(Lift lift, double seconds, double onNow) {
        return lift.logOff(seconds) + Math.log(1 + onNow * lift.at(seconds));
    }

    private Lift lift(double perBit) {
        double product = perBit * traffic.peakBps() * traffic.meanOffSeconds();
        double sum = product - 1 / traffic.activity();
        double outer = (sum + Math.copySign(Math.sqrt(sum * sum + 4 * product), sum)) / 2;
        return new Lift(
                1 / traffic.meanOffSeconds(), Math.max(outer, -product / outer), Math.min(outer, -product / outer));
    }

    /**
     * Draws switches by thinning: candidates come at a rate that is too high, and each is kept with the chance that
     * makes up for it.
     */
    private abstract class Switching extends Past {
        private final int calls;
        private final Lift lift;
        private final double windowSeconds;
        private final SplittableRandom random;
        private double candidateRate;

        /** While followed: the calls that are on, and then the others. */
        private int[] onFirst = new int[0];

        int on;

        Switching(int calls, double onNow, Lift lift, double windowSeconds, SplittableRandom random) {
            this.calls = calls;
            this.lift = lift;
            this.windowSeconds = windowSeconds;
            this.random = random;
            double worth = 1 + lift.at(windowSeconds);
            double chanceOn = worth / (worth + (1 - onNow) / onNow);
            for (int call = 0; call < calls; call++) {
                on += random.nextDouble() < chanceOn ? 1 : 0;
            }
            cost = 100 + 4.0 * calls;
            nextAge = 0;
            settle(worth);
        }

        @Override
        public double step() {
            double worth = 1 + lift.at(windowSeconds - nextAge);
            double draw = random.nextDouble() * candidateRate - (calls - on) * lift.onRate * worth;
            if (draw < 0) {
                turn(true);
            } else if (draw * worth * traffic.meanOnSeconds() < on) {
                turn(false);
            }
            cost += 100;
            settle(worth);
            return 0;
        }

        @Override
        void tellRates(Follower told) {
            onFirst = IntStream.range(0, calls).toArray();
            for (int call = 0; call < on; call++) {
                told.rate(call, traffic.peakBps());
            }
        }

        private void turn(boolean toOn) {
            int edge = toOn ? on++ : --on;
            if (follower != null) {
                int picked = toOn ? random.nextInt(edge, calls) : random.nextInt(edge + 1);
                int call = onFirst[picked];
                onFirst[picked] = onFirst[edge];
                onFirst[edge] = call;
                follower.rate(call, toOn ? traffic.peakBps() : 0);
            }
        }

        private void settle(double worth) {
            rateBps = on * traffic.peakBps();
            candidateRate = (calls - on) * lift.onRate * worth + on / traffic.meanOnSeconds();
            nextAge += random.nextExponential() / candidateRate;
        }
    }
}

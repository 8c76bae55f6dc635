package dev.headroom.harness.sources;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;

/** Calls with only one possible past. */
record ConstantSource(double callBps) implements Source {
    @Override
    public FluidCalls calls(SplittableRandom random) {
        return new ConstantCalls(callBps);
    }

    @Override
    public double costSeconds() {
        return 0;
    }

    @Override
    public Past.Maker sendersPasts(List<Twist> twists) {
        return pasts(1, twists);
    }

    @Override
    public DoubleUnaryOperator logMoment(double seconds) {
        return perBit -> perBit * callBps * seconds;
    }

    @Override
    public Past.Maker pasts(int calls, List<Twist> twists) {
        return (twist, framePhase, random) -> new Past() {
            {
                rateBps = calls * callBps;
            }

            @Override
            void tellRates(Follower told) {
                for (int call = 0; call < calls; call++) {
                    told.rate(call, callBps);
                }
            }

            @Override
            public double step() {
                return 0;
            }

            @Override
            public double logRaise(int any, double age, double bits) {
                return 0;
            }
        };
    }
}

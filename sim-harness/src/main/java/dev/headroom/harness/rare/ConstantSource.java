package dev.headroom.harness.rare;

import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** Calls with only one possible past. */
record ConstantSource(double callBps) implements Source {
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
            double step() {
                return 0;
            }

            @Override
            double logRaise(int any, double age, double bits) {
                return 0;
            }
        };
    }
}

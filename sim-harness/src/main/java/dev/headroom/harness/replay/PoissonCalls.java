package dev.headroom.harness.replay;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** Calls that arrive at random and last for exponentially distributed times. */
public record PoissonCalls(double erlangs, double meanSeconds, int count) {
    public List<LoggedCall> on(LoggedCall.Route route, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        List<LoggedCall> calls = new ArrayList<>(count);
        for (double start = 0; calls.size() < count; start += random.nextExponential() * meanSeconds / erlangs) {
            calls.add(new LoggedCall(
                    Math.round(start * 1e6),
                    Math.round((start + random.nextExponential() * meanSeconds) * 1e6),
                    route));
        }
        return calls;
    }

    /** The blocking that Erlang's B formula expects in the long run, where this many calls fit. */
    public double erlangB(int circuits) {
        double blocking = 1;
        for (int circuit = 1; circuit <= circuits; circuit++) {
            blocking = erlangs * blocking / (circuit + erlangs * blocking);
        }
        return blocking;
    }
}

package dev.headroom.precompute.queueing.martingale;

import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.Limits;
import java.util.function.DoublePredicate;
import org.apache.commons.math3.util.FastMath;

/**
 * The model of Buffet and Duffield (1994): in each slot every active line brings one cell and {@code service} cells
 * leave. A silent line turns on with chance {@code a}, an active one off with chance {@code d}. The bounds need a + d ≤
 * 1, a load below 1, and more lines than service.
 */
public record SlottedQueue(int lines, int service, double a, double d) {
    /** Theorem 1 for one choice of x: P[Q ≥ b] ≤ f(x)^L / (x · y(x)^(b − 1)), for b ≥ 1. */
    public record Bound(double logX, double logY, double logFirst) {
        public double x() {
            return FastMath.exp(logX);
        }

        public double y() {
            return FastMath.exp(logY);
        }

        public double tail(double cells) {
            return FastMath.exp(logFirst - (cells - 1) * logY);
        }

        /** The smallest b whose tail is within the target. */
        public long buffer(double target) {
            return (long) Math.max(1, Math.ceil(1 + (logFirst - FastMath.log(target)) / logY));
        }

        /** The sum of all tails, in place of the paper's slightly wrong expansion (3.2). */
        public double meanQueue() {
            return FastMath.exp(logFirst) / -FastMath.expm1(-logY);
        }
    }

    /** An on-off call seen once a slot, a slot being the time of one cell at its peak rate. */
    public static SlottedQueue of(OnOff source, int calls, double capacityBps) {
        double slotSeconds = Traffic.CELL_BITS / source.peakBps();
        double forgets = -FastMath.expm1(-slotSeconds / source.meanOnSeconds() - slotSeconds / source.meanOffSeconds());
        int service = (int) Math.min(Limits.MAX_CALLS, capacityBps / source.peakBps());
        return new SlottedQueue(calls, service, source.activity() * forgets, (1 - source.activity()) * forgets);
    }

    public double load() {
        return lines * a / (a + d) / service;
    }

    public boolean isLossless() {
        return lines <= service;
    }

    /** The explicit bound (3.1), at the x that minimises f. */
    public Bound sigmaBound() {
        return bound(FastMath.log(d * service / (a * (lines - service))));
    }

    /** The bound that decays fastest, at the largest x with g(x) ≥ 1. */
    public Bound maxBound() {
        DoublePredicate allowed = logX -> service * logY(logX) >= lines * logMix(a, logX);
        double least = sigmaBound().logX();
        double most = 2 * least;
        while (allowed.test(most)) {
            most *= 2;
        }
        return bound(Search.lastPassing(least, most, allowed));
    }

    /** Lost over offered cells with this many waiting places is at most this: Ozawa and Asaka (1998), Theorem 2. */
    public double lossBound(double places) {
        if (isLossless() || load() >= 1) {
            return isLossless() ? 0 : 1;
        }
        return Math.min(1, Math.min(sigmaBound().tail(places + 1), maxBound().tail(places + 1)) / load());
    }

    private Bound bound(double logX) {
        return new Bound(logX, logY(logX), lines * logMix(a / (a + d), logX) - (service + 1) * logX);
    }

    private double logY(double logX) {
        return logMix(a, logX) - FastMath.log1p(d * FastMath.expm1(-logX));
    }

    /** ln(1 + share · (x − 1)), also for an x too large for a double. */
    private static double logMix(double share, double logX) {
        return logX < 100 ? FastMath.log1p(share * FastMath.expm1(logX)) : logX + FastMath.log(share);
    }
}

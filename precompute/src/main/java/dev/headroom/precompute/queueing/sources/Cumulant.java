package dev.headroom.precompute.queueing.sources;

import org.apache.commons.math3.util.FastMath;

/** ln E[exp(θ · R)] as a function of the twist θ, where R is one call's rate averaged over a window of time. */
@FunctionalInterface
public interface Cumulant {
    double at(double twist);

    /** ln(1 − chance + chance · e^exponent). */
    static double logMix(double chance, double exponent) {
        if (exponent < 30 || chance == 0) {
            return chance == 0 ? 0 : FastMath.log1p(chance * FastMath.expm1(exponent));
        }
        return exponent + FastMath.log(chance + (1 - chance) * FastMath.exp(-exponent));
    }
}

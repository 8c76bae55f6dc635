package dev.headroom.precompute.fluid;

import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.util.FastMath;

/** The loss approximations of Haghighat, Faez, Khorsandi and Dehghan (2005). None is a bound. */
public final class Haghighat {
    private Haghighat() {}

    /** The finite buffer of a single source with an equal share of the link: (4), without its pole at load 1. */
    public static double p2(FluidQueue queue) {
        if (queue.isLossless()) {
            return 0;
        }
        double beta = beta1(queue);
        return 1 / (1 + (beta == 0 ? depth(queue) : FastMath.expm1(depth(queue) * beta) / beta));
    }

    /** The chance that the sources exceed the capacity: (6). */
    public static double p3(FluidQueue queue) {
        double fewestOn = Math.floor(queue.capacity()) + 1;
        return queue.isLossless()
                ? 0
                : Beta.regularizedBeta(queue.activity(), fewestOn, queue.sources() - fewestOn + 1);
    }

    /** (16). */
    public static double p7(FluidQueue queue) {
        return p3(queue) * p2(queue);
    }

    public static double beta1(FluidQueue queue) {
        return 1 + queue.onRate() * (1 - queue.sources() / queue.capacity());
    }

    private static double depth(FluidQueue queue) {
        return queue.buffer() / (1 - queue.capacity() / queue.sources());
    }
}

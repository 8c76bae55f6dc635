package dev.headroom.precompute.queueing.fluid;

import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.util.FastMath;

/** The loss approximations of Haghighat, Faez, Khorsandi and Dehghan (2005). None is a bound. */
public final class Haghighat {
    // The paper's correction coefficients, which it fitted to one link.
    private static final double ALPHA_1 = 1.04e-2;
    private static final double ALPHA_3 = 9.55e-3;
    private static final double ALPHA_4 = 7.37e-3;

    private Haghighat() {}

    /** The tail of a single source with an equal share of the link: (3). Above 1 in overload. */
    public static double p1(FluidQueue queue) {
        return queue.isLossless() ? 0 : FastMath.exp(-depth(queue) * beta1(queue));
    }

    /** The same with a finite buffer: (4), rearranged so that it has no pole at load 1. */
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

    /** The same for a Gaussian rate: (8), without its stray factor. */
    public static double p4(FluidQueue queue) {
        double spare = queue.capacity() - queue.sources() * queue.activity();
        return queue.isLossless() ? 0 : FastMath.exp(-spare * spare / (2 * queue.variance())) / Math.sqrt(2 * Math.PI);
    }

    /** (14). */
    public static double p5(FluidQueue queue) {
        return queue.load() * p1(queue);
    }

    /** (15). */
    public static double p6(FluidQueue queue) {
        return p3(queue) * p5(queue);
    }

    /** (16). */
    public static double p7(FluidQueue queue) {
        return p3(queue) * p2(queue);
    }

    /** (10). Its coefficients do not carry over to other links, so it is unsafe. */
    public static double correctedMinimum(FluidQueue queue) {
        return Math.min(ALPHA_1 * p1(queue), Math.min(ALPHA_3 * p3(queue), ALPHA_4 * p4(queue)));
    }

    public static double beta1(FluidQueue queue) {
        return 1 + queue.onRate() * (1 - queue.sources() / queue.capacity());
    }

    private static double depth(FluidQueue queue) {
        return queue.buffer() / (1 - queue.capacity() / queue.sources());
    }
}

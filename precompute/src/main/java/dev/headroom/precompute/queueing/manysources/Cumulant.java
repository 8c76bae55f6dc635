package dev.headroom.precompute.queueing.manysources;

import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import org.apache.commons.math3.util.FastMath;

/** ln E[exp(θ · R)] as a function of the twist θ, where R is one call's rate averaged over a window of time. */
@FunctionalInterface
interface Cumulant {
    double at(double twist);

    static Cumulant of(Traffic traffic, double windowSeconds) {
        if (traffic instanceof OnOff source) {
            return twist -> onOff(source, twist, windowSeconds);
        }
        if (traffic instanceof Trace trace) {
            return new TraceCumulant(trace, windowSeconds);
        }
        if (traffic instanceof Packets packets) {
            return twist -> packets.perSecond()
                    * windowSeconds
                    * packets.cells().meanOf(size -> FastMath.expm1(twist * size * Traffic.CELL_BITS / windowSeconds));
        }
        // Contracts are weighed on a grid of their own.
        return twist -> traffic instanceof Contract ? Double.POSITIVE_INFINITY : twist * traffic.peakBps();
    }

    /** The same for whole cells: a call sends one whenever its fluid, from a random start, has added up to one more. */
    static Cumulant ofCells(Traffic traffic, double windowSeconds) {
        Cumulant fluid = of(traffic, windowSeconds);
        if (traffic instanceof Packets || traffic instanceof Contract) {
            return fluid;
        }
        double cellBps = Traffic.CELL_BITS / windowSeconds;
        double mostCells = traffic.peakBps() / cellBps;
        if (mostCells <= 1) {
            return twist -> logMix(traffic.meanBps() / cellBps, twist * cellBps);
        }
        if (traffic instanceof Trace) {
            // Rounding adds at most what Hoeffding's lemma allows, and at most what Poisson cells would.
            return twist -> {
                double perCell = twist * cellBps;
                double rounded = fluid.at(twist) + perCell * perCell / 8;
                return perCell > 5 ? rounded : Math.min(rounded, fluid.at(FastMath.expm1(perCell) / cellBps));
            };
        }
        // Rounding is worst for a call that is on throughout, and one that is off has none.
        double part = mostCells - Math.floor(mostCells);
        return twist -> {
            double plain = fluid.at(twist);
            double rounding = logMix(part, twist * cellBps) - part * twist * cellBps;
            return plain + logMix(FastMath.expm1(-plain) / FastMath.expm1(-twist * traffic.peakBps()), rounding);
        };
    }

    /** ln(1 − chance + chance · e^exponent). */
    private static double logMix(double chance, double exponent) {
        if (exponent < 30 || chance == 0) {
            return chance == 0 ? 0 : FastMath.log1p(chance * FastMath.expm1(exponent));
        }
        return exponent + FastMath.log(chance + (1 - chance) * FastMath.exp(-exponent));
    }

    /** π · exp((Q + sH)t) · 1 for the two-state chain, from its two eigenvalues. */
    private static double onOff(OnOff source, double twist, double windowSeconds) {
        double turnsOn = windowSeconds / source.meanOffSeconds();
        double gain = twist * source.peakBps();
        double trace = gain - turnsOn - windowSeconds / source.meanOnSeconds();
        double gap = Math.sqrt(trace * trace + 4 * turnsOn * gain);
        double largest = trace >= 0 ? (trace + gap) / 2 : 2 * turnsOn * gain / (gap - trace);
        double mean = source.activity() * gain;
        return Math.max(mean, largest + FastMath.log1p((largest - mean) / gap * FastMath.expm1(-gap)));
    }
}

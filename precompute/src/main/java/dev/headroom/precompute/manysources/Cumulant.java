package dev.headroom.precompute.manysources;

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
        return twist -> twist * traffic.peakBps();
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

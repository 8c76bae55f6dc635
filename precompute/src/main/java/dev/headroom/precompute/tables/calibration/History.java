package dev.headroom.precompute.tables.calibration;

import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.SplittableRandom;

/**
 * What the calls of one class sent before now, drawn backwards in time under one of several saddles' twists. Under a
 * saddle, a past is more likely in proportion to exp(twist × its mean rate over the saddle's window).
 */
abstract class History {
    final List<ManySources.Saddle> saddles;
    final int calls;

    double rateBps;

    /** How long before now the rate next changes. */
    double nextChange = Double.POSITIVE_INFINITY;

    History(List<ManySources.Saddle> saddles, int calls) {
        this.saddles = saddles;
        this.calls = calls;
    }

    static History of(Traffic traffic, int calls, List<ManySources.Saddle> saddles) {
        if (traffic instanceof OnOff source) {
            return new OnOffHistory(source, calls, saddles);
        }
        return traffic instanceof Trace trace
                ? new TraceHistory(trace, calls, saddles)
                : new PacketHistory((Packets) traffic, calls, saddles);
    }

    /** Draws the present state. */
    abstract void begin(int saddle, SplittableRandom random);

    /** Takes the change that is due, and returns the bits that arrived at that instant. */
    abstract double change(SplittableRandom random);

    /**
     * The logarithm of how much likelier a saddle makes the past up to {@code age}; {@code bits} were sent within both
     * that age and its window.
     */
    abstract double logBias(int saddle, double age, double bits);

    /** The work, in changes, of drawing the present state and of each change. */
    double startWork() {
        return 1;
    }

    double changeWork() {
        return 1;
    }

    /** The work of setting up. */
    double fixedWork() {
        return 0;
    }

    /** A saddle's twist for a bit. */
    final double perBit(int saddle) {
        return saddles.get(saddle).twist() / saddles.get(saddle).seconds();
    }
}

package dev.headroom.harness.simulation;

import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import java.util.SplittableRandom;

/** All calls of one class, as a total rate that changes in steps. */
interface FluidCalls {
    static FluidCalls of(Traffic traffic, SplittableRandom random) {
        if (traffic instanceof OnOff source) {
            return new OnOffCalls(source, random);
        }
        if (traffic instanceof Packets packets) {
            return new PacketCalls(packets, random);
        }
        if (traffic instanceof Contract contract) {
            return new GreedyCalls(contract, random);
        }
        return traffic instanceof Trace trace ? new TraceCalls(trace, random) : new ConstantCalls(traffic.peakBps());
    }

    void setCalls(int calls);

    double rateBps();

    /** How long the present rate lasts. */
    double nextStay();

    /** Moves on to the next rate, and returns the bits that arrive at that instant. */
    double change();

    /** Whether the present stay is drawn anew when the number of calls changes. */
    default boolean restartsStay() {
        return true;
    }
}

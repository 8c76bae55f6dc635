package dev.headroom.harness.rare;

import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/** One class of calls, as the sampler needs it. */
interface Source {
    static Source of(Traffic traffic) {
        if (traffic instanceof OnOff onOff) {
            return new OnOffSource(onOff);
        } else if (traffic instanceof Trace trace) {
            return new TraceSource(trace);
        } else if (traffic instanceof Contract contract) {
            return new GreedySource(contract, 0);
        }
        return traffic instanceof Packets packets ? new PacketSource(packets) : new ConstantSource(traffic.peakBps());
    }

    /** ln E[exp(s × the bits that one call sends in this time)], as a function of s. It only guides the choice of twists. */
    DoubleUnaryOperator logMoment(double seconds);

    /** Prepares to draw the past of this many calls under any of these twists. */
    Past.Maker pasts(int calls, List<Twist> twists);

    /** Windows at which an overflow is especially likely. */
    default DoubleStream corners() {
        return DoubleStream.empty();
    }

    /** The same class at its worst for this window, where calls are free to choose what they send. */
    default Source aimedAt(double seconds) {
        return this;
    }
}

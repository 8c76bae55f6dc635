package dev.headroom.precompute.queueing.sources;

import dev.headroom.precompute.traffic.Trace;
import dev.headroom.protocol.table.Envelope;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/** A call that plays a recording from a random frame. */
record TraceModel(Trace traffic) implements SourceModel {
    @Override
    public Cumulant fluid(double windowSeconds) {
        return new TraceCumulant(traffic, windowSeconds);
    }

    /** Rounding adds at most what Hoeffding's lemma allows, at most a packet, and at most what Poisson packets would. */
    @Override
    public Cumulant rounded(Cumulant fluid, double packetBps) {
        return twist -> {
            double perPacket = twist * packetBps;
            double rounded = fluid.at(twist) + Math.min(perPacket, perPacket * perPacket / 8);
            return perPacket > 5 ? rounded : Math.min(rounded, fluid.at(FastMath.expm1(perPacket) / packetBps));
        };
    }

    @Override
    public double memorySeconds() {
        return traffic.frames() / traffic.framesPerSecond();
    }

    /** The mean time for which the recording stays above its mean rate. */
    @Override
    public double meanBurstSeconds(double capacityBps) {
        IntPredicate above =
                frame -> traffic.frameBits(frame % traffic.frames()) * traffic.framesPerSecond() > traffic.meanBps();
        long frames = IntStream.range(0, traffic.frames()).filter(above).count();
        long stays = IntStream.range(0, traffic.frames())
                .filter(frame -> above.test(frame) && !above.test(frame + 1))
                .count();
        return Math.max(1, frames) / (Math.max(1, stays) * traffic.framesPerSecond());
    }

    @Override
    public Optional<Envelope> envelope() {
        return Optional.empty();
    }

    @Override
    public History history(int calls, List<Saddle> saddles) {
        return new TraceHistory(traffic, calls, saddles);
    }
}

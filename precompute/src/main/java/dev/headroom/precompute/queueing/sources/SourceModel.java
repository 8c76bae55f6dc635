package dev.headroom.precompute.queueing.sources;

import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.Envelope;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.util.FastMath;

/** One traffic model, as the solvers see it. */
public sealed interface SourceModel permits ConstantModel, OnOffModel, TraceModel, ContractModel, PoissonModel {
    static SourceModel of(Traffic traffic) {
        return traffic.match(new Traffic.Cases<>() {
            @Override
            public SourceModel constant(Constant source) {
                return new ConstantModel(source);
            }

            @Override
            public SourceModel onOff(OnOff source) {
                return new OnOffModel(source);
            }

            @Override
            public SourceModel trace(Trace source) {
                return new TraceModel(source);
            }

            @Override
            public SourceModel contract(Contract source) {
                return new ContractModel(source);
            }

            @Override
            public SourceModel packets(Packets source) {
                return new PoissonModel(source);
            }
        });
    }

    Traffic traffic();

    /** For a call that sends evenly at its rate. */
    Cumulant fluid(double windowSeconds);

    /** For a call that sends a packet whenever its fluid, from a random start, has added up to one more. */
    default Cumulant inPackets(double windowSeconds) {
        double packetBps = traffic().packetBits() / windowSeconds;
        return traffic().peakBps() <= packetBps
                ? twist -> Cumulant.logMix(traffic().meanBps() / packetBps, twist * packetBps)
                : rounded(fluid(windowSeconds), packetBps);
    }

    /**
     * Adds the rounding to whole packets, in a window that can hold more than one. It is worst for a call that is on throughout,
     * and one that is off has none. Any part of a packet may be left over, so this takes the worst.
     */
    default Cumulant rounded(Cumulant fluid, double packetBps) {
        return twist -> {
            double plain = fluid.at(twist);
            double perPacket = twist * packetBps;
            double part = perPacket < 1e-3 ? 0.5 : 1 / perPacket - 1 / FastMath.expm1(perPacket);
            double rounding = Cumulant.logMix(part, perPacket) - part * perPacket;
            return plain
                    + Cumulant.logMix(
                            FastMath.expm1(-plain)
                                    / FastMath.expm1(-twist * traffic().peakBps()),
                            rounding);
        };
    }

    /**
     * At least ln of how much likelier an overflow is at one of this call's own packets than at a random moment. The packet is
     * itself in the window, and the call is sending. {@code cumulant} is the call's, at this twist.
     */
    default double logLift(double twist, double windowSeconds, double cumulant) {
        double packetBps = traffic().packetBits() / windowSeconds;
        return twist * packetBps
                + Math.min(
                        FastMath.log(traffic().peakBps() / traffic().meanBps()),
                        twist * packetBps * Math.floor(traffic().peakBps() / packetBps) - cumulant);
    }

    /** How long a call's rate depends on its past. */
    double memorySeconds();

    /** The mean length of a burst, for rules that treat every source as on-off. */
    double meanBurstSeconds(double capacityBps);

    /** The most that a call can send, where that says all there is to know of it. */
    Optional<Envelope> envelope();

    /** Prepares to draw the past of this many calls under any of these saddles. */
    History history(int calls, List<Saddle> saddles);
}

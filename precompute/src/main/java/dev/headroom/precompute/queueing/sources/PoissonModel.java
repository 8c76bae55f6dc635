package dev.headroom.precompute.queueing.sources;

import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.Envelope;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.util.FastMath;

/**
 * A call whose packets arrive as a Poisson stream. Each arrives at an instant, even where other classes are modelled as
 * fluid.
 */
record PoissonModel(Packets traffic) implements SourceModel {
    @Override
    public Cumulant fluid(double windowSeconds) {
        return twist -> traffic.perSecond()
                * windowSeconds
                * traffic.cells().meanOf(size -> FastMath.expm1(twist * size * Traffic.CELL_BITS / windowSeconds));
    }

    @Override
    public Cumulant inPackets(double windowSeconds) {
        return fluid(windowSeconds);
    }

    /** Poisson arrivals are independent, so one packet says nothing of the call's others. */
    @Override
    public double logLift(double twist, double windowSeconds, double cumulant) {
        return FastMath.log(traffic.cells()
                        .meanOf(size -> size * FastMath.exp(twist * size * Traffic.CELL_BITS / windowSeconds))
                / traffic.cells().mean());
    }

    @Override
    public double memorySeconds() {
        return 0;
    }

    @Override
    public double meanBurstSeconds(double capacityBps) {
        return traffic.cells().mean() * Traffic.CELL_BITS / capacityBps;
    }

    @Override
    public Optional<Envelope> envelope() {
        return Optional.empty();
    }

    @Override
    public History history(int calls, List<Saddle> saddles) {
        return new PoissonHistory(traffic, calls, saddles);
    }
}

package dev.headroom.precompute.queueing.sources;

import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.Envelope;
import java.util.List;
import java.util.Optional;

/**
 * A policed call. It may send any pattern, so it has no single cumulant. Rules that need one refuse it, and it is
 * weighed by its envelope instead.
 */
record ContractModel(Contract traffic) implements SourceModel {
    @Override
    public Cumulant fluid(double windowSeconds) {
        return twist -> Double.POSITIVE_INFINITY;
    }

    @Override
    public Cumulant inPackets(double windowSeconds) {
        return fluid(windowSeconds);
    }

    @Override
    public double memorySeconds() {
        return 0;
    }

    @Override
    public double meanBurstSeconds(double capacityBps) {
        return traffic.burstSeconds();
    }

    @Override
    public Optional<Envelope> envelope() {
        return Optional.of(new Envelope()
                .ofContract(
                        traffic.pcr(),
                        traffic.scr(),
                        traffic.mbs(),
                        traffic.cdvtSeconds(),
                        traffic.packetBits() / Traffic.CELL_BITS));
    }

    @Override
    public History history(int calls, List<Saddle> saddles) {
        throw new IllegalStateException("no sampled rule admits a contract");
    }
}

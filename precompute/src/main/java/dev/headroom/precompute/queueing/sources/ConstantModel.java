package dev.headroom.precompute.queueing.sources;

import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.Envelope;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/** A call that is always at its peak. */
record ConstantModel(Constant traffic) implements SourceModel {
    @Override
    public Cumulant fluid(double windowSeconds) {
        return twist -> twist * traffic.peakBps();
    }

    @Override
    public double memorySeconds() {
        return 0;
    }

    @Override
    public double meanBurstSeconds(double capacityBps) {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public Optional<Envelope> envelope() {
        double pcr = traffic.peakBps() / Traffic.CELL_BITS;
        return Optional.of(new Envelope().ofContract(pcr, pcr, 1, 0, traffic.packetBits() / Traffic.CELL_BITS));
    }

    @Override
    public History history(int calls, List<Saddle> saddles) {
        return new History(saddles, calls) {
            @Override
            public void begin(int saddle, double framePhase, SplittableRandom random) {
                rateBps = calls * traffic.peakBps();
            }

            @Override
            public double change(SplittableRandom random) {
                return 0;
            }

            @Override
            public double logBias(int saddle, double age, double bits) {
                return 0;
            }

            @Override
            public double callBps(int call) {
                return traffic.peakBps();
            }
        };
    }
}

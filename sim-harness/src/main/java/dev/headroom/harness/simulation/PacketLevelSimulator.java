package dev.headroom.harness.simulation;

import dev.headroom.harness.rare.LossSampler;
import dev.headroom.harness.sources.Source;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;

/** Every packet or cell on its own: calls at random phases, and a FIFO that sends one packet at a time. */
final class PacketLevelSimulator extends FluidSimulator {
    private static final double PACKET_COST_SECONDS = 90e-9;

    PacketLevelSimulator(Link link) {
        super(link, true);
    }

    private PacketLevelSimulator(FluidSimulator like, List<Source> sources) {
        super(like, sources);
    }

    @Override
    Simulator with(List<Source> chosen) {
        return new PacketLevelSimulator(this, chosen);
    }

    /** Calls whose peaks fit have at most a clump each in the link. Of equal packets, one is being sent. */
    @Override
    public boolean isLossless(int[] mix) {
        DoubleSummaryStatistics sizes = link.among(mix, Traffic::packetBits);
        double sentBits = sizes.getMin() == sizes.getMax() ? sizes.getMin() : 0;
        return super.isLossless(mix)
                && link.total(mix, Traffic::clumpBits) <= (link.bufferBits() + sentBits) * (1 + 1e-12);
    }

    @Override
    public double warmUpSeconds(int[] mix) {
        return largest(mix, traffic -> traffic.packetBits() / traffic.peakBps()) + super.warmUpSeconds(mix) / 2;
    }

    @Override
    public double costSeconds(int[] mix) {
        return super.costSeconds(mix)
                + PACKET_COST_SECONDS * link.total(mix, traffic -> traffic.meanBps() / traffic.typicalPacketBits());
    }

    /** A few times the packets that a queue at its top loses in a row, at the load of all calls' means. */
    @Override
    public double overflowSize(int[] mix, int measure) {
        if (measure > 0 && mix[measure - 1] == 0) {
            return 0;
        }
        double spare = Math.abs(1 - link.total(mix, Traffic::meanBps) / link.capacityBps());
        double packetBits = largest(mix, Traffic::typicalPacketBits);
        double inARow = Math.min(link.bufferBits() + packetBits, 3 / spare * packetBits);
        return super.isLossless(mix) ? inARow : Math.max(inARow, super.overflowSize(mix, measure));
    }

    @Override
    public double samplerCostSeconds(int[] mix) {
        return super.samplerCostSeconds(mix)
                * (1 + Arrays.stream(mix).map(Integer::signum).sum());
    }

    @Override
    public Multiplexer start(SplittableRandom random) {
        return new PacketMultiplexer(link, sources, random);
    }

    @Override
    LossSampler lossySampler(int[] mix) {
        return rareLoss().packets(mix);
    }
}

package dev.headroom.harness.simulation;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import java.util.List;
import java.util.SplittableRandom;

/** Packets whose cells arrive one a slot, at one or several parallel queues that share the link equally. */
final class ClusterSimulator extends PacketSimulator {
    private static final double CELL_COST_SECONDS = 12e-9;

    private final Method.Cluster cluster;

    ClusterSimulator(Link link, Method.Cluster cluster) {
        super(link);
        this.cluster = cluster;
    }

    @Override
    public List<Measure> measures() {
        return cellsOrPackets(cluster.packetTarget());
    }

    @Override
    public double costSeconds(int[] mix) {
        return super.costSeconds(mix) + CELL_COST_SECONDS * Math.min(1, load(mix) * cluster.queues()) / cellSeconds;
    }

    @Override
    public double overflowSize(int[] mix, int measure) {
        return lossesInARow(mix) * (cluster.packetTarget() ? 2 : longPacket(mix));
    }

    @Override
    public Multiplexer start(SplittableRandom random) {
        return new ClusterMultiplexer(link, cluster, new PacketStream(classes, random), random);
    }
}

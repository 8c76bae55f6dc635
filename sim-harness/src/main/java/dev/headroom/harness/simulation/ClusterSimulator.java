package dev.headroom.harness.simulation;

import dev.headroom.harness.simulation.ClusterMultiplexer.Source;
import dev.headroom.harness.simulation.ClusterMultiplexer.Sources;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Packets whose cells arrive one a slot, at one or several parallel queues that share the link equally. */
final class ClusterSimulator extends PoissonSimulator {
    private static final double CELL_COST_SECONDS = 12e-9;
    private static final double QUEUE_COST_SECONDS = 60e-9;

    /** A packet arrives over many slots, so the level is worth looking at this many times for each. */
    private static final int STEPS_IN_A_PACKET = 4;

    private final Method.Cluster cluster;
    private final CellTrain[] plainTrains;

    ClusterSimulator(Link link, Method.Cluster cluster) {
        super(link);
        this.cluster = cluster;
        plainTrains = Arrays.stream(classes)
                .map(packets -> new CellTrain(packets, packets, 0))
                .toArray(CellTrain[]::new);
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
        Source plain = plain(random);
        return new ClusterMultiplexer(link, cluster, new Sources(plain, plain, 0, 0, 0, 0), random);
    }

    @Override
    double offeredPerSecond(int[] mix, int measure) {
        return cellsOrPacketsPerSecond(mix, cluster.packetTarget());
    }

    @Override
    SplittingSampler.Model model(int[] mix, int measure) {
        double perCell = twistPerCell(mix, Double.POSITIVE_INFINITY);
        PoissonTwist twist = new PoissonTwist(classes, mix, classIndex -> size -> perCell * size);
        CellTrain[] trains = IntStream.range(0, mix.length)
                .mapToObj(classIndex -> mix[classIndex] == 0
                        ? plainTrains[classIndex]
                        : new CellTrain(classes[classIndex], twist.twisted(classIndex), perCell))
                .toArray(CellTrain[]::new);
        double packetLevel =
                Arrays.stream(trains).mapToDouble(train -> train.level(0)).max().orElseThrow();
        double packetCells = cellsOrPacketsPerSecond(mix, false) / cellsOrPacketsPerSecond(mix, true);
        double bufferPackets = link.bufferCells() / cluster.queues() / packetCells;
        double stepCells = packetCells * packetsInAStep(bufferPackets) / STEPS_IN_A_PACKET;
        return new SplittingSampler.Model(
                random -> {
                    Source twisted = new Source(twist.stream(random), trains);
                    Sources sources = new Sources(
                            plain(random), twisted, perCell, twist.extraPerSecond, packetLevel, (long) stepCells);
                    return new ClusterMultiplexer(link, cluster, sources, random).with(mix);
                },
                Math.ceil(stepCells / cluster.queues()) * cluster.queues() * cellSeconds,
                successes(bufferPackets));
    }

    /**
     * Parallel queues overflow in several ways, and it takes more runs to keep some of each. Most of all in a short
     * buffer, where a single unlikely choice of queue decides; there runs are cheap, too.
     */
    private int successes(double bufferPackets) {
        return cluster.queues() == 1 ? SUCCESSES : (int) (SUCCESSES * Math.max(4, 64 / Math.max(2, bufferPackets)));
    }

    @Override
    SplittingSampler.Costs costs(int[] mix, double stepSeconds) {
        SplittingSampler.Costs one = super.costs(mix, stepSeconds);
        return new SplittingSampler.Costs(
                one.stepSeconds() + cluster.queues() * QUEUE_COST_SECONDS,
                one.copySeconds() + 4 * cluster.queues() * QUEUE_COST_SECONDS);
    }

    private Source plain(SplittableRandom random) {
        return new Source(new PacketStream(classes, random), plainTrains);
    }
}

package dev.headroom.harness.simulation;

import dev.headroom.harness.queue.Tally;
import dev.headroom.harness.rare.LossSampler;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** What the simulators of Poisson packets have in common. */
abstract class PoissonSimulator implements Simulator {
    /** The two priorities of partial buffer sharing. */
    static final int MOST_MEASURES = 2;

    /**
     * The runs that must reach the next level in each stage of splitting. More lower a draw's variance and raise its
     * cost in proportion.
     */
    static final int SUCCESSES = 24;

    private static final double PACKET_COST_SECONDS = 70e-9;
    private static final double STEP_COST_SECONDS = 80e-9;
    private static final double COPY_COST_SECONDS = 300e-9;

    /** Loss is followed down to this share of the target, or of the usual target if that is smaller. */
    private static final double DEPTH = 1e-6;

    private static final double USUAL_TARGET = 1e-9;
    private static final double STEPS_IN_A_BUFFER = 32;
    private static final double MOST_PACKETS_IN_A_STEP = 256;

    final Link link;
    final Packets[] classes;

    /** The time that the whole link takes for one cell. */
    final double cellSeconds;

    PoissonSimulator(Link link) {
        this.link = link;
        classes =
                link.classes().stream().map(entry -> (Packets) entry.traffic()).toArray(Packets[]::new);
        cellSeconds = Traffic.CELL_BITS / link.capacityBps();
    }

    /** The measure of a link whose target is on either cells or packets. */
    List<Measure> cellsOrPackets(boolean packetTarget) {
        return List.of(new Measure(packetTarget ? "packet-loss" : "clr", link.clr()));
    }

    /** The share of the link's time that the mix asks for. */
    double load(int[] mix) {
        return link.total(mix, Traffic::meanBps) / link.capacityBps();
    }

    @Override
    public boolean isLossless(int[] mix) {
        return load(mix) == 0;
    }

    @Override
    public double warmUpSeconds(int[] mix) {
        return 10
                * (link.bufferCells() + longPacket(mix))
                * cellSeconds
                / Math.max(LEAST_DRIFT, Math.abs(1 - load(mix)));
    }

    @Override
    public double costSeconds(int[] mix) {
        return PACKET_COST_SECONDS * link.total(mix, traffic -> ((Packets) traffic).perSecond());
    }

    /** The cells of a packet that a cell picked at random belongs to, on average, for the class where that is most. */
    double longPacket(int[] mix) {
        return IntStream.range(0, mix.length)
                .filter(classIndex -> mix[classIndex] > 0)
                .mapToDouble(classIndex -> classes[classIndex].sizeSeenByACell())
                .max()
                .orElse(0);
    }

    /** Losses come in runs while the queue stays near its top, the longer the higher the load. */
    double lossesInARow(int[] mix) {
        return 1 / Math.max(LEAST_DRIFT, Math.abs(1 - load(mix)));
    }

    /** What the mix offers a measure in a second, in the measure's unit. */
    abstract double offeredPerSecond(int[] mix, int measure);

    /** The queue with this mix, twisted towards a loss of this measure. */
    abstract SplittingSampler.Model model(int[] mix, int measure);

    SplittingSampler.Costs costs(int[] mix, double stepSeconds) {
        return new SplittingSampler.Costs(STEP_COST_SECONDS + stepSeconds * costSeconds(mix), COPY_COST_SECONDS);
    }

    /** Samples the mix's steady loss. Far below the target it may give only an upper limit. */
    @Override
    public LossSampler sampler(int[] mix) {
        int[] calls = mix.clone();
        Map<Integer, SplittingSampler> samplers = new TreeMap<>();
        IntStream.range(0, measures().size())
                .filter(measure -> offeredPerSecond(calls, measure) > 0)
                .forEach(measure -> samplers.put(measure, sampler(calls, measure)));
        return new LossSampler() {
            @Override
            public double draw(SplittableRandom random, Tally tally, BooleanSupplier late) {
                samplers.keySet().forEach(measure -> tally.add(measure, offeredPerSecond(calls, measure), 0));
                return samplers.values().stream()
                        .mapToDouble(sampler -> sampler.draw(random, tally, late))
                        .reduce(PACKET_COST_SECONDS, Double::sum);
            }

            @Override
            public double overflowSize(int measure) {
                SplittingSampler sampler = samplers.get(measure);
                return sampler == null
                        ? 0
                        : sampler.unseenPerSecond() * PoissonSimulator.this.overflowSize(calls, measure);
            }
        };
    }

    private SplittingSampler sampler(int[] mix, int measure) {
        SplittingSampler.Model model = model(mix, measure);
        double leastLoss =
                DEPTH * Math.min(USUAL_TARGET, measures().get(measure).target());
        return new SplittingSampler(
                model,
                costs(mix, model.stepSeconds()),
                measure,
                // The full warm-up is needed only for rare, long queues, and this run supplies just the common states.
                warmUpSeconds(mix) / 2,
                leastLoss * offeredPerSecond(mix, measure) / overflowSize(mix, measure));
    }

    double cellsOrPacketsPerSecond(int[] mix, boolean packetTarget) {
        return link.total(
                mix, traffic -> packetTarget ? ((Packets) traffic).perSecond() : traffic.meanBps() / Traffic.CELL_BITS);
    }

    /**
     * The twist for each cell under which a queue with the whole link's capacity climbs as it does before an overflow.
     * A packet counts for no more than {@code mostCells}.
     */
    double twistPerCell(int[] mix, double mostCells) {
        return PoissonTwist.strongest(perCell -> perCell
                >= cellSeconds
                        * link.total(mix, traffic -> {
                            Packets packets = (Packets) traffic;
                            return packets.perSecond()
                                    * packets.cells().meanOf(size -> Math.expm1(perCell * Math.min(size, mostCells)));
                        }));
    }

    /** A step of the sampler, in the time for one packet: longer where it takes many packets to fill the buffer. */
    static double packetsInAStep(double bufferPackets) {
        return Math.max(1, Math.min(MOST_PACKETS_IN_A_STEP, bufferPackets / STEPS_IN_A_BUFFER));
    }
}

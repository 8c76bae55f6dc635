package dev.headroom.harness.simulation;

import dev.headroom.harness.queue.Tally;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import java.util.List;
import java.util.SplittableRandom;

/** A slotted queue that sends a cell a slot. All cells of a packet arrive together, under either blocking policy. */
final class BatchSimulator extends PoissonSimulator {
    private final Method.Batch batch;

    /** The waiting places and the one in service. */
    private final double places;

    BatchSimulator(Link link, Method.Batch batch) {
        super(link);
        this.batch = batch;
        places = link.bufferCells() + 1;
    }

    @Override
    public List<Measure> measures() {
        return cellsOrPackets(batch.packetTarget());
    }

    @Override
    public double overflowSize(int[] mix, int measure) {
        return lossesInARow(mix) * (batch.packetTarget() ? 1 : longPacket(mix));
    }

    @Override
    public Multiplexer start(SplittableRandom random) {
        PacketStream packets = new PacketStream(classes, random);
        return new Run(new Source(packets, packets, 0, 0), random.nextDouble());
    }

    @Override
    double offeredPerSecond(int[] mix, int measure) {
        return cellsOrPacketsPerSecond(mix, batch.packetTarget());
    }

    @Override
    SplittingSampler.Model model(int[] mix, int measure) {
        // A packet larger than the buffer overflows it anyway, so the twist favours no size beyond that.
        double perCell = twistPerCell(mix, places + 1);
        PoissonTwist twist = new PoissonTwist(classes, mix, classIndex -> size -> perCell * Math.min(size, places + 1));
        double packetCells = classes[0].cells().mean();
        return new SplittingSampler.Model(
                random -> {
                    PacketStream plain = new PacketStream(classes, random);
                    Source source = new Source(plain, twist.stream(random), perCell, twist.extraPerSecond);
                    return new Run(source, random.nextDouble()).with(mix);
                },
                cellSeconds * packetCells * packetsInAStep(places / packetCells),
                SUCCESSES);
    }

    /** The packets that a run and its copies draw from. */
    private record Source(PacketStream plain, PacketStream twisted, double perCell, double extraPerSecond) {}

    private final class Run extends PoissonRun {
        private final Source source;
        private double intoSlot;
        private double held;

        Run(Source source, double intoSlot) {
            super(TWISTED);
            this.source = source;
            this.intoSlot = intoSlot;
        }

        @Override
        PoissonRun copy() {
            Run copy = new Run(source, intoSlot);
            copy.held = held;
            return copy;
        }

        @Override
        double level() {
            return held == 0 ? 0 : source.perCell * (held - intoSlot);
        }

        @Override
        public void setCalls(int classIndex, int calls) {
            source.plain.setCalls(classIndex, calls);
        }

        @Override
        public void advance(double seconds, Tally tally) {
            double left = seconds;
            for (double gap = packets().nextGap(); gap < left; gap = packets().nextGap()) {
                left -= gap;
                pass(gap);
                arrive(packets().nextSize(0), tally);
            }
            pass(left);
        }

        private PacketStream packets() {
            return way() == TWISTED ? source.twisted : source.plain;
        }

        private void arrive(int cells, Tally tally) {
            double excess = Math.max(0, held + cells - places);
            double lost = excess > 0 && batch.policy() == 2 ? cells : excess;
            held += cells - lost;
            tally.add(0, batch.packetTarget() ? 1 : cells, batch.packetTarget() ? Math.signum(lost) : lost);
            addLogOdds(TWISTED, source.perCell * Math.min(cells, places + 1));
            if (lost > 0) {
                endClimb();
            }
        }

        private void pass(double seconds) {
            addLogOdds(TWISTED, -source.extraPerSecond * seconds);
            intoSlot += seconds / cellSeconds;
            double slots = Math.floor(intoSlot);
            intoSlot -= slots;
            held = Math.max(0, held - slots);
        }
    }
}

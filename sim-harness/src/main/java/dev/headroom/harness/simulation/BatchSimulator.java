package dev.headroom.harness.simulation;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import java.util.List;
import java.util.SplittableRandom;

/** A slotted queue that sends a cell a slot. All cells of a packet arrive together, under either blocking policy. */
final class BatchSimulator extends PacketSimulator {
    private final Method.Batch batch;

    BatchSimulator(Link link, Method.Batch batch) {
        super(link);
        this.batch = batch;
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
        return new Arrivals(random) {
            private double intoSlot = random.nextDouble();
            private double held;

            @Override
            void arrive(Tally tally) {
                int cells = packets.nextSize(0);
                double excess = Math.max(0, held + cells - (link.bufferCells() + 1));
                double lost = excess > 0 && batch.policy() == 2 ? cells : excess;
                held += cells - lost;
                tally.add(0, batch.packetTarget() ? 1 : cells, batch.packetTarget() ? Math.signum(lost) : lost);
            }

            @Override
            void pass(double seconds) {
                intoSlot += seconds / cellSeconds;
                double slots = Math.floor(intoSlot);
                intoSlot -= slots;
                held = Math.max(0, held - slots);
            }
        };
    }
}

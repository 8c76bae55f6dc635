package dev.headroom.harness.simulation;

import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import java.util.SplittableRandom;

/** Calls whose packets arrive at random, each all at once. */
final class PacketCalls implements FluidCalls {
    private final PacketStream packets;

    PacketCalls(Packets traffic, SplittableRandom random) {
        packets = new PacketStream(new Packets[] {traffic}, random);
    }

    @Override
    public void setCalls(int count) {
        packets.setCalls(0, count);
    }

    @Override
    public double rateBps() {
        return 0;
    }

    @Override
    public double nextStay() {
        return packets.nextGap();
    }

    @Override
    public double change() {
        return (double) packets.nextSize(0) * Traffic.CELL_BITS;
    }
}

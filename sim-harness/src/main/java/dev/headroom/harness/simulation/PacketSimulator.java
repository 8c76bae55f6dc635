package dev.headroom.harness.simulation;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** What the simulators of Poisson packets have in common. */
abstract class PacketSimulator implements Simulator {
    private static final double PACKET_COST_SECONDS = 70e-9;

    final Link link;
    final Packets[] classes;

    /** The time that the whole link takes for one cell. */
    final double cellSeconds;

    PacketSimulator(Link link) {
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
                .filter(slot -> mix[slot] > 0)
                .mapToDouble(slot -> classes[slot].sizeSeenByACell())
                .max()
                .orElse(0);
    }

    /** Losses come in runs while the queue stays near its top, the longer the higher the load. */
    double lossesInARow(int[] mix) {
        return 1 / Math.max(LEAST_DRIFT, Math.abs(1 - load(mix)));
    }

    /** A run in which packets arrive one by one. */
    abstract class Arrivals implements Multiplexer {
        final PacketStream packets;

        Arrivals(SplittableRandom random) {
            packets = new PacketStream(classes, random);
        }

        abstract void pass(double seconds);

        abstract void arrive(Tally tally);

        @Override
        public final void setCalls(int slot, int count) {
            packets.setCalls(slot, count);
        }

        @Override
        public final void advance(double seconds, Tally tally) {
            double left = seconds;
            for (double gap = packets.nextGap(); gap < left; gap = packets.nextGap()) {
                left -= gap;
                pass(gap);
                arrive(tally);
            }
            pass(left);
        }
    }
}

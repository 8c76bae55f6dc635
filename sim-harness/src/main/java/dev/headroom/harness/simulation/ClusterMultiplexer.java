package dev.headroom.harness.simulation;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.traffic.Traffic;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Ozawa and Asaka's parallel queues, slot by slot; each call is one of their classes. Departures come before arrivals.
 * Each packet has a random phase within the slot, which it keeps, and so a fixed turn for the last free places.
 */
final class ClusterMultiplexer implements Multiplexer {
    /** Where a call's latest packet went, and the slot in which its last cell leaves the system. */
    private static final class Call {
        Queue queue;
        long busyUntil;

        Call(Queue queue) {
            this.queue = queue;
        }
    }

    /** A packet whose cells are still arriving. */
    private static final class Packet {
        final Call call;
        int cellsLeft;
        boolean harmed;

        Packet(Call call, int cells) {
            this.call = call;
            cellsLeft = cells;
        }
    }

    private static final class Queue {
        final List<Packet> arriving = new ArrayList<>();
        int cells;

        int lengthWithArrivals() {
            return cells + arriving.size();
        }
    }

    private final PacketStream packets;
    private final SplittableRandom random;
    private final Queue[] queues;
    private final Map<Long, Call> calls = new HashMap<>();
    private final boolean countsPackets;
    private final int places;
    private final double slotSeconds;
    private long now;

    /** Slots that are due but not yet simulated; always less than one between calls to advance. */
    private double owedSlots;

    private int busyQueues;

    ClusterMultiplexer(Link link, Method.Cluster cluster, PacketStream packets, SplittableRandom random) {
        this.packets = packets;
        this.random = random;
        queues = Stream.generate(Queue::new).limit(cluster.queues()).toArray(Queue[]::new);
        countsPackets = cluster.packetTarget();
        places = (int) (link.bufferCells() / queues.length);
        slotSeconds = Traffic.CELL_BITS * queues.length / link.capacityBps();
    }

    @Override
    public void setCalls(int slot, int count) {
        packets.setCalls(slot, count);
    }

    @Override
    public void advance(double seconds, Tally tally) {
        owedSlots += seconds / slotSeconds;
        long end = now + (long) owedSlots;
        owedSlots -= Math.floor(owedSlots);
        double nextPacket = now + packets.nextGap() / slotSeconds;
        for (; now < end; now++) {
            if (busyQueues == 0 && nextPacket >= now + 1) {
                now = (long) Math.min((double) end, nextPacket) - 1;
                continue;
            }
            for (; nextPacket < now + 1; nextPacket += packets.nextGap() / slotSeconds) {
                begin(tally);
            }
            busyQueues = 0;
            for (Queue queue : queues) {
                receive(queue, tally);
                queue.cells = Math.max(0, queue.cells - 1);
                busyQueues += queue.lengthWithArrivals() > 0 ? 1 : 0;
            }
        }
    }

    /** Rules (i) to (iii) pick the queue at a packet's first cell; the rest follow it, which is rule (iv). */
    private void begin(Tally tally) {
        int slot = packets.nextClass();
        long id = queues.length == 1 ? 0 : (long) slot << Integer.SIZE | random.nextInt(packets.calls(slot));
        Queue shortest = shortestQueue();
        Call call = calls.computeIfAbsent(id, any -> new Call(shortest));
        if (call.busyUntil <= now || shortest.lengthWithArrivals() == 0) {
            call.queue = shortest;
        }
        int cells = packets.nextSize(slot);
        call.queue.arriving.add(random.nextInt(call.queue.arriving.size() + 1), new Packet(call, cells));
        call.busyUntil = Math.max(call.busyUntil, now + cells);
        tally.add(0, countsPackets ? 1 : cells, 0);
    }

    private Queue shortestQueue() {
        Queue shortest = queues[0];
        int ties = 1;
        for (int at = 1; at < queues.length; at++) {
            int longerBy = queues[at].lengthWithArrivals() - shortest.lengthWithArrivals();
            ties = longerBy < 0 ? 1 : longerBy == 0 ? ties + 1 : ties;
            if (longerBy < 0 || (longerBy == 0 && random.nextInt(ties) == 0)) {
                shortest = queues[at];
            }
        }
        return shortest;
    }

    private void receive(Queue queue, Tally tally) {
        for (int left = queue.arriving.size(); left > 0; left--) {
            Packet packet = queue.arriving.get(left - 1);
            if (queue.cells < places) {
                packet.call.busyUntil = Math.max(packet.call.busyUntil, now + ++queue.cells);
            } else {
                tally.add(0, 0, countsPackets && packet.harmed ? 0 : 1);
                packet.harmed = true;
            }
            if (--packet.cellsLeft == 0) {
                queue.arriving.remove(left - 1);
            }
        }
    }
}

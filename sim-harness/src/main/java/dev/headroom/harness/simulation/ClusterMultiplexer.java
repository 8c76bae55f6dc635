package dev.headroom.harness.simulation;

import dev.headroom.harness.queue.Tally;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;

/**
 * Ozawa and Asaka's parallel queues, slot by slot; each call is one of their classes. Departures come before arrivals.
 * Each packet has a random phase within the slot, which it keeps, and so a fixed turn for the last free places.
 */
final class ClusterMultiplexer extends PoissonRun {
    /** Forgives the last bits of a double, so that equal steps have equally many slots. */
    private static final double ROUNDING = 1e-9;

    private static final int FEW_CALLS = 16;

    /**
     * The sampling distribution in which only the calls that are bound to the fullest queue send more; see
     * {@link Focus}.
     */
    private static final int FOCUSED = 2;

    /** The packets of all calls, and the cells of a packet for each class. */
    record Source(PacketStream packets, CellTrain[] trains) {}

    /**
     * What a run and its copies draw from.
     *
     * @param packetLevel the most that a packet adds to the level as it begins
     * @param focusSlots the longest that a climb keeps its focus on the same calls
     */
    record Sources(
            Source plain, Source twisted, double perCell, double extraPerSecond, double packetLevel, long focusSlots) {}

    /** Where a call's latest packet went, and the slot in which its last cell leaves the system. */
    private static final class Call {
        final long id;
        int queue;
        long busyUntil;

        Call(long id, int queue, long busyUntil) {
            this.id = id;
            this.queue = queue;
            this.busyUntil = busyUntil;
        }
    }

    /** A packet whose cells are still arriving. */
    private static final class Packet {
        final Call call;
        final int classIndex;
        int cellsSent;
        boolean harmed;

        Packet(Call call, int classIndex, int cellsSent, boolean harmed) {
            this.call = call;
            this.classIndex = classIndex;
            this.cellsSent = cellsSent;
            this.harmed = harmed;
        }
    }

    private static final class Queue {
        final List<Packet> arriving = new ArrayList<>();
        int cells;

        int lengthWithArrivals() {
            return cells + arriving.size();
        }
    }

    private final Link link;
    private final Method.Cluster cluster;
    private final Sources sources;
    private final SplittableRandom random;
    private final Queue[] queues;
    private final Map<Long, Call> calls = new HashMap<>();
    private final int places;
    private final double slotSeconds;
    private long now;

    /** Slots that are due but not yet simulated; always less than one between calls to advance. */
    private double owedSlots;

    private int busyQueues;

    /** Idle calls are forgotten once there are so many calls, which keeps a copy cheap. */
    private int mostCalls = FEW_CALLS;

    private Focus focus = Focus.NONE;
    private long focusUntil;

    ClusterMultiplexer(Link link, Method.Cluster cluster, Sources sources, SplittableRandom random) {
        super(cluster.queues() == 1 ? TWISTED : FOCUSED);
        this.link = link;
        this.cluster = cluster;
        this.sources = sources;
        this.random = random;
        queues = new Queue[cluster.queues()];
        Arrays.setAll(queues, any -> new Queue());
        places = (int) (link.bufferCells() / queues.length);
        slotSeconds = Traffic.CELL_BITS * queues.length / link.capacityBps();
    }

    @Override
    PoissonRun copy() {
        ClusterMultiplexer copy = new ClusterMultiplexer(link, cluster, sources, random);
        copy.now = now;
        copy.owedSlots = owedSlots;
        copy.busyQueues = busyQueues;
        copy.mostCalls = mostCalls;
        for (Call call : calls.values()) {
            if (call.busyUntil > now) {
                copy.calls.put(call.id, new Call(call.id, call.queue, call.busyUntil));
            }
        }
        for (int at = 0; at < queues.length; at++) {
            copy.queues[at].cells = queues[at].cells;
            for (Packet packet : queues[at].arriving) {
                Call call = Objects.requireNonNull(copy.calls.get(packet.call.id));
                copy.queues[at].arriving.add(new Packet(call, packet.classIndex, packet.cellsSent, packet.harmed));
            }
        }
        return copy;
    }

    /** The level of the fullest queue, but up to a packet lower while other queues have room for the next packets. */
    @Override
    double level() {
        if (queues.length == 1) {
            return level(queues[0]);
        }
        double least = level(queues[fullestQueue()]) - sources.packetLevel;
        double sum = 0;
        for (Queue queue : queues) {
            sum += Math.max(least, level(queue));
        }
        return sum / queues.length;
    }

    /** Cells still to come count only up to about a buffer, so that the level keeps rising as the queue fills. */
    private double level(Queue queue) {
        double full = sources.perCell * places;
        double toCome = 0;
        for (Packet packet : queue.arriving) {
            toCome += Math.min(full, sources.twisted.trains[packet.classIndex].level(packet.cellsSent));
        }
        return sources.perCell * queue.cells + Math.min(toCome, full + sources.packetLevel);
    }

    private int fullestQueue() {
        int fullest = 0;
        double highest = 0;
        for (int at = 0; at < queues.length; at++) {
            double level = level(queues[at]);
            if (level > highest) {
                fullest = at;
                highest = level;
            }
        }
        return fullest;
    }

    private void refocus() {
        int fullest = fullestQueue();
        long[] bound = calls.values().stream()
                .filter(call -> call.queue == fullest && call.busyUntil > now)
                .mapToLong(call -> call.id)
                .toArray();
        focus = Focus.on(bound, id -> (Packets) link.traffic(classIndexOf(id)), slotSeconds);
        focusUntil = now + Math.max(1, sources.focusSlots);
    }

    private static int classIndexOf(long id) {
        return (int) (id >> Integer.SIZE);
    }

    @Override
    public void setCalls(int classIndex, int count) {
        sources.plain.packets.setCalls(classIndex, count);
    }

    @Override
    public void advance(double seconds, Tally tally) {
        owedSlots += seconds / slotSeconds;
        long end = now + (long) (owedSlots + ROUNDING);
        owedSlots = Math.max(0, owedSlots - (end - now));
        while (now < end) {
            if (needsFocus()) {
                refocus();
            }
            advanceTo(end, tally);
        }
    }

    private boolean needsFocus() {
        return isClimbing() && queues.length > 1 && now >= focusUntil;
    }

    /** Stops early where a climb's traffic changes: at a loss, or for a new focus. */
    private void advanceTo(long end, Tally tally) {
        Source source = way() == TWISTED ? sources.twisted : sources.plain;
        long start = now;
        double nextPacket = source.packets.nextGap() / slotSeconds;
        double nextFocused = way() == FOCUSED ? focus.nextGap(random) : Double.POSITIVE_INFINITY;
        boolean climbEnds = false;
        for (; now < end && !climbEnds && !needsFocus(); now++) {
            double slotEnd = now - start + 1;
            double next = Math.min(nextPacket, nextFocused);
            if (busyQueues == 0 && next >= slotEnd) {
                now = start + (long) Math.min((double) (end - start), next) - 1;
                continue;
            }
            while (nextPacket < slotEnd || nextFocused < slotEnd) {
                if (nextPacket < nextFocused) {
                    int classIndex = source.packets.nextClass();
                    int call = queues.length == 1 ? 0 : random.nextInt(source.packets.calls(classIndex));
                    begin((long) classIndex << Integer.SIZE | call, tally);
                    nextPacket += source.packets.nextGap() / slotSeconds;
                } else {
                    begin(focus.nextCall(random), tally);
                    nextFocused += focus.nextGap(random);
                }
            }
            climbEnds = passSlot(source, tally) && isClimbing();
        }
        addLogOdds(TWISTED, -sources.extraPerSecond * slotSeconds * (now - start));
        if (queues.length > 1) {
            addLogOdds(FOCUSED, -focus.extraPerSlot * (now - start));
        }
        if (climbEnds) {
            endClimb();
        }
    }

    /** Returns whether a cell was lost. */
    private boolean passSlot(Source source, Tally tally) {
        boolean lost = false;
        busyQueues = 0;
        for (Queue queue : queues) {
            lost |= receive(queue, source, tally);
            queue.cells = Math.max(0, queue.cells - 1);
            busyQueues += queue.lengthWithArrivals() > 0 ? 1 : 0;
        }
        return lost;
    }

    /** Rules (i) to (iii) pick the queue at a packet's first cell; the rest follow it, which is rule (iv). */
    private void begin(long id, Tally tally) {
        if (calls.size() > mostCalls) {
            calls.values().removeIf(call -> call.busyUntil <= now);
            mostCalls = 2 * calls.size() + FEW_CALLS;
        }
        int classIndex = classIndexOf(id);
        int shortest = shortestQueue();
        Call call = calls.computeIfAbsent(id, any -> new Call(id, shortest, now));
        if (call.busyUntil <= now || queues[shortest].lengthWithArrivals() == 0) {
            call.queue = shortest;
        }
        List<Packet> arriving = queues[call.queue].arriving;
        arriving.add(random.nextInt(arriving.size() + 1), new Packet(call, classIndex, 0, false));
        call.busyUntil = Math.max(call.busyUntil, now + 1);
        addLogOdds(TWISTED, sources.twisted.trains[classIndex].logStartOdds());
        if (queues.length > 1) {
            addLogOdds(FOCUSED, focus.logOdds(id));
            // With few calls, each packet can change which are bound to the fullest queue, and choosing the focus again
            // is cheap.
            focusUntil = calls.size() <= FEW_CALLS ? now : focusUntil;
        }
        tally.add(0, cluster.packetTarget() ? 1 : 0, 0);
    }

    private int shortestQueue() {
        int shortest = 0;
        int ties = 1;
        for (int at = 1; at < queues.length; at++) {
            int longerBy = queues[at].lengthWithArrivals() - queues[shortest].lengthWithArrivals();
            ties = longerBy < 0 ? 1 : longerBy == 0 ? ties + 1 : ties;
            if (longerBy < 0 || (longerBy == 0 && random.nextInt(ties) == 0)) {
                shortest = at;
            }
        }
        return shortest;
    }

    private boolean receive(Queue queue, Source source, Tally tally) {
        boolean countsPackets = cluster.packetTarget();
        boolean lost = false;
        for (int left = queue.arriving.size(); left > 0; left--) {
            Packet packet = queue.arriving.get(left - 1);
            Call call = packet.call;
            tally.add(0, countsPackets ? 0 : 1, 0);
            if (queue.cells < places) {
                call.busyUntil = Math.max(call.busyUntil, now + ++queue.cells);
            } else {
                tally.add(0, 0, countsPackets && packet.harmed ? 0 : 1);
                packet.harmed = true;
                lost = true;
            }
            boolean ends = source.trains[packet.classIndex].endsAfter(++packet.cellsSent, random);
            addLogOdds(TWISTED, sources.twisted.trains[packet.classIndex].logOdds(packet.cellsSent, ends));
            if (ends) {
                queue.arriving.remove(left - 1);
            } else {
                call.busyUntil = Math.max(call.busyUntil, now + 2);
            }
        }
        return lost;
    }
}

package dev.headroom.precompute.queueing.sampling;

import dev.headroom.precompute.input.config.Link;
import java.util.Arrays;
import java.util.SplittableRandom;

/** The packets that came before a tagged one, newest first, and whether they leave it room in a FIFO. */
final class EarlierPackets {
    /**
     * Once the net input has risen by the buffer and this many packets, the queue has been full, so its starting level
     * no longer matters.
     */
    private static final int FORGETTING_PACKETS = 8;

    private static final double ROUNDING = 1 + 1e-12;

    private final double capacityBps;
    private final double bufferBits;
    private final double largestBits;

    private double[] ages = new double[64];
    private double[] sizes = new double[64];
    private double[] scratch = new double[64];
    private long[] keys = new long[64];
    private int count;

    /** How many are in order, and summed. */
    private int summed;

    private double taggedBits;
    private double sumBits;
    private double lowest;
    private double highest;

    /** Set once older packets can make no difference: the age at which the FIFO starts, and whether it starts full. */
    private double startAge;

    private boolean startsFull;

    EarlierPackets(Link link, double largestBits) {
        capacityBps = link.capacityBps();
        bufferBits = link.bufferBits() * ROUNDING;
        this.largestBits = largestBits;
    }

    void begin(double newTaggedBits) {
        taggedBits = newTaggedBits;
        count = 0;
        summed = 0;
        sumBits = 0;
        lowest = 0;
        highest = 0;
    }

    int count() {
        return count;
    }

    void add(double age, double bits) {
        if (count == ages.length) {
            ages = Arrays.copyOf(ages, 2 * count);
            sizes = Arrays.copyOf(sizes, 2 * count);
            scratch = new double[2 * count];
            keys = new long[2 * count];
        }
        ages[count] = age;
        sizes[count++] = bits;
    }

    /** Takes in the packets up to an age, all of which have been added. Returns whether older ones make no difference. */
    boolean settle(double age) {
        sort(age);
        for (; summed < count; summed++) {
            if (isSettledAt(ages[summed])) {
                return true;
            }
            sumBits += sizes[summed];
            highest = Math.max(highest, sumBits - capacityBps * ages[summed]);
        }
        return isSettledAt(age);
    }

    private boolean isSettledAt(double age) {
        double net = sumBits - capacityBps * age;
        lowest = Math.min(lowest, net);
        startAge = age;
        startsFull = net >= lowest + bufferBits + FORGETTING_PACKETS * largestBits;
        // The backlog now is at most the highest net input, or else the net input on top of a full queue.
        return startsFull || net + bufferBits + largestBits <= Math.max(highest, bufferBits - taggedBits);
    }

    /**
     * Runs the settled packets through the FIFO, oldest first. A queue that stays busy keeps the phase of its departures for ever,
     * so a full one starts at a random phase.
     */
    boolean leaveNoRoom(SplittableRandom random) {
        if (!startsFull && highest <= Math.max(0, bufferBits - taggedBits)) {
            return false;
        }
        // The accepted packets, of which those from the head on are still waiting.
        int head = 0;
        int tail = 0;
        double ahead = startsFull ? bufferBits + random.nextDouble() * largestBits : 0;
        double waiting = 0;
        double age = startAge;
        for (int packet = summed - 1; ; packet--) {
            double next = packet < 0 ? 0 : ages[packet];
            ahead -= capacityBps * (age - next);
            age = next;
            for (; ahead <= 0 && head < tail; head++) {
                ahead += scratch[head];
                waiting -= scratch[head];
            }
            double bits = packet < 0 ? taggedBits : sizes[packet];
            // While the starting backlog is still being sent, all of it but one packet counts as waiting.
            boolean lost = ahead > 0 && waiting + Math.max(0, ahead - largestBits) + bits > bufferBits;
            if (packet < 0) {
                return lost;
            }
            if (ahead <= 0) {
                ahead = bits;
                waiting = 0;
            } else if (!lost) {
                scratch[tail++] = bits;
                waiting += bits;
            }
        }
    }

    /** Sorts the new packets by age. Each key has the age in its high bits and the packet's index in its low bits. */
    private void sort(double oldest) {
        double newest = summed == 0 ? 0 : ages[summed - 1];
        for (int packet = summed; packet < count; packet++) {
            keys[packet] = (long) ((ages[packet] - newest) / (oldest - newest) * 0x1p30) << Integer.SIZE | packet;
        }
        Arrays.sort(keys, summed, count);
        reorder(ages);
        reorder(sizes);
    }

    private void reorder(double[] values) {
        for (int packet = summed; packet < count; packet++) {
            scratch[packet] = values[(int) keys[packet]];
        }
        System.arraycopy(scratch, summed, values, summed, count - summed);
    }
}

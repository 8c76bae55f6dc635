package dev.headroom.harness.queue;

import java.util.Arrays;

/** A buffer of whole packets. It does not count the one being sent, and drops whole any that does not fit. */
public final class Fifo {
    private static final double ROUNDING = 1 + 1e-9;

    private final double capacityBps;
    private final double bufferBits;

    // A ring of the packets that wait: when each starts to be sent, and its size.
    private double[] starts = new double[16];
    private double[] sizes = new double[16];
    private int head;
    private int count;
    private double waitingBits;
    private double idleFrom = Double.NEGATIVE_INFINITY;

    public Fifo(double capacityBps, double bufferBits) {
        this.capacityBps = capacityBps;
        this.bufferBits = bufferBits * ROUNDING;
    }

    /** Returns whether the packet is taken. Times must not go back. */
    public boolean offer(double seconds, double bits) {
        for (; count > 0 && starts[head] <= seconds; count--) {
            waitingBits -= sizes[head];
            head = (head + 1) & (starts.length - 1);
        }
        waitingBits = count == 0 ? 0 : waitingBits;
        if (idleFrom <= seconds) {
            idleFrom = seconds + bits / capacityBps;
            return true;
        }
        if (waitingBits + bits > bufferBits) {
            return false;
        }
        if (count == starts.length) {
            starts = doubled(starts);
            sizes = doubled(sizes);
        }
        int tail = (head + count++) & (starts.length - 1);
        starts[tail] = idleFrom;
        sizes[tail] = bits;
        waitingBits += bits;
        idleFrom += bits / capacityBps;
        return true;
    }

    /** Two copies in a row keep a full ring's order from its head. */
    private static double[] doubled(double[] ring) {
        double[] twice = Arrays.copyOf(ring, 2 * ring.length);
        System.arraycopy(ring, 0, twice, ring.length, ring.length);
        return twice;
    }
}

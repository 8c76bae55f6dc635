package dev.headroom.harness.sources;

import java.util.Arrays;

/** Event numbers by the time when each is next due: a binary heap of primitives. */
public final class EventQueue {
    private double[] times = new double[16];
    private int[] things = new int[16];
    private int size;

    public void add(double time, int thing) {
        if (size == times.length) {
            times = Arrays.copyOf(times, 2 * size);
            things = Arrays.copyOf(things, 2 * size);
        }
        int at = size++;
        for (; at > 0 && times[(at - 1) / 2] > time; at = (at - 1) / 2) {
            put(at, times[(at - 1) / 2], things[(at - 1) / 2]);
        }
        put(at, time, thing);
    }

    public double firstTime() {
        return size == 0 ? Double.POSITIVE_INFINITY : times[0];
    }

    public int first() {
        return things[0];
    }

    public void removeFirst() {
        things[0] = things[--size];
        postponeFirst(times[size]);
    }

    public void postponeFirst(double time) {
        int thing = things[0];
        int at = 0;
        for (int child = 1; child < size; child = 2 * at + 1) {
            child += child + 1 < size && times[child + 1] < times[child] ? 1 : 0;
            if (times[child] >= time) {
                break;
            }
            put(at, times[child], things[child]);
            at = child;
        }
        put(at, time, thing);
    }

    private void put(int at, double time, int thing) {
        times[at] = time;
        things[at] = thing;
    }
}

package dev.headroom.controller.engine;

/** The held calls' slots by when they expire: a binary heap that knows where each slot is. */
final class Holds {
    private final long[] deadlines;
    private final int[] heap;
    private final int[] places;
    private int size;

    Holds(int capacity) {
        deadlines = new long[capacity];
        heap = new int[capacity];
        places = new int[capacity];
    }

    int size() {
        return size;
    }

    /** 0 for a call that is not held. */
    long deadline(int slot) {
        return size == 0 ? 0 : deadlines[slot];
    }

    /** A slot whose hold has run out, or {@link CallTable#ABSENT}. */
    int due(long now) {
        return size > 0 && deadlines[heap[0]] <= now ? heap[0] : CallTable.ABSENT;
    }

    /** A deadline of 0 ends the hold. */
    void set(int slot, long deadline) {
        if (deadline(slot) != 0) {
            int last = heap[--size];
            if (last != slot) {
                settle(last, places[slot]);
            }
            deadlines[slot] = 0;
        }
        if (deadline != 0) {
            deadlines[slot] = deadline;
            settle(slot, size++);
        }
    }

    private void settle(int slot, int from) {
        int at = from;
        for (; at > 0 && deadlines[heap[(at - 1) / 2]] > deadlines[slot]; at = (at - 1) / 2) {
            put(heap[(at - 1) / 2], at);
        }
        for (int child = 2 * at + 1; child < size; child = 2 * at + 1) {
            child += child + 1 < size && deadlines[heap[child + 1]] < deadlines[heap[child]] ? 1 : 0;
            if (deadlines[heap[child]] >= deadlines[slot]) {
                break;
            }
            put(heap[child], at);
            at = child;
        }
        put(slot, at);
    }

    private void put(int slot, int at) {
        heap[at] = slot;
        places[slot] = at;
    }
}

package dev.headroom.controller.engine;

/** The calls' entries by when their hold, lease or grace ends: a binary heap that knows where each entry is. */
final class Deadlines {
    private final long[] deadlines;
    private final int[] heap;
    private final int[] places;
    private int size;

    Deadlines(int capacity) {
        deadlines = new long[capacity];
        heap = new int[capacity];
        places = new int[capacity];
    }

    /** 0 for a call that has none. */
    long deadline(int entry) {
        return size == 0 ? 0 : deadlines[entry];
    }

    /** An entry whose deadline has passed, or {@link CallTable#ABSENT}. */
    int due(long now) {
        return size > 0 && deadlines[heap[0]] <= now ? heap[0] : CallTable.ABSENT;
    }

    /** A deadline of 0 stands for none. */
    void set(int entry, long deadline) {
        if (deadline(entry) != 0) {
            int last = heap[--size];
            if (last != entry) {
                settle(last, places[entry]);
            }
            deadlines[entry] = 0;
        }
        if (deadline != 0) {
            deadlines[entry] = deadline;
            settle(entry, size++);
        }
    }

    private void settle(int entry, int from) {
        int at = from;
        for (; at > 0 && isBefore(entry, heap[(at - 1) / 2]); at = (at - 1) / 2) {
            put(heap[(at - 1) / 2], at);
        }
        for (int child = 2 * at + 1; child < size; child = 2 * at + 1) {
            child += child + 1 < size && isBefore(heap[child + 1], heap[child]) ? 1 : 0;
            if (isBefore(entry, heap[child])) {
                break;
            }
            put(heap[child], at);
            at = child;
        }
        put(entry, at);
    }

    private void put(int entry, int at) {
        heap[at] = entry;
        places[entry] = at;
    }

    /** Ties go by entry, so that the order of expiry does not depend on how the heap was built. */
    private boolean isBefore(int entry, int other) {
        return deadlines[entry] < deadlines[other] || (deadlines[entry] == deadlines[other] && entry < other);
    }
}

package dev.headroom.controller.cluster;

import org.agrona.collections.LongArrayList;

/** One client's requests that have gone to the leader and have had no reply, oldest first. */
final class Forwarded {
    private static final int WORDS = 2;

    /** Empty until its Hello is answered. */
    String owner = "";

    /** The protocol version in the header of its latest request. */
    int version;

    /** Each request's id, and when it was taken up. */
    private final LongArrayList requests = new LongArrayList();

    private int oldest;

    void add(long requestId, long nowNanos) {
        requests.addLong(requestId);
        requests.addLong(nowNanos);
    }

    int size() {
        return (requests.size() - oldest) / WORDS;
    }

    long oldestId() {
        return requests.getLong(oldest);
    }

    long oldestNanos() {
        return requests.getLong(oldest + 1);
    }

    void removeOldest() {
        oldest += WORDS;
        int left = requests.size() - oldest;
        if (oldest >= left) {
            for (int at = 0; at < left; at++) {
                requests.setLong(at, requests.getLong(oldest + at));
            }
            while (requests.size() > left) {
                requests.removeAt(requests.size() - 1);
            }
            oldest = 0;
        }
    }
}

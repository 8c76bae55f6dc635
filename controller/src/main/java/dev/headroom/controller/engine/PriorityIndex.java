package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.Policing;
import java.util.stream.IntStream;
import org.agrona.collections.Hashing;
import org.agrona.collections.Int2IntHashMap;

/**
 * The calls that can be displaced: a list for each link, class and holding priority, the newest call first. A node is one hop of a
 * call. Links and classes go by their ids, so the lists outlast a reload.
 */
final class PriorityIndex {
    static final int NONE = -1;

    /** In place of a class: signalled calls that reserve nothing. */
    static final int BEST_EFFORT = CallPath.SIGNALLED - 1;

    private static final int HOP_BITS = 4;
    private static final int PRIORITY_BITS = 3;

    /** A large call table gets the nodes of later hops when a path first needs them, as most paths are short. */
    private static final int NODES_AT_START = 1 << 20;

    private static final int LISTS_AT_START = 1 << 14;

    /** By hop, and then for each entry the newer and the older node. */
    private final int[][] neighbours = new int[Limits.MAX_PATH_LINKS][0];

    private final Int2IntHashMap newest = new Int2IntHashMap(LISTS_AT_START, Hashing.DEFAULT_LOAD_FACTOR, NONE);
    private final int[] sizes = new int[Limits.MAX_KNOWN_NAMES << PRIORITY_BITS];
    private final int capacity;

    PriorityIndex(int capacity) {
        this.capacity = capacity;
        for (int hop = 0; hop < Math.min(neighbours.length, Math.max(1, NODES_AT_START / capacity)); hop++) {
            neighbours[hop] = new int[2 * capacity];
        }
    }

    static int entryOf(int node) {
        return node >>> HOP_BITS;
    }

    boolean hasAny(int link, int priority) {
        return sizes[place(link, priority)] > 0;
    }

    /** The first node of a list, or {@link #NONE}. */
    int newest(int link, int classId, int priority) {
        return newest.get(key(link, classId, priority));
    }

    int older(int node) {
        return row(node)[2 * entryOf(node) + 1];
    }

    /** Lists a call that has come (+1) or drops one that has gone (−1), on the hops where it counts. */
    void track(int entry, CallPath path, long terms, int change) {
        int priority = PackedTerms.holding(terms);
        for (int hop = 0; priority > 0 && hop < path.length(); hop++) {
            if ((PackedTerms.displacedHops(terms) >> hop & 1) == 0) {
                boolean bestEffort =
                        path.trafficClass(hop) == CallPath.SIGNALLED && !Policing.reserves(path.descriptor());
                int key = key(path.link(hop), bestEffort ? BEST_EFFORT : path.trafficClass(hop), priority);
                sizes[place(path.link(hop), priority)] += change;
                if (change > 0) {
                    push(key, entry << HOP_BITS | hop);
                } else {
                    unlink(key, entry << HOP_BITS | hop);
                }
            }
        }
    }

    /** Each list's key and node in turn, the oldest node first. */
    int[] order() {
        return newest.keySet().stream()
                .sorted()
                .flatMapToInt(key -> {
                    int[] nodes = IntStream.iterate(newest.get((int) key), node -> node != NONE, this::older)
                            .toArray();
                    return IntStream.range(0, nodes.length)
                            .flatMap(at -> IntStream.of(key, nodes[nodes.length - 1 - at]));
                })
                .toArray();
    }

    /** For an index that has the same nodes. */
    void setOrder(int[] order) {
        newest.clear();
        for (int at = 0; at < order.length; at += 2) {
            push(order[at], order[at + 1]);
        }
    }

    private void push(int key, int node) {
        if (row(node).length == 0) {
            neighbours[hopOf(node)] = new int[2 * capacity];
        }
        int older = newest.put(key, node);
        row(node)[2 * entryOf(node)] = NONE;
        row(node)[2 * entryOf(node) + 1] = older;
        if (older != NONE) {
            row(older)[2 * entryOf(older)] = node;
        }
    }

    private void unlink(int key, int node) {
        int newer = row(node)[2 * entryOf(node)];
        int older = older(node);
        if (older != NONE) {
            row(older)[2 * entryOf(older)] = newer;
        }
        if (newer != NONE) {
            row(newer)[2 * entryOf(newer) + 1] = older;
        } else if (older != NONE) {
            newest.put(key, older);
        } else {
            newest.remove(key);
        }
    }

    private int[] row(int node) {
        return neighbours[hopOf(node)];
    }

    private static int hopOf(int node) {
        return node & ((1 << HOP_BITS) - 1);
    }

    /** A damaged journal can have a call on an unknown link, which no tables will take. */
    private static int place(int link, int priority) {
        return (link & (Limits.MAX_KNOWN_NAMES - 1)) << PRIORITY_BITS | priority;
    }

    private static int key(int link, int classId, int priority) {
        return place(link, priority) << Short.SIZE | classId;
    }
}

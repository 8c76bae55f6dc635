package dev.headroom.controller.engine;

import dev.headroom.protocol.Limits;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The owners that calls are kept for, by number. An owner's epoch starts at 1 and rises with each resync. */
public final class Owners {
    public static final int UNKNOWN = -1;

    private final Map<String, Integer> numbers = new HashMap<>();
    private final List<String> names = new ArrayList<>();
    private final List<String> namesView = Collections.unmodifiableList(names);
    private final long[] epochs = new long[Limits.MAX_OWNERS];

    private final long[] sessions = new long[Limits.MAX_OWNERS];

    /** The owner's number, or {@link #UNKNOWN}. */
    public int find(String name) {
        return numbers.getOrDefault(name, UNKNOWN);
    }

    /** By number. */
    public List<String> names() {
        return namesView;
    }

    public long epoch(int owner) {
        return epochs[owner];
    }

    /** The session that began the last resync, or 0. */
    public long resyncedBy(int owner) {
        return sessions[owner];
    }

    /** A client is never fenced by its own resync, whose reply it may have lost. */
    public boolean isFenced(int owner, long epoch, long session) {
        return epoch != 0 && epoch < epochs[owner] && (session == 0 || session != sessions[owner]);
    }

    /** Gives a number to an owner, in place of any that had it. */
    public void set(int owner, String name, long epoch, long resyncedBy) {
        while (names.size() <= owner) {
            names.add("#" + names.size());
        }
        numbers.remove(names.set(owner, name));
        numbers.put(name, owner);
        epochs[owner] = epoch;
        sessions[owner] = resyncedBy;
    }
}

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
    private final long[] epochs = new long[Limits.MAX_OWNERS];

    /** The owner's number, or {@link #UNKNOWN}. */
    public int find(String name) {
        return numbers.getOrDefault(name, UNKNOWN);
    }

    /** By number. */
    public List<String> names() {
        return Collections.unmodifiableList(names);
    }

    public long epoch(int owner) {
        return epochs[owner];
    }

    /** Gives a number to an owner, in place of any that had it. */
    public void set(int owner, String name, long epoch) {
        while (names.size() <= owner) {
            names.add("#" + names.size());
        }
        numbers.remove(names.set(owner, name));
        numbers.put(name, owner);
        epochs[owner] = epoch;
    }
}

package dev.headroom.controller.engine;

import dev.headroom.protocol.Limits;
import java.util.HashMap;
import java.util.Map;

/** The owners that calls are kept for, numbered from 0 in the order they were first seen. */
public final class Owners {
    public static final int UNKNOWN = -1;

    private final Map<String, Integer> numbers = new HashMap<>();

    /** The owner's number, or {@link #UNKNOWN}. */
    public int find(String name) {
        return numbers.getOrDefault(name, UNKNOWN);
    }

    public boolean isFull() {
        return numbers.size() == Limits.MAX_OWNERS;
    }

    /** Numbers an owner that is unknown so far. */
    public int add(String name) {
        int number = numbers.size();
        numbers.put(name, number);
        return number;
    }
}

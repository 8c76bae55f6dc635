package dev.headroom.protocol.table;

import dev.headroom.protocol.Limits;
import java.util.Map;

/** The most calls that an owner may have: its own entry, or else {@code others}. */
public record OwnerLimits(Map<String, Integer> named, int others) {
    public static final OwnerLimits NONE = new OwnerLimits(Map.of(), Limits.MAX_CALLS);

    public OwnerLimits {
        named = Map.copyOf(named);
        if (named.size() > Limits.MAX_OWNERS || !named.keySet().stream().allMatch(Limits::isName)) {
            throw new IllegalArgumentException("owners' names must be valid and at most " + Limits.MAX_OWNERS);
        }
        if (!isLimit(others) || !named.values().stream().allMatch(OwnerLimits::isLimit)) {
            throw new IllegalArgumentException("an owner's call limit is out of range");
        }
    }

    public int mostCalls(String owner) {
        return named.getOrDefault(owner, others);
    }

    private static boolean isLimit(int calls) {
        return calls >= 0 && calls <= Limits.MAX_CALLS;
    }
}

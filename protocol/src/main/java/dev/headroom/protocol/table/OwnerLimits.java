package dev.headroom.protocol.table;

import dev.headroom.protocol.Limits;
import java.util.Map;

/** The most calls that an owner may have: its own entry, or else {@code others}. */
public record OwnerLimits(Map<String, Integer> named, int others) {
    public static final OwnerLimits NONE = new OwnerLimits(Map.of(), Limits.MAX_CALLS);

    public OwnerLimits {
        named = Map.copyOf(named);
    }

    public int mostCalls(String owner) {
        return named.getOrDefault(owner, others);
    }
}

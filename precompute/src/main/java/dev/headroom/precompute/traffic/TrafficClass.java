package dev.headroom.precompute.traffic;

import dev.headroom.protocol.Priority;
import org.jspecify.annotations.Nullable;

/** A named kind of call, and the priority of those of its calls that give none. */
public record TrafficClass(
        String name, Traffic traffic, @Nullable Priority priority) {
    public TrafficClass(String name, Traffic traffic) {
        this(name, traffic, null);
    }

    /** The same class, with calls that send this. */
    public TrafficClass sending(Traffic other) {
        return new TrafficClass(name, other, priority);
    }
}

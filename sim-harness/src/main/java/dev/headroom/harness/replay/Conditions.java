package dev.headroom.harness.replay;

import dev.headroom.precompute.traffic.Traffic;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/**
 * What goes on in a replay beside its calls.
 *
 * @param sources by class name, the traffic that calls really send where that is not what their links believe
 * @param changes by time; those at one time keep their order
 * @param reportMicros how often each link reports its measured load; 0 for never
 */
public record Conditions(Map<String, Traffic> sources, List<CapacityChange> changes, long reportMicros) {
    public static final Conditions NONE = new Conditions(Map.of(), List.of(), 0);

    public Conditions {
        changes = changes.stream()
                .sorted(Comparator.comparingLong(CapacityChange::micros))
                .toList();
    }
}

package dev.headroom.precompute.input.config;

import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.LinkPolicy;
import java.util.List;
import java.util.Map;

/**
 * How a link is run, beside its target; see {@link LinkPolicy}.
 *
 * @param overbook for descriptors, and for the classes that are not in {@code classOverbook}
 */
public record Operation(
        boolean enforced,
        boolean sheds,
        int graceMillis,
        int staleMillis,
        double overbook,
        Map<String, Double> classOverbook,
        List<Group> groups) {
    public static final Operation DEFAULT =
            new Operation(true, false, 0, LinkPolicy.DEFAULT.staleMillis(), 1, Map.of(), List.of());

    /**
     * Without a limit, {@code maxCalls} is {@link Limits#MAX_CALLS} and {@code maxShare} is 1.
     *
     * @param classes with those of the groups within it
     */
    public record Group(String name, List<String> classes, int maxCalls, double maxShare) {}

    public Operation {
        classOverbook = Map.copyOf(classOverbook);
        groups = List.copyOf(groups);
    }

    /** What a call of this class declares, over what it is believed to send. */
    public double overbook(String className) {
        return classOverbook.getOrDefault(className, overbook);
    }
}

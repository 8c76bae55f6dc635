package dev.headroom.protocol.table;

import dev.headroom.protocol.Limits;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one kind of link admits: any mix of its classes, up to {@code maxCalls} in all, for which at least one of the
 * rules holds. Without {@code signalling} it takes no call that reserves by a descriptor.
 */
public record LinkTable(
        String method,
        int maxCalls,
        List<Integer> classIds,
        List<Rule> rules,
        @Nullable Signalling signalling,
        List<Detail> details) {
    public LinkTable {
        classIds = List.copyOf(classIds);
        rules = List.copyOf(rules);
        details = List.copyOf(details);
        int classes = classIds.size();
        if (classes == 0
                || classes > Limits.MAX_LINK_CLASSES
                || Set.copyOf(classIds).size() != classes) {
            throw new IllegalArgumentException("a link needs 1 to " + Limits.MAX_LINK_CLASSES + " distinct classes");
        }
        if (rules.isEmpty() || rules.stream().anyMatch(rule -> rule.classCount() != classes)) {
            throw new IllegalArgumentException("a link's rules do not match its classes");
        }
        if (signalling != null && signalling.classWeights().length != classes) {
            throw new IllegalArgumentException("a link's signalling does not match its classes");
        }
        if (maxCalls < 0 || maxCalls > Limits.MAX_CALLS) {
            throw new IllegalArgumentException("a link's call limit is out of range: " + maxCalls);
        }
    }
}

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
        double capacityBps,
        int maxCalls,
        List<Integer> classIds,
        List<Quota> quotas,
        List<Rule> rules,
        @Nullable Signalling signalling,
        List<Detail> details,
        LinkPolicy policy) {
    /** A class may have at most so many calls, and counts for at least the reserved ones even while they are not up. */
    public record Quota(int mostCalls, int reservedCalls) {
        public static final Quota NONE = new Quota(Limits.MAX_CALLS, 0);

        public Quota {
            if (reservedCalls < 0 || reservedCalls > mostCalls || mostCalls > Limits.MAX_CALLS) {
                throw new IllegalArgumentException("a class's quota is out of range");
            }
        }
    }

    /** With the default policy. */
    public LinkTable(
            String method,
            double capacityBps,
            int maxCalls,
            List<Integer> classIds,
            List<Quota> quotas,
            List<Rule> rules,
            @Nullable Signalling signalling,
            List<Detail> details) {
        this(method, capacityBps, maxCalls, classIds, quotas, rules, signalling, details, LinkPolicy.DEFAULT);
    }

    public LinkTable {
        classIds = List.copyOf(classIds);
        quotas = List.copyOf(quotas);
        rules = List.copyOf(rules);
        details = List.copyOf(details);
        int classes = classIds.size();
        if (classes == 0
                || classes > Limits.MAX_LINK_CLASSES
                || Set.copyOf(classIds).size() != classes) {
            throw new IllegalArgumentException("a link needs 1 to " + Limits.MAX_LINK_CLASSES + " distinct classes");
        }
        if (quotas.size() != classes
                || rules.isEmpty()
                || rules.stream().anyMatch(rule -> rule.classCount() != classes)) {
            throw new IllegalArgumentException("a link's rules do not match its classes");
        }
        if (signalling != null && signalling.classWeights().length != classes) {
            throw new IllegalArgumentException("a link's signalling does not match its classes");
        }
        if (!policy.isFor(classes)) {
            throw new IllegalArgumentException("a link's policy does not match its classes");
        }
        if (maxCalls < 0 || maxCalls > Limits.MAX_CALLS) {
            throw new IllegalArgumentException("a link's call limit is out of range: " + maxCalls);
        }
    }

    /** Whether a call of one class weighs no more than one of the other, in every rule. Allocates nothing. */
    public boolean isLighter(int classIndex, int other) {
        for (int rule = 0; rule < rules.size(); rule++) {
            if (!rules.get(rule).isLighter(classIndex, other)) {
                return false;
            }
        }
        return signalling == null
                || signalling.classStrictness()[classIndex] <= signalling.classStrictness()[other];
    }
}

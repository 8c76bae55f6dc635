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
        LinkPolicy policy,
        @Nullable Shrinking shrinking) {
    /** A class may have at most so many calls, and counts for at least the reserved ones even while they are not up. */
    public record Quota(int mostCalls, int reservedCalls) {
        public static final Quota NONE = new Quota(Limits.MAX_CALLS, 0);

        public Quota {
            if (reservedCalls < 0 || reservedCalls > mostCalls || mostCalls > Limits.MAX_CALLS) {
                throw new IllegalArgumentException("a class's quota is out of range");
            }
        }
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
        checkLimits(capacityBps, maxCalls, classes, signalling, shrinking);
    }

    private static void checkLimits(
            double capacityBps,
            int maxCalls,
            int classes,
            @Nullable Signalling signalling,
            @Nullable Shrinking shrinking) {
        if (maxCalls < 0 || maxCalls > Limits.MAX_CALLS) {
            throw new IllegalArgumentException("a link's call limit is out of range: " + maxCalls);
        }
        if (capacityBps < 0 || !Double.isFinite(capacityBps) || (capacityBps == 0 && shrinking != null)) {
            throw new IllegalArgumentException("a link's capacity is out of range: " + capacityBps);
        }
        if (shrinking != null && !shrinking.isFor(classes, signalling)) {
            throw new IllegalArgumentException("a link's rules for lower rates do not match its classes");
        }
    }

    /** False for tables of format 1, and for those that {@link #at} derives. */
    public boolean canShrink() {
        return shrinking != null;
    }

    /** This table, able to shrink in the given way; for example, {@link Shrinking#proportional}. */
    public LinkTable with(Shrinking lowerRates) {
        return new LinkTable(
                method, capacityBps, maxCalls, classIds, quotas, rules, signalling, details, policy, lowerRates);
    }

    /**
     * The table for a rate from 0 to the configured one, where it is this table. At 0, or if this one cannot shrink, it admits no
     * call that reserves anything. Gives the same integers on every machine.
     */
    public LinkTable at(double bps) {
        if (!(bps >= 0 && bps <= capacityBps)) {
            throw new IllegalArgumentException("a rate of " + bps + " is not from 0 to " + capacityBps + " bit/s");
        }
        return bps == capacityBps ? this : new ReducedTable(this, bps).table();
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

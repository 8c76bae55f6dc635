package dev.headroom.protocol.table;

import dev.headroom.protocol.table.LinkTable.Quota;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Derives a link's table for a rate below the configured one. */
final class ReducedTable {
    /** Enough to tell any two numbers of calls apart. */
    private static final int HALVINGS = 26;

    private final LinkTable configured;
    private final double bps;
    private final @Nullable Signalling signalling;
    private final List<Rule> rules;

    ReducedTable(LinkTable configured, double bps) {
        this.configured = configured;
        this.bps = bps;
        Shrinking shrinking = bps > 0 ? configured.shrinking() : null;
        signalling = signalling(configured, shrinking == null ? null : shrinking.signalling(), bps);
        RuleFamily.Rate rate = new RuleFamily.Rate(configured, bps, signalling);
        List<Rule> found = shrinking == null
                ? List.of()
                : shrinking.rules().stream()
                        .flatMap(family -> family.at(rate).stream())
                        .toList();
        rules = found.isEmpty()
                ? List.of(new Rule.Count(new int[configured.classIds().size()]))
                : found;
    }

    /** Without a family, the link still takes the signalled calls that reserve nothing. */
    private static @Nullable Signalling signalling(
            LinkTable configured, @Nullable SignallingFamily family, double bps) {
        Signalling full = configured.signalling();
        if (full == null) {
            return null;
        }
        return (family == null ? new SignallingFamily(true, List.of(List.of()), null) : family)
                .at(full, configured.capacityBps(), bps);
    }

    LinkTable table() {
        LinkPolicy policy = configured.policy();
        Shares shares = policy.shares();
        List<Quota> quotas = configured.quotas();
        if (!shares.classes().isEmpty()) {
            quotas = shares.quotas(classIndex -> Rule.mostAlone(rules, classIndex, configured.maxCalls()));
            policy = policy.with(shares.caps(classIndex -> Rule.mostAlone(rules, classIndex, configured.maxCalls())));
        }
        return new LinkTable(
                configured.method(),
                bps,
                configured.maxCalls(),
                configured.classIds(),
                withReserves(quotas, policy.caps()),
                rules,
                signalling,
                List.of(),
                policy,
                null);
    }

    /** Reserves that do not fit together all give way in proportion. */
    private List<Quota> withReserves(List<Quota> quotas, List<LinkPolicy.Cap> caps) {
        int[] wanted = IntStream.range(0, quotas.size())
                .map(classIndex -> reserve(classIndex, quotas.get(classIndex)))
                .toArray();
        double fitting = fit(wanted, caps) ? 1 : 0;
        for (int halving = 1; fitting < 1 && halving <= HALVINGS; halving++) {
            double trial = fitting + Math.scalb(1.0, -halving);
            fitting = fit(part(wanted, trial), caps) ? trial : fitting;
        }
        int[] reserved = part(wanted, fitting);
        return IntStream.range(0, reserved.length)
                .mapToObj(classIndex -> new Quota(quotas.get(classIndex).mostCalls(), reserved[classIndex]))
                .toList();
    }

    /**
     * A class gives up a reserved call only once the link has lost the room of one. Else a tiny fall in the rate could round a
     * large call away, and leave the other classes more room than they had.
     */
    private int reserve(int classIndex, Quota quota) {
        int before = configured.quotas().get(classIndex).reservedCalls();
        if (before == 0) {
            return 0;
        }
        int lost = (int) ((1 - bps / configured.capacityBps())
                * Rule.mostAlone(configured.rules(), classIndex, configured.maxCalls()));
        return Math.min(quota.mostCalls(), Math.max(quota.reservedCalls(), before - lost));
    }

    private boolean fit(int[] calls, List<LinkPolicy.Cap> caps) {
        return caps.stream().allMatch(cap -> cap.holds(calls)) && rules.stream().anyMatch(rule -> rule.holds(calls));
    }

    private static int[] part(int[] calls, double share) {
        return Arrays.stream(calls).map(count -> (int) (share * count)).toArray();
    }
}

package dev.headroom.protocol.table;

import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.LinkPolicy.Cap;
import dev.headroom.protocol.table.LinkTable.Quota;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * A link's quotas and caps as they are configured. A share is of the calls that the link takes of a class alone, so the same shares
 * give other numbers of calls at another capacity. A {@code maxShare} of 1 is no limit.
 *
 * @param classes for each class; empty in tables of format 1
 */
public record Shares(List<OfClass> classes, List<Group> groups) {
    public static final Shares NONE = new Shares(List.of(), List.of());

    public record OfClass(int maxCalls, double maxShare, double reservedShare) {
        public static final OfClass ANY = new OfClass(Limits.MAX_CALLS, 1, 0);

        public OfClass {
            check(maxCalls, maxShare);
            check(maxCalls, reservedShare);
        }

        private Quota quota(int alone) {
            int most = maxShare < 1 ? Math.min(maxCalls, part(maxShare, alone)) : maxCalls;
            return new Quota(most, Math.min(most, part(reservedShare, alone)));
        }
    }

    /** Its {@code members} are the places of its classes on the link, with those of the groups within it. */
    public record Group(String name, List<Integer> members, int maxCalls, double maxShare) {
        public Group {
            members = List.copyOf(members);
            check(maxCalls, maxShare);
            if (members.isEmpty() || !Limits.isName(name)) {
                throw new IllegalArgumentException("a group needs a name and a class");
            }
        }
    }

    public Shares {
        classes = List.copyOf(classes);
        groups = List.copyOf(groups);
        int count = classes.size();
        if (groups.size() > Limits.MAX_GROUPS
                || groups.stream().flatMap(group -> group.members.stream()).anyMatch(at -> at < 0 || at >= count)) {
            throw new IllegalArgumentException("a link's groups do not match its classes");
        }
    }

    /** {@code alone} gives the calls that the link takes of a class alone. It is asked only about classes with a limit. */
    public List<Quota> quotas(IntUnaryOperator alone) {
        return IntStream.range(0, classes.size())
                .mapToObj(at -> classes.get(at).equals(OfClass.ANY)
                        ? Quota.NONE
                        : classes.get(at).quota(alone.applyAsInt(at)))
                .toList();
    }

    /** A cap for each limit of each group. {@code alone} is as for {@link #quotas}. */
    public List<Cap> caps(IntUnaryOperator alone) {
        List<Cap> caps = new ArrayList<>();
        for (Group group : groups) {
            if (group.maxCalls < Limits.MAX_CALLS) {
                long[] weights = new long[classes.size()];
                group.members.forEach(at -> weights[at] = 1);
                caps.add(new Cap(group.name, weights, group.maxCalls));
            }
            if (group.maxShare < 1) {
                caps.add(shareCap(group, alone));
            }
        }
        return caps;
    }

    /** Weights are rounded down, and the limit up, so that calls which fill a share exactly still fit. */
    private Cap shareCap(Group group, IntUnaryOperator alone) {
        int[] calls = new int[classes.size()];
        group.members.forEach(at -> calls[at] = Math.max(1, alone.applyAsInt(at)));
        long whole = Cap.MAX_WEIGHT
                * Arrays.stream(calls).filter(count -> count > 0).min().orElseThrow();
        return new Cap(
                group.name,
                Arrays.stream(calls)
                        .mapToLong(count -> count == 0 ? 0 : whole / count)
                        .toArray(),
                (long) (group.maxShare * (1 + 1e-14) * (double) whole));
    }

    private static int part(double share, int calls) {
        return (int) (share * calls + 1e-9);
    }

    private static void check(int calls, double share) {
        if (calls < 0 || calls > Limits.MAX_CALLS || !(share >= 0 && share <= 1)) {
            throw new IllegalArgumentException("a limit of " + calls + " calls or a share of " + share + " cannot be");
        }
    }
}

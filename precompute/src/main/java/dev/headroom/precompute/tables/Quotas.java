package dev.headroom.precompute.tables;

import dev.headroom.precompute.input.config.ClassPolicy;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Rule;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Turns a link's class policies into numbers of calls. */
final class Quotas {
    private Quotas() {}

    static List<LinkTable.Quota> of(String name, Link link, List<Rule> rules) {
        Predicate<int[]> fits = mix -> Arrays.stream(mix).asLongStream().sum() <= link.maxCalls()
                && rules.stream().anyMatch(rule -> rule.holds(mix));
        List<LinkTable.Quota> quotas = IntStream.range(0, link.classes().size())
                .mapToObj(classIndex -> quota(link, classIndex, fits))
                .toList();
        int[] reserved =
                quotas.stream().mapToInt(LinkTable.Quota::reservedCalls).toArray();
        if (Arrays.stream(reserved).sum() > 0 && !fits.test(reserved)) {
            throw new BadInputException("link " + name + ": the reserved shares come to " + link.named(reserved)
                    + " calls, which do not fit together; lower them");
        }
        return quotas;
    }

    private static LinkTable.Quota quota(Link link, int classIndex, Predicate<int[]> fits) {
        ClassPolicy policy = link.policies().get(link.classNames().get(classIndex));
        if (policy == null) {
            return LinkTable.Quota.NONE;
        }
        int alone = Search.lastWhole(
                1,
                Limits.MAX_CALLS,
                calls -> fits.test(IntStream.range(0, link.classes().size())
                        .map(each -> each == classIndex ? calls : 0)
                        .toArray()));
        int most =
                policy.maxShare() < 1 ? Math.min(policy.maxCalls(), part(policy.maxShare(), alone)) : policy.maxCalls();
        return new LinkTable.Quota(most, Math.min(most, part(policy.reservedShare(), alone)));
    }

    private static int part(double share, int calls) {
        return (int) (share * calls + 1e-9);
    }
}

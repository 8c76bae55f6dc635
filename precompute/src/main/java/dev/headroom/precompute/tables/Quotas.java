package dev.headroom.precompute.tables;

import dev.headroom.precompute.input.config.ClassPolicy;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.table.LinkPolicy;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.Shares;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;

/** A link's class policies and groups, turned into numbers of calls. */
record Quotas(Shares shares, List<LinkTable.Quota> ofClasses, List<LinkPolicy.Cap> caps) {
    static Quotas of(String name, Link link, List<Rule> rules) {
        Predicate<int[]> fits = mix -> Arrays.stream(mix).asLongStream().sum() <= link.maxCalls()
                && rules.stream().anyMatch(rule -> rule.holds(mix));
        IntUnaryOperator alone = classIndex -> Rule.mostAlone(rules, classIndex, link.maxCalls());
        Shares shares = shares(link);
        Quotas quotas = new Quotas(shares, shares.quotas(alone), shares.caps(alone));
        int[] reserved = quotas.ofClasses.stream()
                .mapToInt(LinkTable.Quota::reservedCalls)
                .toArray();
        String reserving = "link " + name + ": the reserved shares come to " + link.named(reserved) + " calls, which ";
        if (Arrays.stream(reserved).sum() > 0 && !fits.test(reserved)) {
            throw new BadInputException(reserving + "do not fit together; lower them");
        }
        for (LinkPolicy.Cap cap : quotas.caps) {
            if (!cap.holds(reserved)) {
                throw new BadInputException(
                        reserving + "pass the limit of group " + cap.group() + "; lower them, or raise that");
            }
        }
        return quotas;
    }

    private static Shares shares(Link link) {
        List<String> names = link.classNames();
        return new Shares(
                names.stream().map(name -> ofClass(link, name)).toList(),
                link.operation().groups().stream()
                        .filter(group -> group.classes().stream().anyMatch(names::contains))
                        .map(group -> new Shares.Group(
                                group.name(),
                                group.classes().stream()
                                        .filter(names::contains)
                                        .map(names::indexOf)
                                        .toList(),
                                group.maxCalls(),
                                group.maxShare()))
                        .toList());
    }

    private static Shares.OfClass ofClass(Link link, String name) {
        ClassPolicy policy = link.policies().get(name);
        return policy == null
                ? Shares.OfClass.ANY
                : new Shares.OfClass(policy.maxCalls(), policy.maxShare(), policy.reservedShare());
    }
}

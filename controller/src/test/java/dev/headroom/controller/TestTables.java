package dev.headroom.controller;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.LinkPolicy;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.Shrinking;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.Tables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Small tables whose answers can be worked out by eye. */
public final class TestTables {
    public static final int EAST = 0;
    public static final int WEST = 1;
    public static final int SPUR = 2;
    public static final int SMALL = 0;
    public static final int LARGE = 1;

    private TestTables() {}

    /** East and west hold 10 units, of which a small call takes 1 and a large one 4. The spur takes 2 small calls. */
    public static Tables threeLinks() {
        return new Tables(
                List.of(new Tables.ClassEntry("small", "", 1e6), new Tables.ClassEntry("large", "", 4e6)),
                List.of(
                        new Tables.LinkEntry("east", 0),
                        new Tables.LinkEntry("west", 0),
                        new Tables.LinkEntry("spur", 1)),
                List.of(table(Limits.MAX_CALLS, sum(10, 1, 4)), table(2, new Rule.Count(new int[] {5}))));
    }

    /** One link that carries these classes by this rule. */
    public static Tables oneLink(String link, List<String> classes, Rule... rules) {
        return new Tables(
                classes.stream()
                        .map(name -> new Tables.ClassEntry(name, "", 1e6))
                        .toList(),
                List.of(new Tables.LinkEntry(link, 0)),
                List.of(table(Limits.MAX_CALLS, rules)));
    }

    public static Rule sum(long limit, long... weights) {
        return new Rule.Grid(List.of(new Rule.Row(
                new long[] {limit},
                Arrays.stream(weights).mapToObj(weight -> new long[] {weight}).toArray(long[][]::new))));
    }

    /** The same tables with these quotas on the first kind of link. */
    public static Tables withQuotas(Tables tables, LinkTable.Quota... quotas) {
        return withFirstKind(tables, List.of(quotas), null);
    }

    /** The same links, of which east and west also take descriptors. Each counts for 1 unit, and for a loss of 1e-6. */
    public static Tables threeLinksWithDescriptors() {
        Signalling.Sum units = new Signalling.Sum(new double[] {1, 4}, 1, 0, 0, 0, 10);
        return withFirstKind(
                threeLinks(),
                Collections.nCopies(2, LinkTable.Quota.NONE),
                new Signalling(1e-6, 0.01, List.of(List.of(units)), Signalling.NO_GRID, new long[2][0]));
    }

    /** The same tables, able to shrink in proportion, with these policies for the first links; each then has a table of its own. */
    public static Tables withPolicies(Tables tables, LinkPolicy... policies) {
        List<LinkTable> kinds = new ArrayList<>();
        List<Tables.LinkEntry> links = new ArrayList<>();
        for (int link = 0; link < tables.links().size(); link++) {
            LinkTable old = tables.tableOf(link);
            LinkTable table = new LinkTable(
                    old.method(),
                    old.capacityBps(),
                    old.maxCalls(),
                    old.classIds(),
                    old.quotas(),
                    old.rules(),
                    old.signalling(),
                    List.of(),
                    link < policies.length ? policies[link] : LinkPolicy.DEFAULT,
                    null);
            kinds.add(table.with(Shrinking.proportional(table)));
            links.add(new Tables.LinkEntry(tables.links().get(link).name(), link));
        }
        return new Tables(tables.classes(), links, kinds);
    }

    /** Reports go stale after a minute. */
    public static LinkPolicy policy(boolean sheds, int graceMillis, LinkPolicy.Sending... sending) {
        return new LinkPolicy(true, sheds, graceMillis, 60_000, 1, List.of(sending), List.of());
    }

    /** Gives a path both priorities. */
    public static CallPath at(int priority, CallPath path) {
        path.terms().priority(priority, priority);
        return path;
    }

    public static Tables withFirstKind(Tables tables, List<LinkTable.Quota> quotas, @Nullable Signalling signalling) {
        List<LinkTable> kinds = new ArrayList<>(tables.tables());
        LinkTable first = kinds.get(0);
        kinds.set(
                0,
                new LinkTable(
                        first.method(),
                        first.capacityBps(),
                        first.maxCalls(),
                        first.classIds(),
                        quotas,
                        first.rules(),
                        signalling,
                        List.of(),
                        LinkPolicy.DEFAULT,
                        null));
        return new Tables(tables.classes(), tables.links(), kinds);
    }

    private static LinkTable table(int maxCalls, Rule... rules) {
        return new LinkTable(
                "test",
                10e6,
                maxCalls,
                IntStream.range(0, rules[0].classCount()).boxed().toList(),
                Collections.nCopies(rules[0].classCount(), LinkTable.Quota.NONE),
                List.of(rules),
                null,
                List.of(),
                LinkPolicy.DEFAULT,
                null);
    }
}

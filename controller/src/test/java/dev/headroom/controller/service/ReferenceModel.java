package dev.headroom.controller.service;

import dev.headroom.controller.change.JournalSpace;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.Tables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a service must answer, with no cleverness. Links and classes go by their place in {@link RandomTables}, and descriptors
 * are plain peak rates. When long work ends a call is the service's choice, so the model only checks that it may.
 */
final class ReferenceModel {
    /** In place of a class: the hop goes by the route's peak rate. */
    static final int SIGNALLED = RandomTables.CLASSES.size();

    record Hop(int link, int trafficClass) {}

    /** {@code pcr} is 0 unless a hop is signalled. */
    record Route(List<Hop> hops, int pcr) {
        boolean crosses(int link) {
            return hops.stream().anyMatch(hop -> hop.link == link);
        }
    }

    static final class Call {
        Route route;
        long heldUntil;
        boolean mentioned = true;
    }

    /** A set of tables, by the model's numbers. */
    static final class Rules {
        private final LinkTable[] links = new LinkTable[RandomTables.LINKS.size()];
        private final int[][] classIndexes = new int[links.length][];
        private final List<String> classes;

        Rules(Tables tables) {
            classes = tables.directory().classes();
            for (int link = 0; link < links.length; link++) {
                int id = tables.directory().links().indexOf(RandomTables.LINKS.get(link));
                LinkTable table = id < 0 ? null : tables.tableOf(id);
                links[link] = table;
                classIndexes[link] = RandomTables.CLASSES.stream()
                        .mapToInt(name -> table == null ? -1 : table.classIds().indexOf(classes.indexOf(name)))
                        .toArray();
            }
        }

        boolean hasLink(int link) {
            return links[link] != null;
        }

        Outcome place(Route route) {
            for (Hop hop : route.hops) {
                if (!hasLink(hop.link)) {
                    return Outcome.UNKNOWN_LINK;
                }
                if (hop.trafficClass != SIGNALLED && classIndexes[hop.link][hop.trafficClass] < 0) {
                    return classes.contains(RandomTables.CLASSES.get(hop.trafficClass))
                            ? Outcome.CLASS_NOT_CARRIED
                            : Outcome.UNKNOWN_CLASS;
                }
            }
            return Outcome.FITS;
        }
    }

    /** By owner and id; null where none is up. */
    final Call[][] calls;

    final boolean[] draining = new boolean[RandomTables.LINKS.size()];
    Rules rules;
    JournalSpace space = JournalSpace.AMPLE;
    int liveCalls;

    /** How many modifies were taken on a draining link or a full disk because they lighten. */
    long lightenings;

    private final int maxCalls;
    private final int[][] counts = new int[draining.length][SIGNALLED + 1];
    private final long[] peaks = new long[draining.length];

    ReferenceModel(Rules rules, int owners, int ids, int maxCalls) {
        this.rules = rules;
        this.maxCalls = maxCalls;
        calls = new Call[owners][ids];
    }

    Stream<Call> all() {
        return Arrays.stream(calls).flatMap(Arrays::stream).filter(Objects::nonNull);
    }

    Outcome ask(Route route) {
        Outcome outcome = space != JournalSpace.AMPLE ? Outcome.DISK_FULL : placeNew(route);
        if (outcome == Outcome.FITS) {
            count(route, 1);
            outcome = judge(route, new boolean[route.hops.size()]);
            count(route, -1);
        }
        return outcome;
    }

    Outcome admit(int owner, int id, Route route, long heldUntil) {
        Call old = calls[owner][id];
        if (old != null) {
            boolean same = old.route.equals(route) && (heldUntil != 0 || old.heldUntil == 0);
            old.mentioned |= same;
            return same ? Outcome.ALREADY_ADMITTED : Outcome.ID_IN_USE;
        }
        Outcome outcome = ask(route);
        return outcome == Outcome.FITS ? put(owner, id, route, heldUntil, Outcome.ADMITTED) : outcome;
    }

    Outcome modify(int owner, int id, Route route) {
        Call old = calls[owner][id];
        if (old == null) {
            return Outcome.UNKNOWN_CALL;
        }
        Outcome outcome = old.route.equals(route) ? Outcome.FITS : judgeChange(old.route, route);
        return outcome == Outcome.FITS ? put(owner, id, route, old.heldUntil, Outcome.MODIFIED) : outcome;
    }

    Outcome declare(int owner, int id, Route route) {
        Call old = calls[owner][id];
        boolean held = old != null && old.heldUntil != 0;
        confirm(owner, id);
        if (old != null && old.route.equals(route)) {
            return held ? Outcome.MODIFIED : Outcome.ALREADY_ADMITTED;
        }
        Outcome outcome = !space.isAtLeast(JournalSpace.LOW)
                ? Outcome.DISK_FULL
                : old == null ? placeNew(route) : rules.place(route);
        return outcome == Outcome.FITS
                ? put(owner, id, route, 0, old == null ? Outcome.ADMITTED : Outcome.MODIFIED)
                : outcome;
    }

    Outcome confirm(int owner, int id) {
        return calls[owner][id] == null
                ? Outcome.UNKNOWN_CALL
                : put(owner, id, calls[owner][id].route, 0, Outcome.CONFIRMED);
    }

    Outcome release(int owner, int id) {
        if (calls[owner][id] == null) {
            return Outcome.UNKNOWN_CALL;
        }
        count(calls[owner][id].route, -1);
        calls[owner][id] = null;
        liveCalls--;
        return Outcome.RELEASED;
    }

    /** The calls of a class on a link, counted from scratch. */
    long recount(int link, int trafficClass) {
        return all().flatMap(call -> call.route.hops.stream())
                .filter(new Hop(link, trafficClass)::equals)
                .count();
    }

    private Outcome put(int owner, int id, Route route, long heldUntil, Outcome success) {
        release(owner, id);
        calls[owner][id] = new Call();
        calls[owner][id].route = route;
        calls[owner][id].heldUntil = heldUntil;
        liveCalls++;
        count(route, 1);
        return success;
    }

    private void count(Route route, int change) {
        for (Hop hop : route.hops) {
            counts[hop.link][hop.trafficClass] += change;
            peaks[hop.link] += hop.trafficClass == SIGNALLED ? change * route.pcr : 0;
        }
    }

    private Outcome placeNew(Route route) {
        Outcome outcome = rules.place(route);
        return outcome == Outcome.FITS && liveCalls == maxCalls ? Outcome.CALL_TABLE_FULL : outcome;
    }

    private Outcome judgeChange(Route old, Route route) {
        Outcome outcome = rules.place(route);
        boolean lightens = false;
        if (outcome == Outcome.FITS) {
            count(old, -1);
            count(route, 1);
            boolean[] exempt = lighterHops(old, route);
            lightens = IntStream.range(0, exempt.length).allMatch(hop -> exempt[hop]);
            outcome = judge(route, exempt);
            count(route, -1);
            count(old, 1);
        }
        if (space != JournalSpace.AMPLE && (!lightens || space == JournalSpace.NONE)) {
            return Outcome.DISK_FULL;
        }
        lightenings += lightens && (space != JournalSpace.AMPLE || draining[route.hops.get(0).link]) ? 1 : 0;
        return outcome;
    }

    /** Each old hop excuses at most one new one: first one of its own class, else any that is lighter. */
    private boolean[] lighterHops(Route old, Route route) {
        boolean[] exempt = new boolean[route.hops.size()];
        List<Hop> unused = new ArrayList<>(old.hops);
        for (boolean anyClass : new boolean[] {false, true}) {
            for (int at = 0; at < exempt.length; at++) {
                Hop hop = route.hops.get(at);
                for (int was = 0; was < unused.size() && !exempt[at]; was++) {
                    Hop from = unused.get(was);
                    exempt[at] = from.link == hop.link
                            && (anyClass || from.equals(hop))
                            && isLighter(hop, route.pcr, from, old.pcr);
                    if (exempt[at]) {
                        unused.remove(was);
                    }
                }
            }
        }
        return exempt;
    }

    private boolean isLighter(Hop to, int pcr, Hop from, int oldPcr) {
        if (from.trafficClass == SIGNALLED || from.equals(to)) {
            return from.equals(to) && (to.trafficClass != SIGNALLED || pcr <= oldPcr);
        }
        if (counts[from.link][from.trafficClass] < quota(from).reservedCalls()) {
            return false;
        }
        if (to.trafficClass == SIGNALLED) {
            return pcr <= RandomTables.meanRate(from.trafficClass);
        }
        int[] indexes = rules.classIndexes[to.link];
        return to.trafficClass < from.trafficClass
                && counts[to.link][to.trafficClass] <= quota(to).mostCalls()
                && ((Rule.Grid) rules.links[to.link].rules().get(1))
                        .rows().stream()
                                .allMatch(row -> IntStream.range(0, row.limits().length)
                                        .allMatch(column -> row.weights()[indexes[to.trafficClass]][column]
                                                <= row.weights()[indexes[from.trafficClass]][column]));
    }

    private LinkTable.Quota quota(Hop hop) {
        return rules.links[hop.link].quotas().get(rules.classIndexes[hop.link][hop.trafficClass]);
    }

    private Outcome judge(Route route, boolean[] exempt) {
        Outcome outcome = Outcome.FITS;
        for (int hop = 0; hop < exempt.length && outcome == Outcome.FITS; hop++) {
            outcome = exempt[hop] ? outcome : judge(route.hops.get(hop));
        }
        return outcome;
    }

    private Outcome judge(Hop hop) {
        if (draining[hop.link]) {
            return Outcome.LINK_DRAINING;
        }
        if (hop.trafficClass != SIGNALLED
                && counts[hop.link][hop.trafficClass] > quota(hop).mostCalls()) {
            return Outcome.CLASS_LIMIT;
        }
        LinkTable table = rules.links[hop.link];
        int[] mix = new int[table.classIds().size()];
        int total = counts[hop.link][SIGNALLED];
        long cellsPerSecond = peaks[hop.link];
        for (int each = 0; each < SIGNALLED; each++) {
            int index = rules.classIndexes[hop.link][each];
            if (index >= 0) {
                mix[index] = Math.max(
                        counts[hop.link][each], table.quotas().get(index).reservedCalls());
                total += mix[index];
                cellsPerSecond += (long) mix[index] * RandomTables.meanRate(each);
            }
        }
        if (total > table.maxCalls()) {
            return Outcome.CALL_LIMIT;
        }
        boolean holds = counts[hop.link][SIGNALLED] > 0
                ? cellsPerSecond <= table.signalling().sums().get(0).get(0).limit()
                : table.rules().stream().anyMatch(rule -> rule.holds(mix));
        return holds ? Outcome.FITS : Outcome.NO_CELL_RATE;
    }
}

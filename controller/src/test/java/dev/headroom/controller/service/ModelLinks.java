package dev.headroom.controller.service;

import dev.headroom.controller.service.ReferenceModel.Hop;
import dev.headroom.controller.service.ReferenceModel.Route;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.table.LinkPolicy;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.Tables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The load on the model's links, counted by holding priority, and what their tables say of it. */
final class ModelLinks {
    static final int SIGNALLED = ReferenceModel.SIGNALLED;
    static final int LINKS = RandomTables.LINKS.size();

    /** A set of tables, by the model's numbers. */
    static final class Rules {
        final Tables tables;
        private final LinkTable[] links = new LinkTable[LINKS];
        private final int[][] classIndexes = new int[LINKS][];
        private final List<String> classes;

        Rules(Tables tables) {
            this.tables = tables;
            classes = tables.directory().classes();
            for (int link = 0; link < LINKS; link++) {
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

        LinkPolicy policy(int link) {
            return links[link].policy();
        }

        /** Null if the hop has no class, or one that gives no priority. */
        Priority priority(Hop hop) {
            int id = hop.trafficClass() == SIGNALLED
                    ? -1
                    : classes.indexOf(RandomTables.CLASSES.get(hop.trafficClass()));
            return id < 0 ? null : tables.classes().get(id).priority();
        }

        Outcome place(Route route) {
            for (Hop hop : route.hops()) {
                if (!hasLink(hop.link())) {
                    return Outcome.UNKNOWN_LINK;
                }
                if (hop.trafficClass() != SIGNALLED && classIndexes[hop.link()][hop.trafficClass()] < 0) {
                    return classes.contains(RandomTables.CLASSES.get(hop.trafficClass()))
                            ? Outcome.CLASS_NOT_CARRIED
                            : Outcome.UNKNOWN_CLASS;
                }
            }
            return Outcome.FITS;
        }
    }

    final boolean[] draining = new boolean[LINKS];
    private Rules rules;

    /** At the rates in force. */
    private final LinkTable[] tables = new LinkTable[LINKS];

    // The last index is a holding priority, and the figure is for the calls of that priority or a stronger one.
    private final int[][][] counts = new int[LINKS][SIGNALLED + 1][Priority.WEAKEST + 1];
    private final long[][] peaks = new long[LINKS][Priority.WEAKEST + 1];

    Rules rules() {
        return rules;
    }

    void use(Rules next) {
        rules = next;
        System.arraycopy(next.links, 0, tables, 0, LINKS);
    }

    double bps(int link) {
        return tables[link].capacityBps();
    }

    void setBps(int link, double bps) {
        tables[link] = rules.links[link].at(bps);
    }

    int calls(int link, int trafficClass) {
        return counts[link][trafficClass][Priority.WEAKEST];
    }

    void count(Route route, int holding, int skippedHops, int change) {
        for (int at = 0; at < route.hops().size(); at++) {
            Hop hop = route.hops().get(at);
            for (int priority = holding; (skippedHops >> at & 1) == 0 && priority <= Priority.WEAKEST; priority++) {
                counts[hop.link()][hop.trafficClass()][priority] += change;
                peaks[hop.link()][priority] += hop.trafficClass() == SIGNALLED ? change * route.pcr() : 0;
            }
        }
    }

    /** The first refusal of a route that is counted, if all calls with a weaker holding priority than {@code weakest} were gone. */
    Outcome judge(Route route, boolean[] exempt, int weakest, boolean enforcedOnly) {
        for (int at = 0; at < exempt.length; at++) {
            Hop hop = route.hops().get(at);
            if (!exempt[at] && draining[hop.link()]) {
                return Outcome.LINK_DRAINING;
            }
            Outcome outcome =
                    exempt[at] || (enforcedOnly && !rules.policy(hop.link()).enforced())
                            ? Outcome.FITS
                            : judge(hop, weakest);
            if (outcome != Outcome.FITS) {
                return outcome;
            }
        }
        return Outcome.FITS;
    }

    /** The weakest holding priority on those links of a route that are enforced. */
    int weakestOn(Route route) {
        return route.hops().stream()
                .filter(hop -> rules.policy(hop.link()).enforced())
                .flatMapToInt(hop -> IntStream.rangeClosed(1, Priority.WEAKEST)
                        .filter(holding -> Arrays.stream(counts[hop.link()])
                                .anyMatch(calls -> calls[holding] > calls[holding - 1])))
                .max()
                .orElse(0);
    }

    /** Whether some call of exactly this holding priority takes something that the link is short of, or only its class or group. */
    boolean hasCallInTheWay(int link, int holding, boolean ofQuota) {
        return IntStream.rangeClosed(0, SIGNALLED)
                .anyMatch(each -> counts[link][each][holding] > (holding == 0 ? 0 : counts[link][each][holding - 1])
                        && (ofQuota ? isOverQuota(new Hop(link, each)) : isInTheWay(new Hop(link, each))));
    }

    boolean isOverQuota(Hop hop) {
        return hop.trafficClass() != SIGNALLED && !isWithinQuota(hop, Priority.WEAKEST);
    }

    boolean isInTheWay(Hop hop) {
        return judge(hop, Priority.WEAKEST) != Outcome.FITS
                && (hop.trafficClass() == SIGNALLED
                        || !isWithinQuota(hop, Priority.WEAKEST)
                        || calls(hop.link(), hop.trafficClass()) > quota(hop).reservedCalls());
    }

    /** Each old hop that counts excuses at most one new one: first one of its own class, else any that is lighter. */
    boolean[] lighterHops(Route old, int displacedHops, Route route) {
        boolean[] exempt = new boolean[route.hops().size()];
        List<Hop> unused = new ArrayList<>(IntStream.range(0, old.hops().size())
                .filter(at -> (displacedHops >> at & 1) == 0)
                .mapToObj(old.hops()::get)
                .toList());
        for (boolean anyClass : new boolean[] {false, true}) {
            for (int at = 0; at < exempt.length; at++) {
                Hop hop = route.hops().get(at);
                for (int was = 0; was < unused.size() && !exempt[at]; was++) {
                    Hop from = unused.get(was);
                    exempt[at] = from.link() == hop.link()
                            && (anyClass || from.equals(hop))
                            && isLighter(hop, route.pcr(), from, old.pcr());
                    if (exempt[at]) {
                        unused.remove(was);
                    }
                }
            }
        }
        return exempt;
    }

    private boolean isLighter(Hop to, int pcr, Hop from, int oldPcr) {
        if (from.trafficClass() == SIGNALLED || from.equals(to)) {
            return from.equals(to) && (to.trafficClass() != SIGNALLED || pcr <= oldPcr);
        }
        if (calls(from.link(), from.trafficClass()) < quota(from).reservedCalls()) {
            return false;
        }
        if (to.trafficClass() == SIGNALLED) {
            return pcr <= RandomTables.meanRate(from.trafficClass());
        }
        int[] indexes = rules.classIndexes[to.link()];
        return to.trafficClass() < from.trafficClass()
                && isWithinQuota(to, Priority.WEAKEST)
                && tables[to.link()].rules().stream()
                        .allMatch(rule -> weighsNoMore(rule, indexes[to.trafficClass()], indexes[from.trafficClass()]));
    }

    private static boolean weighsNoMore(Rule rule, int to, int from) {
        return !(rule instanceof Rule.Grid grid)
                || grid.rows().stream()
                        .allMatch(row -> IntStream.range(0, row.limits().length)
                                .allMatch(column -> row.weights()[to][column] <= row.weights()[from][column]));
    }

    private LinkTable.Quota quota(Hop hop) {
        return tables[hop.link()].quotas().get(rules.classIndexes[hop.link()][hop.trafficClass()]);
    }

    private boolean isWithinQuota(Hop hop, int weakest) {
        int[] indexes = rules.classIndexes[hop.link()];
        for (LinkPolicy.Cap cap : tables[hop.link()].policy().caps()) {
            long sum = 0;
            for (int each = 0; each < SIGNALLED; each++) {
                sum += indexes[each] < 0 ? 0 : counts[hop.link()][each][weakest] * cap.weights()[indexes[each]];
            }
            if (sum > cap.limit() && cap.weights()[indexes[hop.trafficClass()]] > 0) {
                return false;
            }
        }
        return counts[hop.link()][hop.trafficClass()][weakest] <= quota(hop).mostCalls();
    }

    private Outcome judge(Hop hop, int weakest) {
        LinkTable table = tables[hop.link()];
        if (hop.trafficClass() != SIGNALLED && !isWithinQuota(hop, weakest)) {
            return table.capacityBps() > 0 ? Outcome.CLASS_LIMIT : Outcome.NO_CELL_RATE;
        }
        int[] mix = new int[table.classIds().size()];
        int signalled = counts[hop.link()][SIGNALLED][weakest];
        int total = signalled;
        long cellsPerSecond = peaks[hop.link()][weakest];
        for (int each = 0; each < SIGNALLED; each++) {
            int index = rules.classIndexes[hop.link()][each];
            if (index >= 0) {
                mix[index] = Math.max(
                        counts[hop.link()][each][weakest],
                        table.quotas().get(index).reservedCalls());
                total += mix[index];
                cellsPerSecond += (long) mix[index] * RandomTables.meanRate(each);
            }
        }
        if (total > table.maxCalls()) {
            return Outcome.CALL_LIMIT;
        }
        LinkTable whole = rules.links[hop.link()];
        boolean holds = signalled > 0
                ? cellsPerSecond * whole.capacityBps()
                        <= whole.signalling().sums().get(0).get(0).limit() * table.capacityBps()
                : table.rules().stream().anyMatch(rule -> rule.holds(mix));
        return holds ? Outcome.FITS : Outcome.NO_CELL_RATE;
    }
}

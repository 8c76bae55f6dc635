package dev.headroom.harness.replay;

import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.Reason;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** What became of the calls of a replay. A call is known by its place in the log, and entries come in order of time. */
final class Ledger {
    private final List<LoggedCall> calls;
    private final Map<String, Priority> usualPriorities = new HashMap<>();
    private final Map<String, PlayedLink> links = new LinkedHashMap<>();
    private final Map<String, Map<String, Integer>> refusals = new HashMap<>();
    private final BitSet admitted = new BitSet();
    private final BitSet up = new BitSet();
    private final BitSet preempted = new BitSet();
    private final BitSet shed = new BitSet();
    private final Histogram roundTripNanos = new Histogram(2);
    private int wouldRefuse;

    /** The configuration has the links in use, with the traffic that is really sent. With {@code random}, they count that. */
    Ledger(List<LoggedCall> calls, Configuration simulated, @Nullable SplittableRandom random) {
        this.calls = calls;
        simulated
                .classes()
                .forEach(entry -> usualPriorities.put(
                        entry.name(), Objects.requireNonNullElse(entry.priority(), Priority.DEFAULT)));
        simulated
                .links()
                .forEach((name, link) -> links.put(name, new PlayedLink(link, random == null ? null : random.split())));
    }

    /** {@code waived} says that a link which is not enforced would have refused the call. */
    void admitted(int call, boolean waived) {
        admitted.set(call);
        up.set(call);
        wouldRefuse += waived ? 1 : 0;
        count(call, calls.get(call).startMicros(), 1);
    }

    void refused(int call, Outcome outcome) {
        refusals.computeIfAbsent(calls.get(call).route().trafficClass(), any -> new TreeMap<>())
                .merge(outcome.label(), 1, Integer::sum);
    }

    /** A call counts under its first reason, also if it ends by itself within its grace. */
    void displaced(int call, Reason reason) {
        if (!preempted.get(call)) {
            (reason == Reason.SHED ? shed : preempted).set(call);
        }
    }

    void ended(int call, long atMicros) {
        up.clear(call);
        count(call, atMicros, -1);
    }

    boolean isUp(int call) {
        return up.get(call);
    }

    /** Ends the timelines when the last call of the log does. */
    void close() {
        double end =
                seconds(calls.stream().mapToLong(LoggedCall::endMicros).max().orElseThrow());
        links.values().forEach(link -> link.timeline().extendTo(end));
    }

    /** Whether any call is strong enough to displace another. */
    boolean mayDisplace() {
        List<Priority> given = calls.stream()
                .map(LoggedCall::route)
                .distinct()
                .map(this::priority)
                .toList();
        return given.stream().mapToInt(Priority::setup).min().orElseThrow()
                < given.stream().mapToInt(Priority::holding).max().orElseThrow();
    }

    Map<String, ReplayReport.ClassReport> classes() {
        Map<String, ReplayReport.ClassReport> classes = new TreeMap<>();
        calls.stream()
                .collect(Collectors.groupingBy(call -> call.route().trafficClass(), Collectors.counting()))
                .forEach((name, offered) -> classes.put(
                        name, new ReplayReport.ClassReport(offered.intValue(), refusals.getOrDefault(name, Map.of()))));
        return classes;
    }

    /** The strongest first. */
    Map<String, ReplayReport.PriorityReport> priorities() {
        Map<Priority, BitSet> groups =
                new TreeMap<>(Comparator.comparingInt(Priority::setup).thenComparingInt(Priority::holding));
        for (int call = 0; call < calls.size(); call++) {
            groups.computeIfAbsent(priority(calls.get(call).route()), any -> new BitSet())
                    .set(call);
        }
        Map<String, ReplayReport.PriorityReport> reports = new LinkedHashMap<>();
        groups.forEach((priority, group) -> reports.put(
                priority.toString(),
                ReplayReport.PriorityReport.of(
                        group.cardinality(), among(group, admitted), among(group, preempted), among(group, shed))));
        return reports;
    }

    int wouldRefuse() {
        return wouldRefuse;
    }

    double[] refusedAt() {
        return IntStream.range(0, calls.size())
                .filter(call -> !admitted.get(call))
                .mapToDouble(call -> seconds(calls.get(call).startMicros()))
                .toArray();
    }

    Histogram roundTripNanos() {
        return roundTripNanos;
    }

    Map<String, PlayedLink> links() {
        return links;
    }

    PlayedLink link(String name) {
        return Objects.requireNonNull(links.get(name));
    }

    /** From the first call. */
    double seconds(long micros) {
        return (micros - calls.get(0).startMicros()) / 1e6;
    }

    private Priority priority(LoggedCall.Route route) {
        return route.priority() != null
                ? route.priority()
                : usualPriorities.getOrDefault(route.trafficClass(), Priority.DEFAULT);
    }

    private void count(int call, long atMicros, int by) {
        LoggedCall.Route route = calls.get(call).route();
        route.links().forEach(name -> link(name).count(seconds(atMicros), route.trafficClass(), by));
    }

    private static int among(BitSet group, BitSet marked) {
        return (int) group.stream().filter(marked::get).count();
    }
}

package dev.headroom.controller.ledger;

import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Tables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a controller must do, by name and with no cleverness: a map of calls, and counting from scratch. */
final class PlainModel {
    record Key(String owner, long id) {}

    record Call(List<CallSpec.Hop> hops, long heldUntil) {}

    final Map<Key, Call> calls = new HashMap<>();
    final Set<String> draining = new HashSet<>();
    Tables tables;
    private final int maxCalls;

    PlainModel(Tables tables, int maxCalls) {
        this.tables = tables;
        this.maxCalls = maxCalls;
    }

    Outcome admit(Key key, List<CallSpec.Hop> hops, long heldUntil) {
        Call old = calls.get(key);
        if (old != null) {
            return old.hops.equals(hops) && (heldUntil != 0 || old.heldUntil == 0)
                    ? Outcome.ALREADY_ADMITTED
                    : Outcome.ID_IN_USE;
        }
        return put(key, new Call(hops, heldUntil), true, Outcome.ADMITTED);
    }

    Outcome modify(Key key, List<CallSpec.Hop> hops) {
        return calls.containsKey(key)
                ? put(key, new Call(hops, calls.get(key).heldUntil), true, Outcome.MODIFIED)
                : Outcome.UNKNOWN_CALL;
    }

    Outcome declare(Key key, List<CallSpec.Hop> hops) {
        Call call = new Call(hops, 0);
        Outcome outcome = put(
                key,
                call,
                false,
                call.equals(calls.get(key))
                        ? Outcome.ALREADY_ADMITTED
                        : calls.containsKey(key) ? Outcome.MODIFIED : Outcome.ADMITTED);
        confirm(key);
        return outcome;
    }

    Outcome confirm(Key key) {
        return calls.computeIfPresent(key, (same, call) -> new Call(call.hops, 0)) == null
                ? Outcome.UNKNOWN_CALL
                : Outcome.CONFIRMED;
    }

    Outcome release(Key key) {
        return calls.remove(key) == null ? Outcome.UNKNOWN_CALL : Outcome.RELEASED;
    }

    void advanceTo(long now) {
        calls.values().removeIf(call -> call.heldUntil != 0 && call.heldUntil <= now);
    }

    boolean hasPlaceForAll(Tables other) {
        return calls.values().stream().allMatch(call -> place(other, call.hops) == Outcome.FITS);
    }

    private Outcome put(Key key, Call call, boolean withinLimits, Outcome success) {
        Outcome outcome = place(tables, call.hops);
        if (outcome != Outcome.FITS) {
            return outcome;
        }
        if (!calls.containsKey(key) && calls.size() == maxCalls) {
            return Outcome.CALL_TABLE_FULL;
        }
        Call old = calls.put(key, call);
        List<CallSpec.Hop> had = new ArrayList<>(old == null ? List.of() : old.hops);
        for (CallSpec.Hop hop : call.hops) {
            outcome = !withinLimits || had.remove(hop) ? Outcome.FITS : judge(hop);
            if (outcome != Outcome.FITS) {
                calls.compute(key, (same, refused) -> old);
                return outcome;
            }
        }
        return success;
    }

    private static Outcome place(Tables in, List<CallSpec.Hop> hops) {
        List<String> links = in.links().stream().map(Tables.LinkEntry::name).toList();
        List<String> classes =
                in.classes().stream().map(Tables.ClassEntry::name).toList();
        for (CallSpec.Hop hop : hops) {
            if (!links.contains(hop.link())) {
                return Outcome.UNKNOWN_LINK;
            }
            if (!classes.contains(hop.trafficClass())) {
                return Outcome.UNKNOWN_CLASS;
            }
            if (!in.tableOf(links.indexOf(hop.link())).classIds().contains(classes.indexOf(hop.trafficClass()))) {
                return Outcome.CLASS_NOT_CARRIED;
            }
        }
        return Outcome.FITS;
    }

    private Outcome judge(CallSpec.Hop hop) {
        if (draining.contains(hop.link())) {
            return Outcome.LINK_DRAINING;
        }
        LinkTable table = tables.tableOf(
                tables.links().stream().map(Tables.LinkEntry::name).toList().indexOf(hop.link()));
        List<String> classes = table.classIds().stream()
                .map(classId -> tables.classes().get(classId).name())
                .toList();
        int[] counts = new int[classes.size()];
        for (Call call : calls.values()) {
            for (CallSpec.Hop other : call.hops) {
                if (other.link().equals(hop.link())) {
                    counts[classes.indexOf(other.trafficClass())]++;
                }
            }
        }
        int classIndex = classes.indexOf(hop.trafficClass());
        if (counts[classIndex] > table.quotas().get(classIndex).mostCalls()) {
            return Outcome.CLASS_LIMIT;
        }
        Arrays.setAll(
                counts, each -> Math.max(counts[each], table.quotas().get(each).reservedCalls()));
        if (Arrays.stream(counts).sum() > table.maxCalls()) {
            return Outcome.CALL_LIMIT;
        }
        return table.rules().stream().anyMatch(rule -> rule.holds(counts)) ? Outcome.FITS : Outcome.NO_CELL_RATE;
    }
}

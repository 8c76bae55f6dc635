package dev.headroom.harness.replay;

import dev.headroom.precompute.input.table.Column;
import dev.headroom.precompute.input.table.Role;
import dev.headroom.precompute.input.table.Roles;
import dev.headroom.precompute.input.table.Table;
import dev.headroom.precompute.input.text.Rows;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.agrona.collections.Long2LongHashMap;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/** Makes calls of a SIP proxy's rows, in any order: each runs from its first answered INVITE to its first BYE. */
final class Dialogs {
    private static final long NEVER = Long.MAX_VALUE;
    private static final long FNV_BASIS = 0xCBF29CE484222325L;
    private static final long FNV_PRIME = 0x100000001B3L;

    private final Table table;
    private final Column method;
    private final Column call;
    private final @Nullable Column status;

    /** By a 64-bit hash of the Call-ID, since the ids of a large log would take more memory than all else. */
    private final Long2LongHashMap places = new Long2LongHashMap(-1);

    private final LongArrayList starts = new LongArrayList();
    private final LongArrayList ends = new LongArrayList();
    private final LongArrayList lines = new LongArrayList();
    private final List<LoggedCall.@Nullable Route> routes = new ArrayList<>();
    private long otherRows;

    private Dialogs(Table table, Column method, Column call, @Nullable Column status) {
        this.table = table;
        this.method = method;
        this.call = call;
        this.status = status;
        table.use(Role.METHOD, method, "");
        table.use(Role.CALL, call, "");
    }

    /** Empty unless the table has a row for each request. A proxy that writes durations writes no BYE. */
    static Optional<Dialogs> of(Table table, Roles roles) {
        Optional<Column> durations = roles.candidates(Role.DURATION, any -> true, any -> false).stream()
                .filter(column -> column.values().stream().anyMatch(text -> !text.equals("0")))
                .findAny();
        return roles.find(Role.METHOD)
                .filter(method -> !roles.isGiven(Role.DURATION)
                        && !roles.isGiven(Role.END)
                        && (durations.isEmpty() || method.values().contains("BYE")))
                .flatMap(method -> roles.find(Role.CALL)
                        .map(call -> new Dialogs(
                                table, method, call, roles.find(Role.STATUS).orElse(null))));
    }

    int size() {
        return starts.size();
    }

    void add(Rows.Row row, LongSupplier micros, Supplier<LoggedCall.Route> route) {
        boolean bye = method.text(row).equalsIgnoreCase("BYE");
        boolean answered = method.text(row).equalsIgnoreCase("INVITE")
                && (status == null || status.text(row).startsWith("2"));
        if (!bye && !answered) {
            otherRows++;
            return;
        }
        long time = micros.getAsLong();
        int place = place(call.text(row));
        if (bye) {
            ends.setLong(place, Math.min(time, ends.getLong(place)));
        } else if (time < starts.getLong(place)) {
            starts.setLong(place, time);
            lines.setLong(place, row.line());
            routes.set(place, route.get());
        }
    }

    void finish(Consumer<LoggedCall> calls) {
        int unstarted = 0;
        for (int place = 0; place < size(); place++) {
            LoggedCall.Route route = routes.get(place);
            if (route == null) {
                unstarted++;
            } else if (ends.getLong(place) == NEVER || ends.getLong(place) < starts.getLong(place)) {
                table.reject(lines.getLong(place), "the INVITE has no BYE after it");
            } else {
                calls.accept(new LoggedCall(starts.getLong(place), ends.getLong(place), route));
            }
        }
        if (otherRows > 0) {
            table.note("rows that are neither an answered INVITE nor a BYE are passed over: " + otherRows);
        }
        if (unstarted > 0) {
            table.note("calls that have a BYE but no answered INVITE are passed over: " + unstarted);
        }
    }

    private int place(String id) {
        long hash = FNV_BASIS;
        for (int at = 0; at < id.length(); at++) {
            hash = (hash ^ id.charAt(at)) * FNV_PRIME;
        }
        if (!places.containsKey(hash & Long.MAX_VALUE)) {
            places.put(hash & Long.MAX_VALUE, size());
            starts.addLong(NEVER);
            ends.addLong(NEVER);
            lines.addLong(0);
            routes.add(null);
        }
        return (int) places.get(hash & Long.MAX_VALUE);
    }
}

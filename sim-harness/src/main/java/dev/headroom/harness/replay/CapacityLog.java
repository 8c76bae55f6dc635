package dev.headroom.harness.replay;

import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.table.BadRowException;
import dev.headroom.precompute.input.table.Calendar;
import dev.headroom.precompute.input.table.Column;
import dev.headroom.precompute.input.table.Role;
import dev.headroom.precompute.input.table.Roles;
import dev.headroom.precompute.input.table.Table;
import dev.headroom.precompute.input.table.TableOptions;
import dev.headroom.precompute.input.table.TimeColumn;
import dev.headroom.precompute.input.text.Numerals;
import dev.headroom.precompute.input.text.Rows;
import dev.headroom.precompute.input.text.Units;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads changes of capacity, from rows of a call log or from a file of their own. */
public final class CapacityLog {
    public static final int MAX_CHANGES = 1_000_000;

    private final Path file;
    private final Table table;
    private final Routes routes;
    private final Column rate;
    private final @Nullable Column link;
    private final List<CapacityChange> changes = new ArrayList<>();

    CapacityLog(Path file, Table table, Routes routes, Column rate, @Nullable Column link) {
        this.file = file;
        this.table = table;
        this.routes = routes;
        this.rate = rate;
        this.link = link;
    }

    /** In the order of the file. {@code dated} says whether the calls' times have dates, as these then must. */
    public static List<CapacityChange> read(
            Path file, Routes routes, TableOptions options, boolean dated, Progress progress) {
        try {
            Table table = new Table(file, true, options, option -> "--" + option + " ");
            Roles roles = table.roles();
            Column times = only(table, roles, Role.START);
            Column date = Calendar.dateColumn(table, roles, times);
            TimeColumn clock = new TimeColumn(
                    table,
                    Role.TIME,
                    times,
                    date,
                    new Calendar(table, List.of(times), Stream.ofNullable(date).toList()));
            CapacityLog log = new CapacityLog(
                    file,
                    table,
                    routes,
                    only(table, roles, Role.CAPACITY),
                    roles.find(Role.LINK).orElse(null));
            table.forEach(times, row -> {
                TimeColumn.Moment moment = clock.moment(row);
                if (moment.dated() != dated) {
                    throw new BadRowException("the calls' times have " + (dated ? "dates" : "no dates")
                            + ", so write this time as they are in " + row.shown());
                }
                log.add(row, Math.round(moment.seconds() * 1e6));
            });
            table.reading().notes().forEach(note -> progress.warn(UserText.plain(file.toString()) + ": " + note));
            return log.changes;
        } catch (IOException e) {
            throw BadInputException.cannot("read the capacities", file, e);
        }
    }

    boolean hasRate(Rows.Row row) {
        return !Column.isMissing(rate.text(row));
    }

    void add(Rows.Row row, long micros) {
        List<CapacityChange> more = new ArrayList<>();
        routes.named(link == null ? "" : link.text(row), UserText.plain(file.toString()) + ":" + row.line())
                .forEach((name, configured) ->
                        more.add(new CapacityChange(micros, name, bps(row, name, configured.capacityBps()))));
        changes.addAll(more);
        if (changes.size() > MAX_CHANGES) {
            throw table.error(row.line(), "a file has at most " + MAX_CHANGES + " changes of capacity; split it");
        }
    }

    List<CapacityChange> changes() {
        return changes;
    }

    /** Enters the column in the table's account of what was read. */
    void report() {
        if (!changes.isEmpty()) {
            table.use(Role.CAPACITY, rate, "");
        } else if (Role.CAPACITY.isPlainly(rate.heading()) && !rate.values().isEmpty()) {
            table.note(rate + " is not read; a row that changes a link's capacity has no duration and no end");
        }
    }

    private long bps(Rows.Row row, String name, double configuredBps) {
        String text = rate.text(row);
        double bps = parse(row, text, configuredBps)
                .orElseThrow(
                        () -> new BadRowException("a capacity needs a unit, as in \"5.5 Mbit/s\", \"50%\" or a heading"
                                + " \"capacity [Mbit/s]\", got " + UserText.quote(text)));
        if (!(bps >= 0 && Math.round(bps) <= Math.round(configuredBps))) {
            throw new BadRowException("link " + name + " needs a capacity from 0 to its configured "
                    + UserText.quantity(configuredBps, "bit/s") + ", got " + UserText.quote(text));
        }
        return Math.round(bps);
    }

    private OptionalDouble parse(Rows.Row row, String text, double configuredBps) {
        if (text.endsWith("%")) {
            return Units.share(text).stream()
                    .map(share -> share * configuredBps)
                    .findAny();
        }
        double unitBits = rate.heading().unitBits();
        return Numerals.isNumber(text)
                ? table.number(row, text).stream()
                        .filter(number -> number == 0 || unitBits > 0)
                        .map(number -> number * unitBits)
                        .findAny()
                : Units.capacity(text);
    }

    private static Column only(Table table, Roles roles, Role role) {
        if (roles.candidates(role, any -> true, any -> false).size() != 1) {
            throw table.error(
                    "a file of capacities needs the header \"time,link,capacity\", and a row for each change");
        }
        return roles.find(role).orElseThrow();
    }
}

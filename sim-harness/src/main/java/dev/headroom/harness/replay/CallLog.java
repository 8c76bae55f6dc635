package dev.headroom.harness.replay;

import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.table.BadRowException;
import dev.headroom.precompute.input.table.Calendar;
import dev.headroom.precompute.input.table.Column;
import dev.headroom.precompute.input.table.Format;
import dev.headroom.precompute.input.table.Interpretation;
import dev.headroom.precompute.input.table.Role;
import dev.headroom.precompute.input.table.Roles;
import dev.headroom.precompute.input.table.Table;
import dev.headroom.precompute.input.table.TableOptions;
import dev.headroom.precompute.input.table.TimeColumn;
import dev.headroom.precompute.input.text.Rows;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads the calls of a call log, and the changes of capacity between them. */
public final class CallLog {
    public static final int MAX_CALLS = 10_000_000;

    /**
     * The calls by start time, those that start together in file order, and how the file was read.
     *
     * @param dated whether its times have dates
     */
    public record Calls(List<LoggedCall> calls, List<CapacityChange> changes, boolean dated, Interpretation reading) {}

    private static final long DAY_MICROS = Calendar.DAY_SECONDS * 1_000_000L;
    private static final int SPREADSHEET_1970 = 25_569;
    private static final int SPREADSHEET_2100 = 73_051;

    private final Path file;
    private final Routes routes;
    private final Table table;
    private final @Nullable Dialogs dialogs;
    private final LogColumns columns;
    private final PriorityColumns priorities;
    private final @Nullable CapacityLog capacities;
    private final @Nullable TimeColumn duration;
    private final boolean known;
    private final List<LoggedCall> calls = new ArrayList<>();
    private TimeColumn.@Nullable Moment previous;
    private double totalSeconds;
    private int pastMidnight;
    private int backwardDays;

    private CallLog(Path file, Routes routes, TableOptions options) throws IOException {
        this.file = file;
        this.routes = routes;
        table = new Table(file, true, options, option -> "--" + option + " ");
        if (table.sample().isEmpty()) {
            throw table.error("the log has no calls; it needs a header such as \"start,duration\", and a row for each");
        }
        known = table.format().content() == Format.Content.CALLS;
        Roles roles = table.roles();
        dialogs = Dialogs.of(table, roles).orElse(null);
        priorities = new PriorityColumns(table, roles);
        columns = LogColumns.of(table, roles, dialogs != null);
        List<Column> rates = roles.candidates(Role.CAPACITY, any -> true, any -> false);
        capacities = rates.size() == 1 && dialogs == null && !known
                ? new CapacityLog(file, table, routes, rates.get(0), columns.link())
                : null;
        duration = known || durationsFitEnds() ? columns.duration() : null;
    }

    public static Calls read(Path file, Routes routes, TableOptions options, Progress progress) {
        try {
            Calls read = new CallLog(file, routes, options).calls();
            read.reading.notes().forEach(note -> progress.warn(UserText.plain(file.toString()) + ": " + note));
            return read;
        } catch (IOException e) {
            throw BadInputException.cannot("read the call log", file, e);
        }
    }

    private Calls calls() throws IOException {
        table.forEach(columns.clock().column(), row -> {
            if (capacities != null && capacities.hasRate(row) && columns.lacksLength(row)) {
                capacities.add(row, micros(placed(row).seconds()));
            } else if (dialogs == null) {
                add(row);
            } else {
                dialogs.add(row, () -> micros(placed(row).seconds()), () -> route(row));
            }
            if ((dialogs == null ? calls.size() : dialogs.size()) > MAX_CALLS) {
                throw table.error(row.line(), "a log has at most " + MAX_CALLS + " calls; split it");
            }
        });
        if (dialogs != null) {
            dialogs.finish(calls::add);
        }
        if (calls.isEmpty()) {
            throw table.empty("the log has no calls that can be read");
        }
        if (priorities.isGivenUp()) {
            calls.replaceAll(
                    call -> new LoggedCall(call.startMicros(), call.endMicros(), routes.with(call.route(), null)));
        }
        calls.sort(Comparator.comparingLong(LoggedCall::startMicros));
        if (!columns.clock().hasUnit() && couldBeSpreadsheetDays()) {
            throw table.error(
                    "the starts could be seconds, or a spreadsheet's dates as numbers of days; head the column \"start [s]\" or \"start [days]\", and any end likewise");
        }
        report();
        return new Calls(
                calls,
                capacities == null ? List.of() : capacities.changes(),
                Objects.requireNonNull(previous).dated(),
                table.reading());
    }

    private void report() {
        columns.clock().report();
        TimeColumn length = duration != null ? duration : columns.end();
        if (length != null) {
            length.report();
        }
        priorities.report();
        if (capacities != null) {
            capacities.report();
        }
        if (pastMidnight > 0) {
            table.note(pastMidnight
                    + " calls end at an earlier time of day than they start, and are taken to run past midnight");
        }
        if (backwardDays > 0) {
            table.note("its times of day start again, but it has no dates, so all calls are put on one day;"
                    + " --date-column names a column of dates");
        }
        long overlong = calls.stream()
                .filter(call -> call.endMicros() - call.startMicros() > Limits.MAX_HOLD_MILLIS * 1000L)
                .count();
        if (overlong > 0) {
            table.note("calls that last over 24 hours: " + overlong + "; each is kept whole, as \"ctl admit\" would"
                    + " keep it, so check that its end and unit are right");
        }
    }

    /** A duration that is not the time from start to end counts something else, such as the talk, or in another unit. */
    private boolean durationsFitEnds() {
        TimeColumn start = columns.start();
        TimeColumn end = columns.end();
        TimeColumn length = columns.duration();
        if (start == null || end == null || length == null) {
            return true;
        }
        boolean minutes = true;
        List<Double> misfits = new ArrayList<>();
        for (Rows.Row row : table.sample()) {
            try {
                TimeColumn.Moment from = start.moment(row);
                double seconds = (end(row, from, end) - micros(from.seconds())) / 1e6;
                minutes &= seconds % 60 == 0;
                misfits.add(Math.abs(seconds - length.duration(row)));
            } catch (BadRowException e) {
                misfits.add(0.0);
            }
        }
        pastMidnight = 0;
        double slack = minutes ? 60 : 1;
        boolean fit = 2 * misfits.stream().filter(misfit -> misfit > slack).count() <= misfits.size();
        if (!fit) {
            table.note(length.column() + " is not the time from start to end, so calls last until " + end.column()
                    + "; --duration-column chooses the other");
        }
        return fit;
    }

    /** Read as seconds, such dates put the whole log within about one call, or make calls last less than a second. */
    private boolean couldBeSpreadsheetDays() {
        double first = calls.get(0).startMicros() / 1e6;
        double last = calls.get(calls.size() - 1).startMicros() / 1e6;
        double meanSeconds = calls.stream()
                .mapToDouble(call -> (call.endMicros() - call.startMicros()) / 1e6)
                .average()
                .orElse(0);
        return first >= SPREADSHEET_1970
                && last < SPREADSHEET_2100
                && (last - first < meanSeconds || meanSeconds < 1)
                && calls.stream().anyMatch(call -> call.startMicros() % 1000 != 0);
    }

    private void add(Rows.Row row) {
        try {
            LoggedCall call = call(row);
            calls.add(call);
            totalSeconds += (call.endMicros() - call.startMicros()) / 1e6;
        } catch (BadRowException e) {
            if (duration == null || calls.size() < 2 || totalSeconds == 0 || !isSum(row, duration)) {
                throw e;
            }
            table.note("line " + row.line() + " has the sum of the durations, and is passed over");
        }
    }

    private boolean isSum(Rows.Row row, TimeColumn durations) {
        return !Column.isMissing(durations.column().text(row))
                && Math.abs(durations.duration(row) - totalSeconds) < 1e-3;
    }

    private LoggedCall call(Rows.Row row) {
        TimeColumn.Moment moment = placed(row);
        long at = micros(moment.seconds());
        TimeColumn end = columns.end();
        if (duration == null) {
            return new LoggedCall(at, end(row, moment, Objects.requireNonNull(end)), route(row));
        }
        // While a call is up, such a format has its duration so far, or 0.
        if (known && end != null && Column.isMissing(end.column().text(row))) {
            throw new BadRowException("the call has no end yet in " + end.column());
        }
        long length = micros(duration.duration(row));
        return columns.start() == null
                ? new LoggedCall(at - length, at, route(row))
                : new LoggedCall(at, at + length, route(row));
    }

    private TimeColumn.Moment placed(Rows.Row row) {
        TimeColumn.Moment moment = columns.clock().moment(row);
        if (previous != null && previous.dated() != moment.dated()) {
            throw new BadRowException("some starts have a date and some have none, as in " + row.shown());
        }
        if (previous != null && moment.clockOnly() && !moment.dated()) {
            backwardDays += previous.seconds() - moment.seconds() > Calendar.DAY_SECONDS / 2.0 ? 1 : 0;
        }
        previous = moment;
        return moment;
    }

    private long end(Rows.Row row, TimeColumn.Moment from, TimeColumn ends) {
        TimeColumn.Moment moment = ends.moment(row);
        long start = micros(from.seconds());
        long end = micros(moment.seconds());
        if (moment.dated() != from.dated()) {
            if (!moment.clockOnly() || moment.dated()) {
                throw new BadRowException("only one of the start and the end has a date in " + row.shown());
            }
            end += start - Math.floorMod(start, DAY_MICROS);
        }
        if (moment.clockOnly() && start - end > DAY_MICROS / 2 && start - end < DAY_MICROS) {
            pastMidnight++;
            end += DAY_MICROS;
        }
        if (end < start) {
            throw new BadRowException("the call ends before it starts in " + row.shown());
        }
        return end;
    }

    private LoggedCall.Route route(Rows.Row row) {
        LoggedCall.Route route = routes.of(
                columns.link() == null ? "" : columns.link().text(row),
                columns.trafficClass() == null ? "" : columns.trafficClass().text(row),
                () -> UserText.plain(file.toString()) + ":" + row.line());
        return routes.with(route, priorities.of(row));
    }

    private static long micros(double seconds) {
        return Math.round(seconds * 1e6);
    }
}

package dev.headroom.harness.replay;

import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.text.Numerals;
import dev.headroom.precompute.input.text.Rows;
import dev.headroom.precompute.input.text.TextFile;
import dev.headroom.precompute.input.text.Units;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a call log: a table with the columns start and duration or end, and perhaps date, link (or path) and class. */
public final class CallLog {
    public static final int MAX_CALLS = 10_000_000;

    private static final double MAX_SECONDS = 1e12;
    private static final int SPREADSHEET_1970 = 25_569;
    private static final int SPREADSHEET_2100 = 73_051;
    private static final Pattern BETWEEN_LINKS = Pattern.compile("[\\h,]+");
    private static final Pattern WITH_UNIT = Pattern.compile("([\\d.,]+)\\h*(\\p{L}+)");

    /** What the user says about a log; null where nothing is said. The link and class serve rows that name none. */
    public record Options(
            @Nullable String link,
            @Nullable String trafficClass,
            Timestamps.@Nullable DateOrder dateOrder,
            Numerals.@Nullable Mark decimal) {
        public static final Options NONE = new Options(null, null, null, null);
    }

    private final Path file;
    private final Routes routes;
    private final Rows rows;
    private final LogColumns columns;
    private final Timestamps timestamps;
    private final List<LoggedCall> calls = new ArrayList<>();
    private final Set<Boolean> datedStarts = new HashSet<>();
    private int pastMidnight;

    private CallLog(Path file, Configuration configuration, Options options) throws IOException {
        this.file = file;
        routes = new Routes(configuration, options.link, options.trafficClass);
        rows = new Rows(file, options.decimal, "--decimal ");
        timestamps = new Timestamps(options.dateOrder);
        columns = rows.sample().stream()
                .map(LogColumns::of)
                .flatMap(Optional::stream)
                .findFirst()
                .orElseThrow(() -> TextFile.error(
                        file,
                        1,
                        "the header needs the columns start and duration (or end), got "
                                + (rows.sample().isEmpty()
                                        ? "an empty file"
                                        : rows.sample().get(0).shown())));
    }

    /** The calls by start time, those that start together in file order. */
    public static List<LoggedCall> read(Path file, Configuration configuration, Options options, Progress progress) {
        try {
            return new CallLog(file, configuration, options).calls(progress);
        } catch (IOException e) {
            throw BadInputException.cannot("read the call log", file, e);
        }
    }

    static List<String> links(String path) {
        return BETWEEN_LINKS.splitAsStream(path).toList();
    }

    private List<LoggedCall> calls(Progress progress) throws IOException {
        if (rows.sample().stream().anyMatch(row -> Timestamps.isDated(columns.field(row, "start")))) {
            rows.forEach(
                    row -> Stream.of("start", "end").forEach(column -> timestamps.learn(columns.field(row, column))));
        }
        rows.forEach(row -> {
            boolean comment = row.isComment()
                    && row.fields().size() < columns.header().fields().size();
            if (row.line() > columns.header().line()
                    && !comment
                    && !row.fields().equals(columns.header().fields())) {
                calls.add(call(row));
            }
        });
        if (calls.isEmpty()) {
            throw rows.error(columns.header(), "the log has no calls; it needs a row for each below its header");
        }
        if (pastMidnight > 0) {
            progress.warn(UserText.plain(file.toString()) + ": " + pastMidnight
                    + " calls end at an earlier time of day than they start, and are taken to run past midnight");
        }
        calls.sort(Comparator.comparingLong(LoggedCall::startMicros));
        if (!columns.unitSeconds().containsKey("start") && couldBeSpreadsheetDays()) {
            throw rows.error(
                    columns.header(),
                    "the starts could be seconds, or a spreadsheet's dates as numbers of days; head the column \"start [s]\" or \"start [days]\", and any end likewise");
        }
        return calls;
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
                && calls.stream().anyMatch(call -> call.startMicros() % 1000 != 0)
                && rows.sample().stream().noneMatch(row -> Timestamps.isTimeOfDay(columns.field(row, "start")));
    }

    private LoggedCall call(Rows.Row row) {
        int named = columns.header().fields().size();
        if (row.fields().stream().skip(named).anyMatch(field -> !field.isEmpty())) {
            throw rows.error(
                    row, "expected " + named + " fields as in the header, got " + row.shown() + "; correct the row");
        }
        if (calls.size() == MAX_CALLS) {
            throw rows.error(row, "a log has at most " + MAX_CALLS + " calls; split it");
        }
        long start = micros(row, "start");
        if (datedStarts.add(Timestamps.isDated(columns.field(row, "start"))) && datedStarts.size() > 1) {
            throw rows.error(
                    row, "some starts have a date and some have none, as in " + row.shown() + "; give all of them one");
        }
        long end = columns.has("duration") ? start + micros(row, "duration") : end(row, start);
        return new LoggedCall(
                start,
                end,
                routes.of(
                        columns.field(row, "link"),
                        columns.field(row, "class"),
                        () -> UserText.plain(file.toString()) + ":" + row.line()));
    }

    private long end(Rows.Row row, long start) {
        String text = columns.field(row, "end");
        boolean clockOnly = Timestamps.isTimeOfDay(text);
        long end = micros(row, "end")
                + (clockOnly && datedStarts.contains(true) ? start - Math.floorMod(start, Timestamps.DAY_MICROS) : 0);
        if (end < start && start - end > Timestamps.DAY_MICROS / 2 && (clockOnly || columns.has("date"))) {
            pastMidnight++;
            end += Timestamps.DAY_MICROS;
        }
        if (end < start) {
            throw rows.error(row, "the call ends before it starts in " + row.shown() + "; correct the row");
        }
        return end;
    }

    private long micros(Rows.Row row, String column) {
        String text = columns.field(row, column);
        boolean duration = column.equals("duration");
        Matcher withUnit = WITH_UNIT.matcher(text);
        OptionalDouble unit = withUnit.matches() ? Units.seconds("1 " + withUnit.group(2)) : OptionalDouble.empty();
        OptionalDouble number = text.indexOf(':') >= 0 || Timestamps.isDated(text)
                ? OptionalDouble.empty()
                : rows.number(row, unit.isPresent() ? withUnit.group(1) : text);
        double seconds = number.orElse(-1) * unit.orElse(columns.unitSeconds().getOrDefault(column, 1.0));
        if (seconds >= 0 && seconds <= MAX_SECONDS) {
            return Math.round(seconds * 1e6);
        }
        if (timestamps.isAmbiguous(text)) {
            throw rows.error(
                    row,
                    UserText.quote(text)
                            + " could have the day or the month first; give --date-order dmy or --date-order mdy");
        }
        // As a duration, 2:30 could be minutes or hours.
        OptionalLong moment =
                duration && !text.matches("\\d+:\\d\\d:[\\d.,]+") ? OptionalLong.empty() : timestamps.micros(text);
        return moment.orElseThrow(() -> rows.error(
                row,
                column + " needs seconds from 0 to 1e12, or H:MM:SS" + (duration ? "" : ", or a date with a time")
                        + ", got " + UserText.quote(text)));
    }
}

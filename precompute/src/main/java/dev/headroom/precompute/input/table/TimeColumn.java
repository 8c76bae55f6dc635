package dev.headroom.precompute.input.table;

import dev.headroom.precompute.input.text.Rows;
import dev.headroom.precompute.input.text.Units;
import dev.headroom.protocol.UserText;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a column of times or of durations as seconds: numbers, times of day, or dates with times. */
public final class TimeColumn {
    /** A time, with whether it has a date and whether its own field was only a time of day. */
    public record Moment(double seconds, boolean dated, boolean clockOnly) {}

    private static final double MAX_SECONDS = 1e12;

    /** A count of seconds without a unit stays below this; what is above could be a date with a time, as 2505190900. */
    private static final double MAX_BARE = 1e11;

    private static final Pattern QUANTITY = Pattern.compile("\\G([\\d.,]{1,40})\\h*(\\p{L}{1,12})\\h*");
    private static final Pattern COMPACT_CLOCK = Pattern.compile("([0-2]?\\d)([0-5]\\d)([0-5]\\d)?");
    private static final Pattern SPAN = Pattern.compile("(\\d{1,4}):([0-5]\\d)(?::([0-5]\\d))?([.,]\\d{1,9})?");
    private static final Map<Double, String> UNIT_NAMES =
            Map.of(1e-9, "ns", 1e-6, "us", 1e-3, "ms", 1.0, "s", 60.0, "min", 3600.0, "h", 86_400.0, "days");

    private final Table table;
    private final Role role;
    private final Column column;
    private final @Nullable Column date;
    private final Calendar calendar;
    private final boolean epoch;
    private final boolean compactClock;
    private final boolean stamps;
    private final double unitSeconds;

    /** {@code date} has the dates for times of day. */
    public TimeColumn(Table table, Role role, Column column, @Nullable Column date, Calendar calendar) {
        this.table = table;
        this.role = role;
        this.column = column;
        this.calendar = calendar;
        double stated = column.heading().unitSeconds();
        double epochUnit = role == Role.DURATION ? 0 : column.epochUnit();
        epoch = epochUnit != 0 && (stated == 0 || stated == epochUnit);
        unitSeconds = stated != 0 ? stated : epoch ? epochUnit : table.format().unitSeconds();
        this.date = date;
        compactClock = role != Role.DURATION && stated == 0 && isCompactClock(column, date != null);
        stamps = compactClock || column.mostly(Timestamps::hasClock) || column.holdsDays();
        if (date != null) {
            refuseDoubtfulDates(date);
        }
    }

    /** Whether it has times such as 093000 or 0930. A count of seconds would not start with 0. */
    static boolean isCompactClock(Column column, boolean dated) {
        List<String> values = column.values();
        boolean withSeconds = values.stream().allMatch(text -> text.length() > 4);
        boolean shown = column.heading().has("hhmm")
                || ((dated || withSeconds) && values.stream().anyMatch(text -> text.startsWith("0")));
        return values.stream().allMatch(text -> COMPACT_CLOCK.matcher(text).matches())
                && (withSeconds || values.stream().allMatch(text -> text.length() <= 4))
                && (shown
                        || (dated && withSeconds && (values.size() > 4 || column.mostly(text -> text.length() == 6))));
    }

    private void refuseDoubtfulDates(Column dates) {
        if (!stamps
                && column.heading().unitSeconds() == 0
                && (dates.values().stream().distinct().count() > 1
                        || column.values().stream().allMatch(COMPACT_CLOCK.asMatchPredicate()))) {
            throw table.error(dates + " has dates, but " + column + " has no times of day; add [s] or [hhmm] to its"
                    + " heading, or give " + table.option(Role.DATE.option(), "none"));
        }
        boolean differ =
                dates.values().stream().map(TimeColumn::minuteOfDay).distinct().count() > 1
                        && table.sample().stream()
                                .noneMatch(row -> minuteOfDay(dates.text(row)) == minuteOfDay(column.text(row)));
        if (differ
                && role != Role.END
                && dates.holdsMoments()
                && !table.options().columns().containsKey(Role.DATE)) {
            throw table.error("the " + role + " could be in " + dates + " or " + column + "; give "
                    + table.option(role.option(), String.valueOf(dates.index() + 1)) + ", or "
                    + table.option(Role.DATE.option(), String.valueOf(dates.index() + 1)) + " to take only its dates");
        }
    }

    private static int minuteOfDay(String text) {
        return Timestamps.parts(text)
                .map(parts -> (int) parts.clockSeconds() / 60)
                .orElse(0);
    }

    public Column column() {
        return column;
    }

    /** Whether anything says what its numbers count. */
    public boolean hasUnit() {
        return stamps || unitSeconds != 0;
    }

    /** Enters the columns in the table's account of what was read. */
    public void report() {
        String unit = UNIT_NAMES.getOrDefault(unitSeconds, "s") + (epoch ? " since 1970" : "");
        if (stamps) {
            unit = role == Role.DURATION
                    ? "h:mm:ss"
                    : column.mostly(Timestamps::hasDate) ? "date and time" + calendar.describe() : "time of day";
        }
        table.use(role, column, unit);
        if (date != null) {
            table.use(
                    role == Role.END && Role.END_DATE.isSuggestedBy(date.heading()) ? Role.END_DATE : Role.DATE,
                    date,
                    "date" + calendar.describe());
        }
    }

    /** The row's time. Throws a {@link BadRowException} if it has none. */
    public Moment moment(Rows.Row row) {
        String text = column.text(row);
        Optional<Timestamps.Parts> stamp = Timestamps.parts(compactClock ? withColons(text) : text)
                .filter(parts -> parts.clockSeconds() >= 0 || (stamps && Timestamps.hasDate(text)));
        if (stamp.isEmpty()) {
            return counted(row, text);
        }
        Timestamps.Parts parts = stamp.get();
        boolean clockOnly = parts.date().isEmpty();
        double midnight = !clockOnly ? calendar.midnight(parts.date()) : date == null ? 0 : midnight(row, date);
        if (Double.isNaN(midnight)) {
            throw bad(text, ", or a date with a time" + calendar.describe());
        }
        return new Moment(
                midnight + Math.max(0, parts.clockSeconds()) - calendar.offsetSeconds(parts.zone()),
                !clockOnly || date != null,
                clockOnly);
    }

    /** The row's duration in seconds. Throws a {@link BadRowException} if it has none. */
    public double duration(Rows.Row row) {
        String text = column.text(row);
        double seconds = text.indexOf(':') < 0 ? count(row, text) : span(text);
        if (!(seconds >= 0 && seconds <= MAX_SECONDS)) {
            throw bad(text, SPAN.matcher(text).matches() ? ", or a heading that ends in [mm:ss] or [hh:mm]" : "");
        }
        return seconds;
    }

    private Moment counted(Rows.Row row, String text) {
        double seconds = count(row, text);
        // Exports write 0 for a time that has not come.
        if (!(seconds >= (role == Role.TIME ? -MAX_SECONDS : 0) && seconds <= MAX_SECONDS) || (epoch && seconds == 0)) {
            throw bad(text, ", or a date with a time");
        }
        if (stamps) {
            throw new BadRowException(
                    column + " needs a time of day or a date, as in the other rows, got " + UserText.quote(text));
        }
        return date == null
                ? new Moment(seconds, epoch, false)
                : new Moment(midnight(row, date) + seconds, true, false);
    }

    private static String withColons(String text) {
        return COMPACT_CLOCK.matcher(text).matches() ? text.replaceAll("(?<=\\d)(?=(\\d\\d){1,2}$)", ":") : text;
    }

    /** Without its heading, 2:30 could be minutes or hours. */
    private double span(String text) {
        Matcher span = SPAN.matcher(text);
        if (!span.matches()) {
            return Double.NaN;
        }
        double two = 60.0 * Integer.parseInt(span.group(1)) + Integer.parseInt(span.group(2));
        double fraction =
                span.group(4) == null ? 0 : Double.parseDouble(span.group(4).replace(',', '.'));
        if (span.group(3) != null) {
            return 60 * two + Integer.parseInt(span.group(3)) + fraction;
        }
        return column.heading().has("\\b(mm?|min) (ss?|sec)\\b")
                ? two + fraction
                : column.heading().has("\\bhh? mm?\\b") ? 60 * (two + fraction) : Double.NaN;
    }

    /** A number in the column's unit, or quantities as in "2 min 30 s"; NaN for anything else. */
    private double count(Rows.Row row, String text) {
        if (text.isEmpty() || !Character.isLetter(text.charAt(text.length() - 1))) {
            double number = table.number(row, text).orElse(Double.NaN);
            return unitSeconds != 0 ? number * unitSeconds : number < MAX_BARE ? number : Double.NaN;
        }
        Matcher quantity = QUANTITY.matcher(text);
        double seconds = 0;
        int end = 0;
        while (quantity.find()) {
            String unit = quantity.group(2).equals("m") ? "min" : quantity.group(2);
            seconds += table.number(row, quantity.group(1)).orElse(Double.NaN)
                    * Units.seconds("1 " + unit).orElse(Double.NaN);
            end = quantity.end();
        }
        return end == text.length() ? seconds : Double.NaN;
    }

    private double midnight(Rows.Row row, Column dates) {
        String text = dates.text(row);
        double midnight = calendar.midnight(
                Timestamps.parts(text).map(Timestamps.Parts::date).orElse(""));
        if (Double.isNaN(midnight)) {
            throw new BadRowException(dates + " needs a date such as 2026-03-31" + calendar.describe() + ", got "
                    + UserText.quote(text) + " (" + table.option(Role.DATE.option(), "none") + " puts all on one day)");
        }
        return midnight;
    }

    private BadRowException bad(String text, String or) {
        return new BadRowException(
                Column.isMissing(text)
                        ? "the row has no " + role + " in " + column
                        : role + " needs seconds from 0 to 1e12, or H:MM:SS" + or + ", got " + UserText.quote(text));
    }
}

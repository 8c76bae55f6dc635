package dev.headroom.precompute.input.table;

import dev.headroom.precompute.input.table.Timestamps.DateOrder;
import dev.headroom.precompute.input.text.Rows;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The dates and zones of one file, which are all read the same way. A time without a zone is taken as written. */
public final class Calendar {
    public static final int DAY_SECONDS = 86_400;

    /** Only so many dates or zones are remembered. */
    private static final int REMEMBERED = 20_000;

    private final DateOrder order;
    private final boolean orderMatters;
    private final Map<String, OptionalLong> days = new HashMap<>();
    private final Map<String, OptionalInt> zones = new HashMap<>();

    /** Reads the whole table if the order of day, month and year has to be told from the dates in these columns. */
    public Calendar(Table table, List<Column> times, List<Column> dates) throws IOException {
        Map<String, Long> lines = new LinkedHashMap<>();
        List<Column> dated = Stream.concat(
                        times.stream().filter(column -> column.mostly(Timestamps::hasDate)), dates.stream())
                .toList();
        table.sample().forEach(row -> learn(row, dated, lines));
        orderMatters = !lines.keySet().stream().allMatch(Dates::isPlain);
        DateOrder given = table.options().dateOrder();
        if (given == null && orderMatters) {
            table.scan(row -> learn(row, dated, lines));
        }
        List<DateOrder> orders = given != null ? List.of(given) : Dates.orders(lines.keySet());
        if (orders.size() > 1) {
            Map.Entry<String, Long> first = lines.entrySet().iterator().next();
            throw table.error(
                    first.getValue(),
                    UserText.quote(first.getKey()) + " could have its day, month and year in more than one order; give "
                            + orders.stream()
                                    .map(each -> table.option("date-order", label(each)))
                                    .collect(Collectors.joining(" or ")));
        }
        order = orders.get(0);
    }

    /** The column that has the dates for these times, unless they carry their own. */
    public static @Nullable Column dateColumn(Table table, Roles roles, Column times) {
        if (times.mostly(Timestamps::hasDate) || times.epochUnit() != 0) {
            return null;
        }
        boolean clock = times.mostly(Timestamps::hasClock) || TimeColumn.isCompactClock(times, true);
        boolean headless = times.heading().text().isEmpty();
        Optional<Column> date = roles.find(
                        Role.DATE, Calendar::holdsDates, column -> clock && showsDays(column, headless))
                // A date that cannot be read is reported, since leaving it out would fold all days into one.
                .or(() -> roles.find(
                        Role.DATE,
                        column -> clock && column.values().stream().distinct().count() > 1,
                        any -> false));
        for (Column column : roles.free()) {
            if (date.isEmpty()
                    && clock
                    && !roles.isGiven(Role.DATE)
                    && column.values().stream().distinct().count() > 1
                    && column.values().stream().allMatch(text -> Dates.isCompact(text) && Dates.isDate(text))) {
                throw table.error(column + " could hold dates, such as "
                        + column.values().get(0) + "; give "
                        + table.option(Role.DATE.option(), String.valueOf(column.index() + 1)) + " or "
                        + table.option(Role.DATE.option(), "none"));
            }
        }
        return date.orElse(null);
    }

    /** How dates are read, to follow a unit. */
    String describe() {
        return orderMatters ? ", " + label(order) : "";
    }

    /** The start of the day that this text names, in seconds since 1970; NaN if it names none. */
    double midnight(String date) {
        if (days.size() > REMEMBERED) {
            days.clear();
        }
        OptionalLong day = days.computeIfAbsent(date, text -> Dates.day(text, order));
        return day.isPresent() ? (double) DAY_SECONDS * day.getAsLong() : Double.NaN;
    }

    /** The offset of a zone that is not known does no harm while the file has no other. */
    int offsetSeconds(String zone) {
        OptionalInt known = zones.get(zone);
        if (known == null) {
            known = Timestamps.offsetSeconds(zone);
            if (!zones.isEmpty() && (known.isEmpty() || zones.containsValue(OptionalInt.empty()))) {
                throw new BadRowException("the time zone changes to " + UserText.quote(zone)
                        + ", by an amount that is not known without an offset such as +05:30");
            }
            if (zones.size() < REMEMBERED) {
                zones.put(zone, known);
            }
        }
        return known.orElse(0);
    }

    /** Under a heading that does not say so, six digits are more likely an extension than a date. */
    private static boolean showsDays(Column column, boolean headless) {
        return column.holdsDays()
                || column.mostly(text -> Dates.isCompact(text)
                        && (headless || text.length() > 6)
                        && Dates.day(text, DateOrder.YMD).isPresent());
    }

    private static boolean holdsDates(Column column) {
        return column.mostly(text -> date(text).filter(Dates::isDate).isPresent());
    }

    private static Optional<String> date(String text) {
        return Timestamps.parts(text).map(Timestamps.Parts::date);
    }

    private static void learn(Rows.Row row, List<Column> columns, Map<String, Long> lines) {
        for (Column column : columns) {
            date(column.text(row))
                    .filter(date -> !lines.containsKey(date) && lines.size() < REMEMBERED && Dates.isDate(date))
                    .ifPresent(date -> lines.put(date, row.line()));
        }
    }

    private static String label(DateOrder order) {
        return order.name().toLowerCase(Locale.ROOT);
    }
}

package dev.headroom.harness.replay;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads times of day, and dates with times, as microseconds. Without an offset a time is taken as written. */
public final class Timestamps {
    /** The order of day and month in a date such as 03/04/2026. */
    public enum DateOrder {
        DMY,
        MDY
    }

    static final long DAY_MICROS = 86_400_000_000L;

    private static final String CLOCK =
            "(?<hour>\\d{1,4}):(?<minute>[0-5]\\d)(?::(?<second>[0-5]\\d(?:[.,]\\d{1,9})?))?\\h*(?:(?<half>[ap])\\.?m\\.?)?";
    private static final Pattern TIME_OF_DAY = Pattern.compile(CLOCK, Pattern.CASE_INSENSITIVE);
    private static final Pattern DATED = Pattern.compile(
            "(?<a>\\d{1,4}|[a-z]{3,9})(?<mark>[-/. ])(?<b>\\d{1,2}|[a-z]{3,9}),?[-/. ](?<c>\\d{1,4})(?:(?:T|,?\\h+)"
                    + CLOCK + "\\h*(?<zone>Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?)?",
            Pattern.CASE_INSENSITIVE);
    private static final List<String> MONTHS =
            List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
    private static final int CENTURY_PIVOT = 70;

    private final Set<DateOrder> possible = new HashSet<>(Set.of(DateOrder.values()));
    private final Set<String> doubtfulDates = new HashSet<>();

    Timestamps(@Nullable DateOrder given) {
        possible.removeIf(order -> given != null && order != given);
    }

    /** Learns from a value which order of day and month the file can have. */
    void learn(String text) {
        Matcher date = DATED.matcher(text);
        if (possible.size() > 1 && date.matches() && isNumericDayFirstOrSecond(date)) {
            if (Integer.parseInt(date.group("a")) > MONTHS.size()
                    || date.group("mark").equals(".")) {
                possible.remove(DateOrder.MDY);
            } else if (Integer.parseInt(date.group("b")) > MONTHS.size()) {
                possible.remove(DateOrder.DMY);
            }
            doubtfulDates.add(text.substring(0, date.end("c")));
        }
    }

    /** Whether the two orders would put this value at different distances from the others. */
    boolean isAmbiguous(String text) {
        Matcher date = DATED.matcher(text);
        return possible.size() > 1 && doubtfulDates.size() > 1 && date.matches() && isNumericDayFirstOrSecond(date);
    }

    static boolean isTimeOfDay(String text) {
        return TIME_OF_DAY.matcher(text).matches();
    }

    static boolean isDated(String text) {
        return DATED.matcher(text).matches();
    }

    OptionalLong micros(String text) {
        Matcher time = TIME_OF_DAY.matcher(text);
        if (time.matches()) {
            return OptionalLong.of(clockMicros(time));
        }
        Matcher date = DATED.matcher(text);
        try {
            return date.matches()
                    ? OptionalLong.of(
                            day(date).toEpochDay() * DAY_MICROS + clockMicros(date) - offsetMicros(date.group("zone")))
                    : OptionalLong.empty();
        } catch (DateTimeException | NumberFormatException e) {
            return OptionalLong.empty();
        }
    }

    private LocalDate day(Matcher date) {
        String first = date.group("a");
        String second = date.group("b");
        int last = Integer.parseInt(date.group("c"));
        if (first.matches("\\d{4}")) {
            return LocalDate.of(Integer.parseInt(first), month(second), last);
        }
        int year = last >= 100 ? last : last + (last < CENTURY_PIVOT ? 2000 : 1900);
        boolean dayFirst =
                isNumericDayFirstOrSecond(date) ? possible.contains(DateOrder.DMY) : Character.isDigit(first.charAt(0));
        return LocalDate.of(year, month(dayFirst ? second : first), Integer.parseInt(dayFirst ? first : second));
    }

    private static boolean isNumericDayFirstOrSecond(Matcher date) {
        return date.group("a").matches("\\d{1,2}") && date.group("b").matches("\\d{1,2}");
    }

    private static int month(String text) {
        return Character.isDigit(text.charAt(0))
                ? Integer.parseInt(text)
                : MONTHS.indexOf(text.substring(0, 3).toLowerCase(Locale.ROOT)) + 1;
    }

    private static long clockMicros(Matcher clock) {
        if (clock.group("hour") == null) {
            return 0;
        }
        int hour = Integer.parseInt(clock.group("hour"));
        if (clock.group("half") != null) {
            hour = hour % 12 + (clock.group("half").equalsIgnoreCase("p") ? 12 : 0);
        }
        double seconds = Double.parseDouble(
                Objects.requireNonNullElse(clock.group("second"), "0").replace(',', '.'));
        return (hour * 60L + Integer.parseInt(clock.group("minute"))) * 60_000_000 + Math.round(seconds * 1e6);
    }

    private static long offsetMicros(@Nullable String zone) {
        return zone == null || Character.isLetter(zone.charAt(0))
                ? 0
                : ZoneOffset.of(zone).getTotalSeconds() * 1_000_000L;
    }
}

package dev.headroom.precompute.input.table;

import dev.headroom.precompute.input.table.Timestamps.DateOrder;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads dates as days since 1970, and tells in which orders of day, month and year a file's dates can be read. */
final class Dates {
    private static final Pattern SEPARATED = Pattern.compile(
            "(\\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/. ]) *(\\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[.,]?[-/. ] *(\\d{1,4})",
            Pattern.CASE_INSENSITIVE);
    private static final Pattern COMPACT = Pattern.compile("\\d{6}|\\d{8}");
    private static final List<String> MONTHS =
            List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
    private static final int CENTURY_PIVOT = 70;

    /** A spreadsheet's day number, from 1982 to 2036. */
    private static final Pattern SERIAL = Pattern.compile("[34]\\d{4}");

    private static final int SPREADSHEET_1970 = 25_569;

    private Dates() {}

    static boolean isCompact(String text) {
        return COMPACT.matcher(text).matches();
    }

    static boolean isNumber(String text) {
        return isCompact(text) || SERIAL.matcher(text).matches();
    }

    static boolean isDate(String text) {
        return Arrays.stream(DateOrder.values())
                .anyMatch(order -> day(text, order).isPresent());
    }

    /** Whether the text is the same day in every order. */
    static boolean isPlain(String text) {
        return Arrays.stream(DateOrder.values())
                        .map(order -> day(text, order))
                        .distinct()
                        .count()
                == 1;
    }

    /** The orders that fit the most dates. More than one is left only if they put the dates at different distances. */
    static List<DateOrder> orders(Collection<String> dates) {
        Map<DateOrder, LongSummaryStatistics> days = new EnumMap<>(DateOrder.class);
        for (DateOrder order : DateOrder.values()) {
            days.put(
                    order,
                    dates.stream()
                            .flatMapToLong(date -> day(date, order).stream())
                            .summaryStatistics());
        }
        long most = days.values().stream()
                .mapToLong(LongSummaryStatistics::getCount)
                .max()
                .orElseThrow();
        days.values().removeIf(fitting -> fitting.getCount() < most);
        // The year usually comes first in 250519 and last in 25/05/19. That holds unless it spreads the dates further.
        boolean yearFirst = dates.stream().allMatch(Dates::isCompact);
        long usualSpan = days.entrySet().stream()
                .filter(entry -> (entry.getKey() == DateOrder.YMD) == yearFirst)
                .mapToLong(entry -> span(entry.getValue()))
                .min()
                .orElse(Long.MAX_VALUE);
        days.entrySet()
                .removeIf(
                        entry -> (entry.getKey() == DateOrder.YMD) != yearFirst && span(entry.getValue()) >= usualSpan);
        List<DateOrder> left = List.copyOf(days.keySet());
        boolean agree = left.stream()
                        .map(order -> dates.stream()
                                .flatMapToLong(date -> day(date, order).stream())
                                .map(day -> day
                                        - days.getOrDefault(order, new LongSummaryStatistics())
                                                .getMin())
                                .boxed()
                                .toList())
                        .distinct()
                        .count()
                == 1;
        return agree ? left.subList(0, 1) : left;
    }

    /** The order counts only where the text does not show it. */
    static OptionalLong day(String text, DateOrder order) {
        if (SERIAL.matcher(text).matches()) {
            return OptionalLong.of(Long.parseLong(text) - SPREADSHEET_1970);
        }
        if (isCompact(text)) {
            int first = order == DateOrder.YMD ? text.length() - 4 : 2;
            return day(text.substring(0, first), text.substring(first, first + 2), text.substring(first + 2), order);
        }
        Matcher date = SEPARATED.matcher(text);
        if (!date.matches()) {
            return OptionalLong.empty();
        }
        String first = date.group(1);
        DateOrder shown = order;
        if (!Character.isDigit(first.charAt(0))) {
            shown = DateOrder.MDY;
        } else if (first.length() > 2) {
            shown = DateOrder.YMD;
        } else if (!Character.isDigit(date.group(3).charAt(0))) {
            shown = order == DateOrder.YMD && date.group(4).length() <= 2 ? order : DateOrder.DMY;
        } else if (order == DateOrder.MDY
                && date.group(2).equals(".")
                && Integer.parseInt(date.group(3)) <= MONTHS.size()) {
            // Those who write dots put the day before the month.
            shown = DateOrder.DMY;
        }
        return day(first, date.group(3), date.group(4), shown);
    }

    private static OptionalLong day(String first, String second, String third, DateOrder order) {
        String yearText = order == DateOrder.YMD ? first : third;
        try {
            int year = Integer.parseInt(yearText);
            year += yearText.length() != 2 ? 0 : year < CENTURY_PIVOT ? 2000 : 1900;
            int month = month(order == DateOrder.MDY ? first : second);
            int day = Integer.parseInt(order == DateOrder.DMY ? first : order == DateOrder.MDY ? second : third);
            return year < 1900 || year >= 2200
                    ? OptionalLong.empty()
                    : OptionalLong.of(LocalDate.of(year, month, day).toEpochDay());
        } catch (DateTimeException | NumberFormatException e) {
            return OptionalLong.empty();
        }
    }

    private static int month(String text) {
        return Character.isDigit(text.charAt(0))
                ? Integer.parseInt(text)
                : MONTHS.indexOf(text.substring(0, 3).toLowerCase(Locale.ROOT)) + 1;
    }

    private static long span(LongSummaryStatistics days) {
        return days.getCount() == 0 ? 0 : days.getMax() - days.getMin();
    }
}

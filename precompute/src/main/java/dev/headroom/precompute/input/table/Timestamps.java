package dev.headroom.precompute.input.table;

import java.time.DateTimeException;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Takes a time stamp apart into its date, its time of day and its zone, which may stand in any order. */
public final class Timestamps {
    /** The order of day, month and year in a date such as 03/04/26. */
    public enum DateOrder {
        DMY,
        MDY,
        YMD
    }

    /** The date and the zone are empty, and the seconds since midnight negative, where the text has none. */
    record Parts(String date, double clockSeconds, String zone) {}

    private static final int LONGEST = 80;
    private static final Pattern CLOCK = Pattern.compile(
            "(?<!\\d)(\\d{1,2}|^\\d{3,4}(?=:\\d\\d:[\\d.,]+$)):([0-5]\\d)(?::((?:[0-5]\\d|60)(?:[.,]\\d{1,9})?))?(?![\\d:])"
                    + "(?:\\h*([AaPp])\\.?[Mm]\\b\\.?)?"
                    + "(?:\\h*((?:UTC|GMT)?[-+]\\d\\d?(?::?\\d\\d)?|[Zz]\\b|UTC|MSK|(?!OCT|SAT|SEPT)[A-Z]{2,4}T\\b|[A-Z][\\w. ]+ Time$)"
                    + "(?: \\(?[A-Z]{3,5}\\)?$)?)?");
    private static final Pattern COMPACT = Pattern.compile(
            "((?:19|20)\\d{6}|\\d{6}(?=\\D))[T _-]?([0-2]\\d)([0-5]\\d)([0-5]\\d(?:\\.\\d{1,9})?)(Z|[-+]\\d{4})?");
    private static final Pattern AROUND_DATE = Pattern.compile(
            "^[\\h,*.]*(?:(?i:mon|tue|wed|thu|fri|sat|sun)[a-zA-Z]*\\.?,?\\h*)?|(?:(?<=\\d)[Tt]|\\hat)?[\\h,:_-]*$");

    /** Hours from UTC. North America's names are read as in RFC 2822. */
    private static final Map<String, Integer> ZONES = Arrays.stream(
                    ("Z 0,UTC 0,GMT 0,WET 0,WEST 1,BST 1,CET 1,CEST 2,EET 2,EEST 3,MSK 3,JST 9,AEST 10,AEDT 11,NZST 12,"
                                    + "NZDT 13,EST -5,EDT -4,CST -6,CDT -5,MST -7,MDT -6,PST -8,PDT -7,AKST -9,AKDT -8,HST -10")
                            .split(","))
            .map(zone -> zone.split(" "))
            .collect(Collectors.toMap(zone -> zone[0], zone -> Integer.parseInt(zone[1])));

    private Timestamps() {}

    public static boolean hasClock(String text) {
        return parts(text)
                .filter(parts -> parts.clockSeconds >= 0 && (parts.date.isEmpty() || Dates.isDate(parts.date)))
                .isPresent();
    }

    /** A number such as 250519 does not count, since only a heading can show that it is a date. */
    public static boolean hasDate(String text) {
        return parts(text)
                .filter(parts -> Dates.isDate(parts.date) && (parts.clockSeconds >= 0 || !Dates.isNumber(parts.date)))
                .isPresent();
    }

    static boolean isPastMidnight(String text) {
        return parts(text).filter(parts -> parts.clockSeconds > 0).isPresent();
    }

    /** Whatever is neither the time of day nor the zone is taken for the date, unchecked. */
    static Optional<Parts> parts(String text) {
        if (text.isEmpty() || text.length() > LONGEST) {
            return Optional.empty();
        }
        if (text.indexOf(':') < 0) {
            Matcher compact = COMPACT.matcher(text);
            return Optional.of(
                    compact.matches()
                            ? new Parts(
                                    compact.group(1),
                                    seconds(Integer.parseInt(compact.group(2)), compact.group(3), compact.group(4)),
                                    Objects.requireNonNullElse(compact.group(5), ""))
                            : new Parts(AROUND_DATE.matcher(text).replaceAll(""), -1, ""));
        }
        Matcher clock = CLOCK.matcher(text);
        if (!clock.find()) {
            return Optional.empty();
        }
        int hour = Integer.parseInt(clock.group(1));
        if (clock.group(4) != null) {
            hour = hour % 12 + (clock.group(4).equalsIgnoreCase("p") ? 12 : 0);
        }
        String date = AROUND_DATE
                .matcher(text.substring(0, clock.start()) + text.substring(clock.end()))
                .replaceAll("");
        // A sign before a time of day makes it something else.
        return text.charAt(0) == '-' || (hour > 24 && !date.isEmpty())
                ? Optional.empty()
                : Optional.of(new Parts(
                        date,
                        seconds(hour, clock.group(2), Objects.requireNonNullElse(clock.group(3), "0")),
                        Objects.requireNonNullElse(clock.group(5), "")));
    }

    /** Empty for a zone that is not known. */
    static OptionalInt offsetSeconds(String zone) {
        Integer hours = zone.isEmpty() ? Integer.valueOf(0) : ZONES.get(zone.toUpperCase(Locale.ROOT));
        try {
            return OptionalInt.of(
                    hours != null
                            ? hours * 3600
                            : ZoneOffset.of(zone.replaceFirst("^(UTC|GMT)", "").replaceFirst("^([-+])(\\d:)", "$10$2"))
                                    .getTotalSeconds());
        } catch (DateTimeException e) {
            return OptionalInt.empty();
        }
    }

    private static double seconds(int hour, String minute, String second) {
        return (hour * 60.0 + Integer.parseInt(minute)) * 60 + Double.parseDouble(second.replace(',', '.'));
    }
}

package dev.headroom.precompute.input.text;

import dev.headroom.precompute.traffic.Traffic;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads quantities such as "64 kbit/s" into bits and seconds. Prefixes are decimal unless written Ki, Mi or Gi. Letter
 * case matters only between b, for bits, and B, for bytes.
 */
public final class Units {
    /** Bounded digits keep the arithmetic quick whatever is typed. */
    private static final String NUMBER = "[-+]?(?:\\d{1,40}(?:\\.\\d{0,40})?|\\.\\d{1,40})(?:[eE][-+]?\\d{1,3})?";

    private static final Pattern PLAIN = Pattern.compile(NUMBER);
    private static final Pattern QUANTITY = Pattern.compile("(" + NUMBER + ")\\h*+(.{0,40})");
    private static final Pattern SIZE =
            Pattern.compile("(ki|mi|gi|[kmgt]|)\\h*(bits?|bytes?|octets?|cells?|b)", Pattern.CASE_INSENSITIVE);
    private static final Pattern PER_SECOND =
            Pattern.compile("(.*?)\\h*(?:/\\h*(?:s|sec|second)|ps)", Pattern.CASE_INSENSITIVE);

    private static final Map<String, Long> PREFIXES = Map.of(
            "",
            1L,
            "k",
            1_000L,
            "m",
            1_000_000L,
            "g",
            1_000_000_000L,
            "t",
            1_000_000_000_000L,
            "ki",
            1L << 10,
            "mi",
            1L << 20,
            "gi",
            1L << 30);

    private static final Map<String, String> SECONDS_BY_SPELLINGS = Map.of(
            "ns|nsecs?|nanoseconds?",
            "1e-9",
            "[uµμ]s|usecs?|microseconds?",
            "1e-6",
            "ms|msecs?|milliseconds?",
            "1e-3",
            "s|secs?|seconds?",
            "1",
            "mins?|minutes?",
            "60",
            "h|hrs?|hours?",
            "3600",
            "days",
            "86400");

    /** The rate left for cells after each line's own framing; for Ethernet, that for frames with their preamble and gap. */
    private static final Map<String, Double> LINE_RATES = Map.ofEntries(
            Map.entry("t1", 1.536e6),
            Map.entry("ds1", 1.536e6),
            Map.entry("e1", 1.92e6),
            Map.entry("e3", 33.92e6),
            Map.entry("t3", 40.704e6),
            Map.entry("ds3", 40.704e6),
            Map.entry("oc3", 149.76e6),
            Map.entry("stm1", 149.76e6),
            Map.entry("oc12", 599.04e6),
            Map.entry("stm4", 599.04e6),
            Map.entry("oc48", 2396.16e6),
            Map.entry("stm16", 2396.16e6),
            Map.entry("oc192", 9584.64e6),
            Map.entry("stm64", 9584.64e6),
            Map.entry("1ge", 1e9),
            Map.entry("10ge", 10e9),
            Map.entry("25ge", 25e9),
            Map.entry("40ge", 40e9),
            Map.entry("100ge", 100e9),
            Map.entry("400ge", 400e9));

    private Units() {}

    public static OptionalDouble number(String text) {
        return PLAIN.matcher(text.strip()).matches()
                ? OptionalDouble.of(Double.parseDouble(text))
                : OptionalDouble.empty();
    }

    /** "0.25" or "25%". */
    public static OptionalDouble share(String text) {
        return text.endsWith("%")
                ? number(text.substring(0, text.length() - 1)).stream()
                        .map(percent -> percent / 100)
                        .findAny()
                : number(text);
    }

    public static OptionalDouble seconds(String text) {
        return quantity(
                text,
                unit -> SECONDS_BY_SPELLINGS.entrySet().stream()
                        .filter(entry -> unit.toLowerCase(Locale.ROOT).matches(entry.getKey()))
                        .map(entry -> new BigDecimal(entry.getValue()))
                        .findAny());
    }

    public static OptionalDouble bits(String text) {
        return quantity(text, Units::bitsIn);
    }

    public static OptionalDouble bitsPerSecond(String text) {
        return quantity(text, unit -> {
            Matcher rate = PER_SECOND.matcher(unit);
            // In capitals throughout, "MBPS" may mean bits or bytes.
            boolean shouted = unit.endsWith("BPS") || unit.endsWith("B/S");
            return rate.matches() && !shouted ? bitsIn(rate.group(1)) : Optional.empty();
        });
    }

    /** A rate, or the name of a line such as OC-3. */
    public static OptionalDouble capacity(String text) {
        Double named = LINE_RATES.get(text.toLowerCase(Locale.ROOT).replaceAll("[-\\h]|c$|b(?=e$)", ""));
        return named == null ? bitsPerSecond(text) : OptionalDouble.of(named);
    }

    /** Events a second: "25", "25/s", "25 fps" or "25 Hz". */
    public static OptionalDouble perSecond(String text) {
        return quantity(
                text,
                unit -> Optional.of(BigDecimal.ONE)
                        .filter(one -> unit.matches("(?i)|fps|pps|hz|(frames|packets|cells)?\\h*/\\h*(s|sec)")));
    }

    private static Optional<BigDecimal> bitsIn(String unit) {
        Matcher size = SIZE.matcher(unit);
        if (!size.matches()) {
            return Optional.empty();
        }
        String word = size.group(2).toLowerCase(Locale.ROOT);
        boolean bit = word.startsWith("bit") || size.group(2).equals("b");
        long bits = word.startsWith("cell") ? Traffic.CELL_BITS : bit ? 1 : Byte.SIZE;
        return Optional.ofNullable(PREFIXES.get(size.group(1).toLowerCase(Locale.ROOT)))
                .map(prefix -> BigDecimal.valueOf(prefix * bits));
    }

    /** Decimal arithmetic, so that 2.048 Mbit/s is exactly 2,048,000. */
    private static OptionalDouble quantity(String text, Function<String, Optional<BigDecimal>> unitValue) {
        Matcher parts = QUANTITY.matcher(text.strip());
        if (!parts.matches()) {
            return OptionalDouble.empty();
        }
        return unitValue
                .apply(parts.group(2))
                .map(unit -> OptionalDouble.of(
                        new BigDecimal(parts.group(1)).multiply(unit).doubleValue()))
                .orElse(OptionalDouble.empty());
    }
}

package dev.headroom.precompute.input.table;

import dev.headroom.precompute.input.text.Units;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A column's heading, which is empty in a file without a header. Units are 0 where it names none.
 *
 * @param words in lower case, with single spaces between them
 * @param name the words without a unit of time, and without what is in brackets
 */
public record Heading(String text, String words, String name, double unitSeconds, double unitBits) {
    private static final int LONGEST = 200;
    private static final Pattern BRACKETS = Pattern.compile("[\\[(].*");
    private static final Pattern SPELT_SIZE = Pattern.compile(
            "(?:(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))(?i:(kilo|mega|giga|[kmg]i?)[ _]?))?(?i:(byte|octet|bit|cell)s?)(?![a-z])");

    /** A lone "b" or "kb" could be bits or bytes, and so could "MBPS". */
    private static final Pattern SHORT_SIZE =
            Pattern.compile("(?:(?<![A-Za-z])|(?<=[a-z])(?=[KMG]))([kKmMgG]i?)?(B(?=ps|[^A-Za-z]|$)|b(?=ps|/s))");

    /** A factor that is not read makes the unit unknown. */
    private static final Pattern SCALED =
            Pattern.compile("(?i)1,?000|1024|10\\^|1e\\d|thousand|million|[\\[(][kmg][])]");

    private static final Pattern RATE = Pattern.compile(
            "(?i)bps|/\\h*s(ec(ond)?)?\\b|per[ _]?s(ec(ond)?)?\\b|_s(ec)?$|rate\\b|rate_|throughput|bandwidth");

    static Heading of(String whole) {
        String text = whole.substring(0, Math.min(LONGEST, whole.length()));
        List<String> outside = split(BRACKETS.matcher(text).replaceFirst(""));
        List<String> all = split(text);
        String name = outside.stream()
                .filter(word -> outside.size() == 1 || seconds(word) == 0)
                .collect(Collectors.joining(" "))
                .replaceFirst("(?<=time|duration|start|end) in$", "");
        double unitSeconds = Stream.concat(all.stream().skip(1), all.stream().limit(1))
                .mapToDouble(Heading::seconds)
                .filter(unit -> unit > 0)
                .findFirst()
                .orElse(0);
        return new Heading(text, String.join(" ", all), name, unitSeconds, bits(text));
    }

    /** As a format's description or a user would spell it. */
    static String key(String text) {
        return text.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\d]", "");
    }

    public boolean has(String pattern) {
        return Pattern.compile(pattern).matcher(words).find();
    }

    public boolean isRate() {
        return RATE.matcher(text).find();
    }

    private static List<String> split(String text) {
        return Arrays.stream(text.replaceAll("([a-z])([A-Z])", "$1 $2")
                        .toLowerCase(Locale.ROOT)
                        .split("\\P{L}+"))
                .filter(word -> !word.isEmpty())
                .toList();
    }

    private static double seconds(String word) {
        return Units.seconds("1 " + word.replaceFirst("^(milli|micro|nano)s$", "$1seconds"))
                .orElse(0);
    }

    /** The last unit counts, as in "bit rate (Mbps)"; a lone B only if there is no other. */
    private static double bits(String text) {
        return Stream.of(SPELT_SIZE, SHORT_SIZE)
                .flatMap(pattern -> pattern.matcher(text).results())
                .max(Comparator.comparingInt(unit -> unit.group().equals("B") ? -1 : unit.end()))
                .filter(unit -> !SCALED.matcher(text).find()
                        && !text.substring(0, unit.start()).matches("(?i).*(k|g|(?<!nu|su|cu)m)"))
                .map(unit -> {
                    String prefix = Objects.requireNonNullElse(unit.group(1), "");
                    return Units.bits("1 " + (prefix.length() > 2 ? prefix.substring(0, 1) : prefix) + unit.group(2))
                            .orElse(0);
                })
                .orElse(0.0);
    }
}

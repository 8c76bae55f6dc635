package dev.headroom.protocol;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Puts text that came from a user into messages. */
public final class UserText {
    private static final int MAX_QUOTED_CHARS = 80;
    private static final int MAX_LISTED = 24;
    private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

    private UserText() {}

    /** Without control characters, so that it cannot forge a log line or steer a terminal. */
    public static String plain(String text) {
        return INVISIBLE.matcher(text).replaceAll("?");
    }

    public static String quote(String text) {
        String shown = text.length() > MAX_QUOTED_CHARS ? text.substring(0, MAX_QUOTED_CHARS) + "..." : text;
        return '"' + plain(shown) + '"';
    }

    /** The cure for an unknown word: the nearest known one if it is close, else the choices. */
    public static String suggest(String word, Collection<String> known) {
        if (known.isEmpty()) {
            return "there is none to choose from";
        }
        LevenshteinDistance near = new LevenshteinDistance(Math.min(4, Math.max(2, word.length() / 3)));
        String typed = word.toLowerCase(Locale.ROOT);
        ToIntFunction<String> distance = choice -> near.apply(typed, choice.toLowerCase(Locale.ROOT));
        return known.stream()
                .filter(choice -> distance.applyAsInt(choice) >= 0)
                .min(Comparator.comparingInt(distance))
                .map(choice -> "did you mean " + quote(choice) + "?")
                .orElseGet(() -> choices(known));
    }

    /** The known word that this is, in any letter case if that leaves no doubt; else the word itself. */
    public static String matching(String word, Collection<String> known) {
        List<String> alike = known.stream().filter(word::equalsIgnoreCase).toList();
        return alike.size() == 1 ? alike.get(0) : word;
    }

    public static String choices(Collection<String> known) {
        return "choose from "
                + known.stream().limit(MAX_LISTED).map(UserText::plain).collect(Collectors.joining(", "))
                + (known.size() > MAX_LISTED ? ", ..." : "");
    }

    /** A number to four significant digits, without trailing zeros. */
    public static String number(double value) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        BigDecimal rounded = new BigDecimal(value, new MathContext(4)).stripTrailingZeros();
        if (value == 0 || (Math.abs(value) >= 0.01 && Math.abs(value) < 1e9)) {
            return rounded.toPlainString();
        }
        return String.format(Locale.ROOT, "%.3e", value).replaceFirst("\\.?0*e\\+?(-?)0*", "e$1");
    }

    public static String percent(double share) {
        return String.format(Locale.ROOT, "%.1f%%", 100 * share);
    }

    /** A quantity with a decimal prefix, such as "149.8 Mbit/s". */
    public static String quantity(double value, String unit) {
        int thousands = (int) Math.max(0, Math.min(4, Math.floor(Math.log10(value) / 3)));
        return number(value / Math.pow(1000, thousands)) + " "
                + List.of("", "k", "M", "G", "T").get(thousands) + unit;
    }
}

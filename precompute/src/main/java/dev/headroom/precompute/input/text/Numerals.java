package dev.headroom.precompute.input.text;

import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the numbers of one file, which may have decimal commas and grouped thousands. Which mark is the decimal one is
 * told from the values that can be read only one way; a value such as 1,234 in a file without any is refused.
 */
public final class Numerals {
    /** The decimal mark. */
    public enum Mark {
        POINT,
        COMMA
    }

    private static final Pattern EITHER = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");
    private static final Pattern WITH_POINT =
            Pattern.compile("[-+]?(?:\\d*|[1-9]\\d{0,2}(?:[,' ]\\d{3})+)(?:\\.\\d*)?(?:[eE][-+]?\\d+)?");
    private static final Pattern WITH_COMMA =
            Pattern.compile("[-+]?(?:\\d*|[1-9]\\d{0,2}(?:[.' ]\\d{3})+)(?:,\\d*)?(?:[eE][-+]?\\d+)?");
    private static final Pattern SPACES = Pattern.compile("[\\h’]");
    private static final int LONGEST = 64;

    private final boolean semicolons;
    private @Nullable Mark mark;

    /** Without evidence, a file with semicolons has decimal commas, and any other decimal points. */
    Numerals(@Nullable Mark given, boolean semicolons, Stream<String> sample) {
        this.semicolons = semicolons;
        Set<Mark> shown = sample.map(Numerals::shown).filter(Objects::nonNull).collect(Collectors.toSet());
        mark = given != null ? given : shown.size() == 1 ? shown.iterator().next() : null;
    }

    /** Whether the text is a number with either mark. */
    public static boolean isNumber(String text) {
        return with(Mark.POINT, text).isPresent() || with(Mark.COMMA, text).isPresent();
    }

    /** Whether {@link #parse} refuses this only because it could be read two ways. */
    public boolean isAmbiguous(String text) {
        return mark == null && EITHER.matcher(text).matches() && text.contains(",") != semicolons;
    }

    /** The likelier reading, for judging a column; it does not settle the file's mark. */
    public OptionalDouble peek(String text) {
        return with(mark != null ? mark : semicolons ? Mark.COMMA : Mark.POINT, text);
    }

    public OptionalDouble parse(String text) {
        if (text.indexOf('.') < 0 && text.indexOf(',') < 0) {
            return with(Mark.POINT, text);
        }
        if (mark == null && !isAmbiguous(text)) {
            // From here on the file must keep to this mark, so that it is never read both ways.
            mark = Objects.requireNonNullElse(shown(text), semicolons ? Mark.COMMA : Mark.POINT);
        }
        return mark == null ? OptionalDouble.empty() : with(mark, text);
    }

    private static @Nullable Mark shown(String text) {
        boolean point = with(Mark.POINT, text).isPresent();
        return point == with(Mark.COMMA, text).isPresent() ? null : point ? Mark.POINT : Mark.COMMA;
    }

    private static OptionalDouble with(Mark decimal, String text) {
        OptionalDouble plain = decimal == Mark.POINT ? Units.number(text) : OptionalDouble.empty();
        if (plain.isPresent() || text.length() > LONGEST) {
            return plain;
        }
        String spaced = SPACES.matcher(text).replaceAll(" ");
        if (!(decimal == Mark.POINT ? WITH_POINT : WITH_COMMA).matcher(spaced).matches()) {
            return OptionalDouble.empty();
        }
        return Units.number(spaced.replace(" ", "")
                .replace("'", "")
                .replace(decimal == Mark.POINT ? "," : ".", "")
                .replace(',', '.'));
    }
}

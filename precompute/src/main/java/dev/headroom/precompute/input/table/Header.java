package dev.headroom.precompute.input.table;

import dev.headroom.precompute.input.text.Numerals;
import dev.headroom.precompute.input.text.Rows;
import dev.headroom.precompute.input.text.Units;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a table's data starts, and what stands above it: titles, a header, and a row of types or units.
 *
 * @param row of the headings; null if there is none
 * @param headings one for each column
 * @param units the row of types or units, if any
 */
record Header(Rows.@Nullable Row row, List<Heading> headings, Rows.@Nullable Row units, long firstLine) {
    /** So many titles may look like data, as "Period, 2025-05-19, 2025-05-20" does. */
    private static final int DATED_TITLES = 3;

    private static final Pattern TYPE = Pattern.compile(
            "(?i)((tiny|small|big)?int(eger)?\\d*|n?(var)?char|text|string|float\\d*|double|real|decimal|numeric|number"
                    + "|bool(ean)?|uniqueidentifier)(\\(.*\\))?( unsigned)?");
    private static final Pattern PICTURE =
            Pattern.compile("(?i)date|time|datetime|timestamp|utc|[-#%]|(?=.*[-:/.])[ymdhs][-ymdhs:/. ]{3,24}");

    /** {@code isWanted} tells the headings that make a row a header rather than a title. */
    static Header of(List<Rows.Row> sample, boolean loose, Predicate<Heading> isWanted) {
        List<Rows.Row> data = sample.stream()
                .filter(row -> !row.isComment() && !valuePlaces(row).isEmpty())
                .toList();
        List<Integer> usual = commonest(data, Header::valuePlaces).orElse(List.of());
        long typical = data.stream()
                .filter(row -> valuePlaces(row).equals(usual))
                .mapToLong(Rows.Row::line)
                .findFirst()
                .orElse(Long.MAX_VALUE);
        int width = commonest(data, Rows.Row::width).orElse(1);
        long end = data.size() > DATED_TITLES
                ? Math.max(typical, data.get(DATED_TITLES).line())
                : Long.MAX_VALUE;
        List<Rows.Row> above =
                sample.stream().takeWhile(row -> row.line() < end).toList();
        // What is shaped like the data is a row to be read or reported, and not a title.
        long firstLine = above.stream()
                .filter(row -> row.line() <= typical && !row.isComment() && isDataLike(row, width))
                .mapToLong(Rows.Row::line)
                .findFirst()
                .orElse(typical);
        return new Header(null, headings(List.of(), List.of(), width), null, firstLine)
                .best(above, typical, loose, isWanted);
    }

    /** The row with the most headings that are wanted. Below the first {@code typical} row of data, it needs two. */
    private Header best(List<Rows.Row> above, long typical, boolean loose, Predicate<Heading> isWanted) {
        int width = headings.size();
        Header best = this;
        long most = 0;
        for (Rows.Row row : above) {
            List<String> names = names(row, loose, width);
            List<String> fields = names.isEmpty() ? row.fields() : names;
            List<Heading> found = headings(names, List.of(), names.size());
            long wanted = found.stream().filter(isWanted).count();
            boolean couldBe = row.line() > typical
                    ? wanted > Math.max(1, most)
                    : wanted >= most && (wanted > 0 || (row.line() < firstLine && isFull(row, names, width)));
            if (best.hasUnitsIn(row, fields) && row.line() < typical) {
                best = best.withUnits(row, fields);
            } else if (couldBe) {
                most = typical == Long.MAX_VALUE ? wanted + 1 : wanted;
                best = new Header(row, found, null, row.line() + 1);
            }
        }
        return best;
    }

    /** Whether empty fields are only padding, as between columns that are lined up with tabs. */
    static boolean isPadded(List<Rows.Row> sample) {
        List<Rows.Row> data = sample.stream()
                .filter(row -> !row.isComment() && !valuePlaces(row).isEmpty())
                .toList();
        int filled = commonest(data, row -> row.filled().width()).orElse(0);
        int width = commonest(data, Rows.Row::width).orElse(0);
        List<Rows.Row> usual =
                data.stream().filter(row -> row.filled().width() == filled).toList();
        boolean namesEmptyFields = sample.stream()
                .anyMatch(row -> !row.isComment()
                        && row.filled().width() > filled
                        && row.filled().width() >= width);
        boolean ragged = usual.stream().anyMatch(row -> row.width() != width);
        boolean headerDiffers =
                sample.stream().anyMatch(row -> row.filled().width() == filled && row.width() != width && filled > 1);
        return !namesEmptyFields && (ragged || headerDiffers || width >= 2 * filled - 1);
    }

    /** A line across the table, or the fence around one that was pasted from Markdown. */
    static boolean isRule(Rows.Row row) {
        return row.fields().stream().allMatch(field -> field.chars().allMatch(letter -> "-=_+` ".indexOf(letter) >= 0))
                && String.join("", row.fields()).length() > 2;
    }

    static boolean isValue(String field) {
        return Numerals.isNumber(field) || Timestamps.hasClock(field) || Timestamps.hasDate(field);
    }

    private boolean hasUnitsIn(Rows.Row next, List<String> names) {
        return row != null
                && units == null
                && names.size() > 1
                && !isRule(next)
                && names.stream().allMatch(Header::isTypeOrUnit)
                && headings.stream()
                                .filter(heading -> !heading.text().isEmpty())
                                .count()
                        >= next.filled().width()
                && names.stream().anyMatch(name -> !name.matches("(?i)|date|time|datetime|timestamp"));
    }

    private Header withUnits(Rows.Row next, List<String> names) {
        return new Header(
                row,
                headings(headings.stream().map(Heading::text).toList(), names, headings.size()),
                next,
                next.line() + 1);
    }

    private static boolean isTypeOrUnit(String field) {
        String bare = field.replaceAll("^[\\[(]|[])]$", "");
        return bare.isEmpty()
                || TYPE.matcher(field).matches()
                || PICTURE.matcher(bare).matches()
                || Units.seconds("1 " + bare).isPresent()
                || Units.bits("1 " + bare).isPresent()
                || Units.bitsPerSecond("1 " + bare).isPresent();
    }

    private static List<Heading> headings(List<String> names, List<String> units, int width) {
        return IntStream.range(0, width)
                .mapToObj(column -> {
                    String unit = column < units.size() ? units.get(column) : "";
                    return Heading.of((column < names.size() ? names.get(column) : "")
                            + (unit.isEmpty() || TYPE.matcher(unit).matches() || unit.matches("(?i)[-#]|date.*|time.*")
                                    ? ""
                                    : " [" + unit.replaceAll("[\\[\\]()]", "") + "]"));
                })
                .toList();
    }

    /** The row as names of columns; empty if it cannot be a header. */
    private static List<String> names(Rows.Row row, boolean loose, int width) {
        boolean spacedOut = row.fields().size() == 1 && width > 1;
        List<String> names = row.fields();
        if (loose || spacedOut || (row.isComment() && !row.field(0).equals("#"))) {
            names = regrouped(row, loose || spacedOut, width);
            boolean tooMany = names.size() > width && (spacedOut ? !row.isComment() : width == 1 && row.isComment());
            names = names.size() < width || tooMany ? List.of() : names;
        }
        return isRule(row) || isTitle(names, width) ? List.of() : names;
    }

    /** A header in a comment, or above columns that are lined up, need not be separated as the data is. */
    private static List<String> regrouped(Rows.Row row, boolean loose, int width) {
        String text = String.join("\t", row.fields())
                .replaceFirst("^#+\\s*([^:\\t]*:)?", "")
                .replaceAll("(?<=\\S)\\s+([\\[(])", " $1")
                .strip();
        List<String> names = List.of(text.split(loose ? "(?<! ) *+[\\t,;] *| {2,}" : "\\t", -1));
        return names.size() >= width ? names : List.of(text.split("\\s++(?![\\[(])", -1));
    }

    private static boolean isFull(Rows.Row row, List<String> names, int width) {
        return !row.isComment() && names.size() >= width;
    }

    private static boolean isTitle(List<String> names, int width) {
        long named = names.stream().filter(name -> !Column.isMissing(name)).count();
        return names.stream().anyMatch(Header::isValue)
                || (named < 2 && (names.size() < width || Column.isMissing(names.get(width - 1))));
    }

    private static boolean isDataLike(Rows.Row row, int width) {
        return row.field(0).matches("[-+.]?\\p{Nd}[^ ]*")
                || (row.width() >= width
                        && (row.field(0).matches("(?i)nan|inf(inity)?|n/?a|null|#.*")
                                || !valuePlaces(row).isEmpty()));
    }

    private static List<Integer> valuePlaces(Rows.Row row) {
        List<Integer> places = new ArrayList<>();
        for (int column = 0; column < row.fields().size(); column++) {
            if (isValue(row.field(column))) {
                places.add(column);
            }
        }
        return places;
    }

    /** Of those that are equally common, the last: titles come first. */
    private static <T> Optional<T> commonest(Collection<Rows.Row> rows, Function<Rows.Row, T> trait) {
        Map<T, Integer> counts = new LinkedHashMap<>();
        rows.forEach(row -> counts.merge(trait.apply(row), 1, Integer::sum));
        return counts.entrySet().stream()
                .reduce((earlier, later) -> later.getValue() >= earlier.getValue() ? later : earlier)
                .map(Map.Entry::getKey);
    }
}

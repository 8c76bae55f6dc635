package dev.headroom.precompute.input.recording;

import dev.headroom.precompute.input.text.Numerals;
import dev.headroom.precompute.input.text.Rows;
import dev.headroom.precompute.input.text.Units;
import dev.headroom.protocol.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Which columns of a table hold what, from 0; −1 for one that is absent. Units are 0 where the file does not say.
 *
 * @param firstLine of the data; what is above it is titles and a header
 */
record Layout(
        Kind kind, long firstLine, int columns, int sizeColumn, int timeColumn, double unitBits, double unitSeconds) {
    enum Kind {
        /** Frames at equal steps, in file order. */
        FRAMES,
        /** Each record has its time. */
        TIMES,
        /** Each record has the time until the next. */
        GAPS
    }

    private static final int VIDEO_SIZE_COLUMN = 3;
    private static final Pattern SIZE = Pattern.compile("size|\\blen|bytes?\\b|\\bbits?\\b|octets|cells");
    private static final Pattern TIME = Pattern.compile("time|\\bts?\\b|sec|gap|delta|interarrival");
    private static final Pattern GAP = Pattern.compile("next|gap|delta|interarrival");

    /** A row's fields without padding, and without the empty ones that a spreadsheet leaves at the end. */
    static List<String> fields(Rows rows, Rows.Row row) {
        List<String> fields = new ArrayList<>(row.fields());
        while (fields.get(fields.size() - 1).isEmpty()) {
            fields.remove(fields.size() - 1);
        }
        fields.removeIf(field -> field.isEmpty() && rows.isPadded());
        return fields;
    }

    static Layout of(Rows rows, ReadOptions options, Function<String, BadInputException> error) {
        List<Rows.Row> plain =
                rows.sample().stream().filter(row -> !row.isComment()).toList();
        // A title does not start with a number, so a first row that does is data, and is reported if it is bad.
        List<Rows.Row> data =
                plain.stream().dropWhile(row -> !isData(fields(rows, row))).toList();
        if (data.isEmpty()) {
            throw error.apply("it has no rows of numbers, and is not a pcap or pcapng capture");
        }
        List<List<String>> values = data.stream().map(row -> fields(rows, row)).toList();
        int columns = values.get(0).size();
        List<Rows.Row> above = rows.sample().stream()
                .takeWhile(row -> row.line() < data.get(0).line())
                .toList();
        Optional<Rows.Row> header = above.stream()
                .filter(row -> !names(rows, row, columns).isEmpty())
                .reduce((earlier, later) -> later);
        // What stands under the header, or is shaped like the data, is a bad row to be reported and not a title.
        Rows.Row first = above.stream()
                .filter(row -> !row.isComment()
                        && header.map(named -> row.line() > named.line() && !isRule(row))
                                .orElseGet(() -> isSpoilt(rows, row, columns)))
                .findFirst()
                .orElse(data.get(0));
        Layout blank = new Layout(Kind.FRAMES, first.line(), columns, -1, -1, 0, 0);
        Layout layout =
                blank.byHeader(header.map(row -> names(rows, row, columns)).orElse(List.of()), values);
        if (options.column() != null && options.column() - 1 != layout.sizeColumn) {
            return new Layout(Kind.FRAMES, blank.firstLine, columns, options.column() - 1, -1, 0, 0);
        }
        if (layout.sizeColumn < 0) {
            throw rows.error(
                    data.get(0),
                    "cannot tell which of " + columns + " columns is the size in "
                            + data.get(0).shown() + "; give \"" + options.spelled("column") + "N\", counting from 1");
        }
        return layout;
    }

    private static boolean isData(List<String> fields) {
        return fields.get(0).matches("[-+.]?\\p{Nd}.*")
                || 2 * fields.stream().filter(Numerals::isNumber).count() > fields.size();
    }

    private static boolean isRule(Rows.Row row) {
        return String.join("", row.fields()).matches("[-=_ ]{3,}");
    }

    private static boolean isSpoilt(Rows rows, Rows.Row row, int columns) {
        List<String> fields = fields(rows, row);
        return fields.size() == columns
                && (fields.get(0).matches("(?i)nan|inf(inity)?|n/?a|null")
                        || (!rows.isPadded() && fields.stream().anyMatch(Numerals::isNumber)));
    }

    /** The column names in lower case, if this row has enough of them and names a size. */
    private static List<String> names(Rows rows, Rows.Row row, int columns) {
        String text = String.join("\t", fields(rows, row))
                .replaceFirst("^#+\\s*([^:\\t]*:)?", "")
                .replaceAll("(?<=.)\\s*([\\[(])", " $1")
                .replaceAll("([a-z])([A-Z])", "$1 $2")
                .replace('_', ' ')
                .toLowerCase(Locale.ROOT);
        boolean loose = row.isComment() || rows.isPadded();
        List<String> names = List.of(loose ? text.strip().split("\\s*[\\t,;]\\s*|\\s{2,}", -1) : text.split("\\t", -1));
        names = names.size() >= columns ? names : List.of(text.strip().split("\\s+(?![\\[(])", -1));
        return names.size() >= columns && find(names, SIZE, -1) >= 0 && (columns > 1 || names.size() == 1)
                ? names.subList(0, columns)
                : List.of();
    }

    private Layout byHeader(List<String> names, List<List<String>> values) {
        int size = find(names, SIZE, -1);
        if (size < 0) {
            return byValues(values);
        }
        int time = find(names, TIME, size);
        boolean video = values.get(0).stream().anyMatch(Layout::isFrameType) || names.contains("frame");
        Kind found =
                time < 0 || video ? Kind.FRAMES : GAP.matcher(names.get(time)).find() ? Kind.GAPS : Kind.TIMES;
        return new Layout(
                found,
                firstLine,
                columns,
                size,
                time,
                unit(names.get(size), Units::bits),
                time < 0 ? 0 : unit(names.get(time), Units::seconds));
    }

    /**
     * Guesses the layout of a file without a header: one size a line, a public video trace, frame number and size, or
     * time and length.
     */
    private Layout byValues(List<List<String>> values) {
        List<String> first = values.get(0);
        if (columns == 1) {
            return new Layout(Kind.FRAMES, firstLine, columns, 0, -1, 0, 0);
        }
        if (columns > VIDEO_SIZE_COLUMN && (isFrameType(first.get(1)) || isFrameType(first.get(2)))) {
            return new Layout(
                    Kind.FRAMES, firstLine, columns, VIDEO_SIZE_COLUMN, isFrameType(first.get(1)) ? 2 : 1, 0, 0);
        }
        double[] firsts = values.stream()
                .map(row -> Units.number(row.get(0).replace(',', '.')))
                .flatMapToDouble(OptionalDouble::stream)
                .toArray();
        if (columns > 2
                || firsts.length < 2
                || IntStream.range(1, firsts.length)
                                .filter(row -> firsts[row] < firsts[row - 1])
                                .count()
                        > firsts.length / 10) {
            return this;
        }
        boolean counts = first.get(0).matches("[01]")
                && IntStream.range(1, firsts.length).allMatch(row -> firsts[row] == firsts[row - 1] + 1);
        return new Layout(counts ? Kind.FRAMES : Kind.TIMES, firstLine, columns, 1, counts ? -1 : 0, 0, 0);
    }

    private static boolean isFrameType(String field) {
        return field.matches("(?i)[ipb]|idr|pb");
    }

    private static int find(List<String> names, Pattern wanted, int except) {
        return IntStream.range(0, names.size())
                .filter(column ->
                        column != except && wanted.matcher(names.get(column)).find())
                .findFirst()
                .orElse(-1);
    }

    /**
     * The unit named in a column's heading. Headings are in lower case by now, so a lone "b" could be bits or bytes,
     * and is ignored.
     */
    private static double unit(String name, Function<String, OptionalDouble> parser) {
        return Arrays.stream(name.split("[^\\p{L}]+"))
                .filter(word -> !word.endsWith("b"))
                .flatMapToDouble(word -> parser.apply("1 " + word).stream())
                .findFirst()
                .orElse(0);
    }
}

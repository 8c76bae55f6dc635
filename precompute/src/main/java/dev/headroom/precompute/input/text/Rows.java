package dev.headroom.precompute.input.text;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.CharBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/**
 * A table in a text file, as people save them: separated by tabs, semicolons, commas, bars or spaces, and perhaps
 * quoted. It is streamed, and blank rows are passed over. Records with keys become rows under a header of those keys.
 */
public final class Rows {
    public static final int MAX_LINE_CHARS = 1 << 16;

    private static final int SAMPLE_ROWS = 500;

    /** The sample ends early at this many fields, so that a very wide table does not fill the memory. */
    private static final int SAMPLE_FIELDS = 100_000;

    private static final int MAX_FIELDS = 4096;
    private static final int SEPARATOR_LINES = 200;
    private static final char SPACES = ' ';
    private static final Pattern BETWEEN_WORDS = Pattern.compile("\\h+");
    private static final Pattern SPACED = Pattern.compile("[\\d,.eE+-]*+(?<=\\d)(?:\\h++[\\w.+-][\\w,.+-]*+)++");
    private static final Pattern QUOTED = Pattern.compile("\"[^\"]*\"");

    /** A row that is not blank. Its fields are trimmed. */
    public record Row(long line, List<String> fields) {
        /** A spreadsheet's error value, such as #REF!, is bad data and no comment. */
        public boolean isComment() {
            return fields.get(0).startsWith("#") && !fields.get(0).matches("#([A-Z/0]+[!?]|N/A)");
        }

        /** Empty past the end of the row. */
        public String field(int index) {
            return index < fields.size() ? fields.get(index) : "";
        }

        /** The number of fields, without the empty ones that a spreadsheet leaves at the end. */
        public int width() {
            int width = fields.size();
            while (width > 0 && fields.get(width - 1).isEmpty()) {
                width--;
            }
            return width;
        }

        /** The row without its empty fields. */
        public Row filled() {
            return new Row(
                    line, fields.stream().filter(field -> !field.isEmpty()).toList());
        }

        public String shown() {
            return UserText.quote(String.join(" ", fields).strip());
        }
    }

    private final Path file;
    private final char separator;
    private final @Nullable KeyedRecords keyed;
    private final Set<String> keys = new LinkedHashSet<>();
    private final List<Row> sample = new ArrayList<>();
    private final Numerals numerals;
    private final String decimalOption;

    /** {@code decimalOption} is how the user would give the mark, up to its value: "--decimal " or "decimal: ". */
    public Rows(Path file, Numerals.@Nullable Mark mark, String decimalOption) throws IOException {
        this.file = file;
        this.decimalOption = decimalOption;
        List<String> lines = firstLines(file);
        keyed = KeyedRecords.of(lines).orElse(null);
        separator = keyed != null ? ',' : separator(lines);
        if (keyed != null) {
            int[] records = {0};
            keyed.read(file, (line, values) -> {
                values.keySet().stream()
                        .limit(KeyedRecords.MAX_KEYS - keys.size())
                        .forEach(keys::add);
                return ++records[0] < SAMPLE_ROWS;
            });
        }
        int[] fields = {0};
        read(row -> {
            fields[0] += row.fields.size();
            return sample.add(row) && sample.size() < SAMPLE_ROWS && fields[0] < SAMPLE_FIELDS;
        });
        numerals = new Numerals(
                mark,
                separator == ';',
                sample.stream().filter(row -> !row.isComment()).flatMap(row -> row.fields.stream()));
    }

    /** The first rows, to tell the layout from. */
    public List<Row> sample() {
        return sample;
    }

    public boolean hasTabs() {
        return separator == '\t';
    }

    /** Whether fields are separated by spaces, so that an empty one leaves no trace. */
    public boolean hasSpaces() {
        return separator == SPACES;
    }

    public Numerals numerals() {
        return numerals;
    }

    public void forEach(Consumer<Row> handler) throws IOException {
        read(row -> {
            handler.accept(row);
            return true;
        });
    }

    /** Empty if the text is no number. Throws if it could be two. */
    public OptionalDouble number(Row row, String text) {
        if (numerals.isAmbiguous(text)) {
            throw error(
                    row,
                    UserText.quote(text)
                            + " could have a decimal mark or a thousands separator; say which is the decimal mark with \""
                            + decimalOption + "point\" or \"" + decimalOption + "comma\"");
        }
        return numerals.parse(text);
    }

    private BadInputException error(Row row, String message) {
        return TextFile.error(file, row.line, message);
    }

    /** Only the start of the file is looked at, since JSON may be a single line of any length. */
    private static List<String> firstLines(Path file) throws IOException {
        try (BufferedReader text = TextFile.open(file, Integer.MAX_VALUE)) {
            CharBuffer start = CharBuffer.allocate(4 * MAX_LINE_CHARS);
            int count = 0;
            while (count >= 0 && start.hasRemaining()) {
                count = text.read(start);
            }
            return start.flip()
                    .toString()
                    .lines()
                    .filter(line -> !line.isBlank() && !line.startsWith("#"))
                    .limit(SEPARATOR_LINES)
                    .toList();
        }
    }

    private static long median(List<String> lines, char separator) {
        return lines.stream()
                .mapToLong(line ->
                        line.chars().filter(letter -> letter == separator).count())
                .sorted()
                .skip(lines.size() / 2)
                .findFirst()
                .orElse(0);
    }

    /** The first separator that most lines have. A title or a bad row need not. */
    private static char separator(List<String> lines) {
        List<String> bare =
                lines.stream().map(line -> QUOTED.matcher(line).replaceAll("")).toList();
        for (char separator : new char[] {'\t', ';', ',', '|'}) {
            List<String> having =
                    bare.stream().filter(line -> line.indexOf(separator) >= 0).toList();
            // Columns of spaces whose numbers have decimal commas are not separated by those.
            boolean spaced = separator == ','
                    && having.stream()
                            .allMatch(line -> SPACED.matcher(line.strip()).matches() && !line.contains(", "));
            // Semicolons among far more commas are part of the values, as in Asterisk's Local/100@office-01;2.
            boolean inValues = separator == ';' && median(bare, ',') > 2 * (median(bare, ';') + 1);
            if (2 * having.size() >= bare.size() && !having.isEmpty() && !spaced && !inValues) {
                return separator;
            }
        }
        return SPACES;
    }

    private void read(Predicate<Row> wantsMore) throws IOException {
        if (keyed == null) {
            readSeparated(wantsMore);
        } else if (offer(0, keys.stream(), wantsMore)) {
            keyed.read(
                    file,
                    (line, values) ->
                            offer(line, keys.stream().map(key -> values.getOrDefault(key, "N/A")), wantsMore));
        }
    }

    private void readSeparated(Predicate<Row> wantsMore) throws IOException {
        long line = 0;
        try (BufferedReader text = TextFile.open(file, MAX_LINE_CHARS)) {
            if (separator == SPACES) {
                for (String words = text.readLine(); words != null; words = text.readLine()) {
                    if (!offer(
                            ++line,
                            Arrays.stream(BETWEEN_WORDS.split(words))
                                    .filter(word -> !word.isEmpty())
                                    .map(word -> word.replace("\"", "")),
                            wantsMore)) {
                        return;
                    }
                }
                return;
            }
            ShortRows limited = new ShortRows(text);
            CSVParser parser = CSVFormat.DEFAULT
                    .builder()
                    .setDelimiter(separator)
                    .setIgnoreSurroundingSpaces(separator != '\t')
                    .setTrailingData(true)
                    .get()
                    .parse(limited);
            for (CSVRecord record : parser) {
                line = parser.getCurrentLineNumber();
                limited.rowChars = 0;
                if (!offer(line, record.stream(), wantsMore)) {
                    return;
                }
            }
        } catch (UncheckedIOException e) {
            if (e.getCause() instanceof CSVException) {
                throw TextFile.error(file, line + 1, "a quote is misplaced or not closed; correct the row");
            }
            throw Objects.requireNonNull(e.getCause());
        }
    }

    private boolean offer(long line, Stream<String> raw, Predicate<Row> wantsMore) {
        List<String> fields = raw.map(field ->
                        field.replace('\u00A0', ' ').replace("\u001A", "").strip())
                .toList();
        Row row = new Row(line, fields);
        if (row.width() > MAX_FIELDS) {
            throw error(
                    row,
                    "a row has at most " + MAX_FIELDS + " fields, got " + row.width() + "; give each record a line");
        }
        return row.width() == 0 || wantsMore.test(row);
    }

    /** Stops a quote that is never closed from drawing the rest of the file into one field. */
    private static final class ShortRows extends FilterReader {
        private int rowChars;

        ShortRows(Reader source) {
            super(source);
        }

        @Override
        public int read(char[] into, int offset, int length) throws IOException {
            if (rowChars > 2 * MAX_LINE_CHARS) {
                throw new CSVException("the row is too long");
            }
            int count = super.read(into, offset, length);
            rowChars += Math.max(0, count);
            return count;
        }
    }
}

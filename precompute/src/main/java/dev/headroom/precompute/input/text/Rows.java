package dev.headroom.precompute.input.text;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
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
 * quoted. It is streamed, and blank rows are passed over.
 */
public final class Rows {
    private static final int SAMPLE_ROWS = 200;
    private static final char SPACES = ' ';
    private static final Pattern BETWEEN_WORDS = Pattern.compile("\\h+");
    private static final Pattern QUOTED = Pattern.compile("\"[^\"]*\"");

    /** A row that is not blank. Its fields are trimmed. */
    public record Row(long line, List<String> fields) {
        /** A spreadsheet's error value, such as #REF!, is bad data and no comment. */
        public boolean isComment() {
            return fields.get(0).startsWith("#") && !fields.get(0).matches("#([A-Z/0]+[!?]|N/A)");
        }

        public String shown() {
            return UserText.quote(String.join(" ", fields).strip());
        }
    }

    private final Path file;
    private final char separator;
    private final List<Row> sample = new ArrayList<>();
    private final Numerals numerals;
    private final String decimalOption;

    /** {@code decimalOption} is how the user would give the mark, up to its value: "--decimal " or "decimal: ". */
    public Rows(Path file, Numerals.@Nullable Mark mark, String decimalOption) throws IOException {
        this.file = file;
        this.decimalOption = decimalOption;
        try (BufferedReader text = TextFile.open(file, TextFile.MAX_LINE_CHARS)) {
            separator = separator(text.lines()
                    .filter(line -> !line.isBlank() && !line.startsWith("#"))
                    .limit(SAMPLE_ROWS)
                    .toList());
        } catch (UncheckedIOException e) {
            throw Objects.requireNonNull(e.getCause());
        }
        read(row -> sample.add(row) && sample.size() < SAMPLE_ROWS);
        numerals = new Numerals(
                mark,
                separator == ';',
                sample.stream().filter(row -> !row.isComment()).flatMap(row -> row.fields.stream()));
    }

    /** The first rows, to tell the layout from. */
    public List<Row> sample() {
        return sample;
    }

    /** Whether an empty field may just be padding, as between columns that are lined up with tabs. */
    public boolean isPadded() {
        return separator == '\t';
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

    public BadInputException error(Row row, String message) {
        return TextFile.error(file, row.line, message);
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
                            .allMatch(line -> line.strip().matches("[\\d,.eE+-]*\\d(\\h+[\\w.+-][\\w,.+-]*)+")
                                    && !line.contains(", "));
            if (2 * having.size() >= bare.size() && !having.isEmpty() && !spaced) {
                return separator;
            }
        }
        return SPACES;
    }

    private void read(Predicate<Row> wantsMore) throws IOException {
        long line = 0;
        try (BufferedReader text = TextFile.open(file, TextFile.MAX_LINE_CHARS)) {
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
            CSVParser parser = CSVFormat.DEFAULT
                    .builder()
                    .setDelimiter(separator)
                    .setIgnoreSurroundingSpaces(separator != '\t')
                    .setTrailingData(true)
                    .get()
                    .parse(text);
            for (CSVRecord record : parser) {
                line = parser.getCurrentLineNumber();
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

    private static boolean offer(long line, Stream<String> raw, Predicate<Row> wantsMore) {
        List<String> fields = raw.map(field ->
                        field.replace('\u00A0', ' ').replace("\u001A", "").strip())
                .toList();
        return fields.stream().allMatch(String::isEmpty) || wantsMore.test(new Row(line, fields));
    }
}

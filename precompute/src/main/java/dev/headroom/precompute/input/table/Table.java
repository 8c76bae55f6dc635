package dev.headroom.precompute.input.table;

import dev.headroom.precompute.input.text.Rows;
import dev.headroom.precompute.input.text.TextFile;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A file's records without what surrounds them, and an account of how they were read. */
public final class Table {
    private static final List<Role> LOG_ROLES =
            List.of(Role.START, Role.END, Role.DURATION, Role.DATE, Role.LINK, Role.CLASS);
    private static final List<Role> RECORDING_ROLES = List.of(Role.SIZE, Role.TIME);
    private static final Pattern TOTAL = Pattern.compile(
            "(?i)((grand|sub)[- ]?)?(totals?|sum|summe|gesamt|average|mean)\\b.{0,40}|\\(?\\d+ (rows|calls|records)\\b.{0,40}");
    private static final int SHOWN_ROWS = 5;

    private final Path file;
    private final TableOptions options;
    private final UnaryOperator<String> spelled;
    private final Rows rows;
    private final boolean padded;
    private final Header header;
    private final Format.Match match;
    private final boolean hashedIds;
    private final int width;
    private final Map<String, Interpretation.Used> used = new LinkedHashMap<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private final List<String> shownSkips = new ArrayList<>();
    private List<Rows.Row> sample;
    private long skipped;

    /** {@code spelled} gives an option as the user would write it, up to its value. */
    public Table(Path file, boolean ofCalls, TableOptions options, UnaryOperator<String> spelled) throws IOException {
        this.file = file;
        this.options = options;
        this.spelled = spelled;
        rows = new Rows(file, options.decimal(), spelled.apply("decimal"));
        padded = rows.hasTabs() && Header.isPadded(rows.sample());
        List<Rows.Row> all = rows.sample().stream().map(this::unpadded).toList();
        Predicate<Heading> isWanted = heading ->
                (ofCalls ? LOG_ROLES : RECORDING_ROLES).stream().anyMatch(role -> role.isSuggestedBy(heading))
                        || options.columns().values().stream().anyMatch(heading.text()::equalsIgnoreCase);
        header = Header.of(all, padded || rows.hasSpaces(), isWanted);
        match = recognise(Format.known(ofCalls), all, header.headings().stream().anyMatch(isWanted));
        if (match.format().refusal().isPresent()) {
            throw error("it is " + format().name() + ", which is not read: "
                    + match.format().refusal().get());
        }
        hashedIds = ofCalls
                && header.headings().size() > 2
                && !isWanted.test(header.headings().get(0));
        sample = all.stream()
                .filter(row -> isRecord(row) && !format().isOther(row) && !isTotal(row, null))
                .toList();
        width = rows.hasSpaces() || padded || !hasHeader()
                ? sample.stream()
                        .mapToInt(Rows.Row::width)
                        .sorted()
                        .skip(sample.size() / 2)
                        .findFirst()
                        .orElse(0)
                : header.headings().size();
        if (header.units() != null) {
            note("line " + header.units().line() + " gives types or units, and is not a record");
        }
    }

    public static boolean hasValue(Rows.Row row) {
        return row.fields().stream().anyMatch(Header::isValue);
    }

    public Format format() {
        return match.format();
    }

    public boolean hasHeader() {
        return header.row() != null;
    }

    /** The first records. */
    public List<Rows.Row> sample() {
        return sample;
    }

    /** Judges the columns by these records alone. */
    public void narrowSample(Predicate<Rows.Row> keeps) {
        sample = sample.stream().filter(keeps).toList();
    }

    /** The columns as the sample shows them, none of which has a role yet. */
    public Roles roles() {
        return new Roles(
                this,
                IntStream.range(
                                0,
                                hasHeader()
                                        ? header.headings().size()
                                        : Math.max(width, header.headings().size()))
                        .mapToObj(index -> new Column(
                                index,
                                hasHeader() ? header.headings().get(index) : Heading.of(""),
                                sample.stream()
                                        .map(row -> row.field(index))
                                        .filter(text -> !Column.isMissing(text))
                                        .toList(),
                                rows.numerals()))
                        .toList(),
                match.places());
    }

    /**
     * Hands over each record, and skips or reports those that the handler finds bad. A row that has a time in {@code
     * clock} is never taken for totals.
     */
    public void forEach(@Nullable Column clock, Consumer<Rows.Row> handler) throws IOException {
        skipped = 0;
        shownSkips.clear();
        long[] totals = new long[2];
        scan(row -> {
            if (format().isOther(row)) {
                note("rows of other sections are passed over");
            } else if (isTotal(row, clock)) {
                totals[1] = totals[0]++ == 0 ? row.line() : totals[1];
            } else {
                try {
                    checkWidth(row);
                    handler.accept(row);
                } catch (BadRowException e) {
                    reject(row.line(), String.valueOf(e.getMessage()));
                }
            }
        });
        if (totals[0] > 0) {
            note("line " + totals[1] + " has totals, and is passed over"
                    + (totals[0] > 1 ? " with " + (totals[0] - 1) + " more like it" : ""));
        }
    }

    /** Skips a bad row if the user allows that, and otherwise throws. */
    public void reject(long line, String reason) {
        if (!options.skipBadRows()) {
            throw error(line, reason + "; correct the row, or give " + option("skip-bad-rows", ""));
        }
        if (skipped++ < SHOWN_ROWS) {
            shownSkips.add("skipped line " + line + ": " + reason);
        }
    }

    /** Empty if the text is no number. Throws if it could be two. */
    public OptionalDouble number(Rows.Row row, String text) {
        return rows.number(row, text);
    }

    public void use(Role role, Column column, String unit) {
        used.put(
                role.toString(),
                new Interpretation.Used(column.index() + 1, column.heading().text(), unit));
    }

    public void note(String note) {
        notes.add(note);
    }

    public Interpretation reading() {
        List<String> all = new ArrayList<>(notes);
        all.addAll(shownSkips);
        if (skipped > SHOWN_ROWS) {
            all.add("skipped " + skipped + " bad rows in all");
        }
        return new Interpretation(format().name(), used, skipped, all);
    }

    /** An option with its value, in quotes. Without a value it is a switch. */
    public String option(String name, String value) {
        String start = spelled.apply(name);
        return '"' + (start + (value.isEmpty() && !start.startsWith("--") ? "true" : value)).strip() + '"';
    }

    /** An error in the table as a whole, placed at its header or its first row. */
    public BadInputException error(String message) {
        long line = header.row() == null ? header.firstLine() : header.row().line();
        return line == 0 || line == Long.MAX_VALUE
                ? new BadInputException(UserText.plain(file.toString()) + ": " + message)
                : error(line, message);
    }

    public BadInputException error(long line, String message) {
        return TextFile.error(file, line, message);
    }

    /** The error for a table in which no record was good. */
    public BadInputException empty(String message) {
        return error(message + (shownSkips.isEmpty() ? "" : "; " + shownSkips.get(0)));
    }

    TableOptions options() {
        return options;
    }

    /** Every row below the header, good or bad. */
    void scan(Consumer<Rows.Row> handler) throws IOException {
        rows.forEach(raw -> {
            Rows.Row row = unpadded(raw);
            if (isRecord(row)) {
                handler.accept(row);
            }
        });
    }

    /** A header that names what is wanted says more than the shape of the rows. */
    private Format.Match recognise(List<Format> formats, List<Rows.Row> all, boolean named) {
        return formats.stream()
                .flatMap(format -> format
                        .byHeader(header.headings())
                        .or(() -> named && format.refusal().isEmpty()
                                ? Optional.empty()
                                : format.byShape(all).filter(shaped -> hasRisingTimes(shaped, all)))
                        .stream())
                .findFirst()
                .orElse(Format.NONE);
    }

    /** EvalVid's trace and a video trace with one more column have the same shape, but not the same column of times. */
    private boolean hasRisingTimes(Format.Match shaped, List<Rows.Row> all) {
        return shaped.format().unitSeconds() == 0
                || shaped.places().containsKey(Role.STREAM)
                || shaped.places().getOrDefault(Role.TIME, List.of()).stream()
                        .allMatch(index -> new Column(
                                        index,
                                        Heading.of(""),
                                        all.stream()
                                                .map(row -> row.field(index))
                                                .toList(),
                                        rows.numerals())
                                .rises());
    }

    private Rows.Row unpadded(Rows.Row row) {
        return padded ? row.filled() : row;
    }

    /** A row that starts with # and has every field is a record if its first column holds such ids. */
    private boolean isRecord(Rows.Row row) {
        boolean comment = row.isComment()
                && (!hashedIds || row.fields().size() < header.headings().size());
        return row.line() >= header.firstLine()
                && !comment
                && !Header.isRule(row)
                && !repeats(row, header.row())
                && !repeats(row, header.units());
    }

    private static boolean repeats(Rows.Row row, Rows.@Nullable Row earlier) {
        return earlier != null && row.fields().equals(earlier.fields());
    }

    private static boolean isTotal(Rows.Row row, @Nullable Column clock) {
        if (clock == null) {
            return TOTAL.matcher(row.filled().field(0)).matches()
                    && row.fields().stream().noneMatch(Timestamps::hasDate);
        }
        String time = clock.text(row);
        return (time.isEmpty() || !Character.isDigit(time.charAt(0)) || time.endsWith("s"))
                && row.fields().stream().anyMatch(field -> TOTAL.matcher(field).matches())
                && !Header.isValue(time);
    }

    /** A field too many or too few may have moved the others. Known formats let their last fields vary. */
    private void checkWidth(Rows.Row row) {
        boolean fits;
        if (row.width() == width || (!hasHeader() && format().content() != Format.Content.UNKNOWN)) {
            fits = true;
        } else if (row.width() < width) {
            fits = !padded && !rows.hasSpaces() && (hasHeader() || row.fields().size() >= width);
        } else {
            fits = !hasHeader() && row.fields().stream().skip(width).noneMatch(Header::isValue);
        }
        if (!fits) {
            throw new BadRowException("expected " + width + " fields, got " + row.shown());
        }
    }
}

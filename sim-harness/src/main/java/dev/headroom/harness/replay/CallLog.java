package dev.headroom.harness.replay;

import dev.headroom.precompute.config.Configuration;
import dev.headroom.precompute.text.TextFile;
import dev.headroom.precompute.text.Units;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/** Reads a call log: CSV with the columns start and duration or end, and perhaps link (or path) and class. */
public final class CallLog {
    public static final int MAX_CALLS = 10_000_000;

    private static final double MAX_SECONDS = 1e12;
    private static final Pattern CLOCK = Pattern.compile("(\\d{1,4}):([0-5]\\d)(?::([0-5]\\d(?:\\.\\d{1,9})?))?");
    private static final Pattern BETWEEN_LINKS = Pattern.compile("[\\h,]+");

    private final Path file;
    private final Configuration configuration;
    private final Map<String, String> defaults = new HashMap<>();
    private final Map<String, Integer> columns = new HashMap<>();
    private final Map<List<String>, LoggedCall.Route> routes = new HashMap<>();
    private int columnCount;
    private long line;

    private CallLog(Path file, Configuration configuration) {
        this.file = file;
        this.configuration = configuration;
    }

    /**
     * The calls by start time, those that start together in file order. The link and class, where given, serve rows
     * that name none; so does the configuration's only link or class.
     */
    public static List<LoggedCall> read(
            Path file, Configuration configuration, @Nullable String link, @Nullable String trafficClass) {
        CallLog log = new CallLog(file, configuration);
        log.setDefault("link", link, configuration.links().keySet());
        log.setDefault(
                "class",
                trafficClass,
                configuration.classes().stream().map(TrafficClass::name).toList());
        try (CSVParser rows =
                CSVFormat.DEFAULT.builder().setTrim(true).get().parse(TextFile.open(file, TextFile.MAX_LINE_CHARS))) {
            return log.calls(rows);
        } catch (UncheckedIOException e) {
            throw e.getCause() instanceof CSVException
                    ? TextFile.error(file, log.line + 1, "a quote is misplaced or not closed; correct the row")
                    : BadInputException.cannot("read the call log", file, Objects.requireNonNull(e.getCause()));
        } catch (IOException e) {
            throw BadInputException.cannot("read the call log", file, e);
        }
    }

    private void setDefault(String column, @Nullable String given, Collection<String> known) {
        if (given != null) {
            for (String name : BETWEEN_LINKS.splitAsStream(given).toList()) {
                if (!known.contains(name)) {
                    throw new BadInputException("--" + column + ": there is no " + column + " " + UserText.quote(name)
                            + "; " + UserText.suggest(name, known));
                }
            }
            defaults.put(column, given);
        } else if (known.size() == 1) {
            defaults.put(column, known.iterator().next());
        }
    }

    private List<LoggedCall> calls(CSVParser rows) {
        List<LoggedCall> calls = new ArrayList<>();
        for (CSVRecord row : rows) {
            line = rows.getCurrentLineNumber();
            if (row.stream().allMatch(String::isEmpty)) {
                continue;
            }
            if (columns.isEmpty()) {
                header(row);
            } else if (calls.size() == MAX_CALLS) {
                throw error("a log has at most " + MAX_CALLS + " calls; split it");
            } else {
                calls.add(call(row));
            }
        }
        if (calls.isEmpty()) {
            throw TextFile.error(
                    file,
                    Math.max(1, line),
                    "the log has no calls; it needs a header such as \"start,duration\" and a row a call");
        }
        calls.sort(Comparator.comparingLong(LoggedCall::startMicros));
        return calls;
    }

    private void header(CSVRecord row) {
        columnCount = row.size();
        for (int column = 0; column < columnCount; column++) {
            String name = row.get(column).toLowerCase(Locale.ROOT);
            columns.putIfAbsent(name.equals("path") ? "link" : name, column);
        }
        if (!columns.containsKey("start") || !(columns.containsKey("duration") || columns.containsKey("end"))) {
            throw error(
                    "the header needs the columns start and duration (or end), separated by commas, got " + shown(row));
        }
    }

    private LoggedCall call(CSVRecord row) {
        if (row.size() != columnCount) {
            throw error(
                    "expected " + columnCount + " fields as in the header, got " + shown(row) + "; correct the row");
        }
        long start = micros(row, "start");
        long end = columns.containsKey("duration") ? start + micros(row, "duration") : micros(row, "end");
        if (end < start) {
            throw error(
                    "the call ends before it starts in " + shown(row) + "; past midnight, count the hours on from 24");
        }
        return new LoggedCall(
                start,
                end,
                routes.computeIfAbsent(
                        List.of(name(row, "link"), name(row, "class")), key -> route(key.get(0), key.get(1))));
    }

    private LoggedCall.Route route(String path, String trafficClass) {
        List<String> links = BETWEEN_LINKS.splitAsStream(path).toList();
        if (links.isEmpty() || links.size() > Limits.MAX_PATH_LINKS) {
            throw error("a path has 1 to " + Limits.MAX_PATH_LINKS + " links, got " + UserText.quote(path));
        }
        String place = UserText.plain(file.toString()) + ":" + line;
        links.forEach(link -> configuration.link(link, place).slotOf(trafficClass, place));
        return new LoggedCall.Route(links, trafficClass);
    }

    private String name(CSVRecord row, String column) {
        String name = field(row, column).isEmpty() ? defaults.get(column) : field(row, column);
        if (name == null) {
            throw error("the call has no " + column + "; give --" + column + ", or a \"" + column + "\" column");
        }
        return name;
    }

    private long micros(CSVRecord row, String column) {
        String text = field(row, column);
        Matcher clock = CLOCK.matcher(text);
        double seconds = Units.number(text).orElse(-1);
        // As a duration, 2:30 could be minutes or hours.
        if (clock.matches() && (clock.group(3) != null || !column.equals("duration"))) {
            seconds = 3600.0 * Integer.parseInt(clock.group(1))
                    + 60.0 * Integer.parseInt(clock.group(2))
                    + Double.parseDouble(Objects.requireNonNullElse(clock.group(3), "0"));
        }
        if (seconds < 0 || seconds > MAX_SECONDS) {
            throw error(column + " needs seconds from 0 to 1e12, or H:MM:SS, got " + UserText.quote(text));
        }
        return Math.round(seconds * 1e6);
    }

    private String field(CSVRecord row, String column) {
        Integer at = columns.get(column);
        return at == null ? "" : row.get(at);
    }

    private static String shown(CSVRecord row) {
        return UserText.quote(String.join(",", row.values()));
    }

    private BadInputException error(String message) {
        return TextFile.error(file, line, message);
    }
}

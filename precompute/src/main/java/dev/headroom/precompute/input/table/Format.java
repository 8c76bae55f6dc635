package dev.headroom.precompute.input.table;

import dev.headroom.precompute.input.text.Rows;
import dev.headroom.precompute.input.text.Units;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** A format as formats.yaml describes it. Units are 0 where the format does not fix them. */
public final class Format {
    /** What a row is. */
    public enum Content {
        CALLS,
        FRAMES,
        PACKETS,
        UNKNOWN
    }

    /** A file's format, and for each role that the format settles, the columns that may have it, the best first. */
    record Match(Format format, Map<Role, List<Integer>> places) {}

    static final Match NONE = new Match(new Format(Map.of("name", "table", "holds", "unknown")), Map.of());

    private static final List<Format> KNOWN = load();

    /** A shape is tried on this much of a row, which bounds the time that its pattern takes. */
    private static final int SHAPE_FIELDS = 30;

    private static final int SHAPE_CHARS = 100;

    private final Map<?, ?> description;
    private final List<Pattern> shapes;
    private final Pattern other;

    private Format(Map<?, ?> description) {
        this.description = description;
        shapes = strings(description.get("shape")).stream()
                .map(shape -> Pattern.compile(shape.replace(" ", "\\t")
                                .replace("ANY", "[^\\t]*")
                                .replace("STAMP", "\\d[^\\t:]{6,}:\\d\\d[^\\t]*")
                                .replace("WHOLE", "(?:-?\\d+|N/A)")
                                .replace("REAL", "(?:-?\\d+\\.\\d+|N/A)")
                        + "(?=\\t|$)"))
                .toList();
        other = Pattern.compile(text("other").orElse("(?!)"));
    }

    public String name() {
        return text("name").orElseThrow();
    }

    public Content content() {
        return Content.valueOf(text("holds").orElseThrow().toUpperCase(Locale.ROOT));
    }

    public double unitBits() {
        return Units.bits("1 " + text("size").orElse("")).orElse(0);
    }

    public double unitSeconds() {
        return Units.seconds("1 " + text("time").orElse("")).orElse(0);
    }

    Optional<String> refusal() {
        return text("refusal");
    }

    boolean isOther(Rows.Row row) {
        return other.matcher(row.field(0)).matches();
    }

    static List<Format> known(boolean ofCalls) {
        return KNOWN.stream()
                .filter(format -> (format.content() == Content.CALLS) == ofCalls)
                .toList();
    }

    Optional<Match> byHeader(List<Heading> headings) {
        List<String> keys =
                headings.stream().map(heading -> Heading.key(heading.text())).toList();
        List<String> needed = strings(description.get("header"));
        if (needed.isEmpty() || !needed.stream().allMatch(name -> keys.stream().anyMatch(key -> key.matches(name)))) {
            return Optional.empty();
        }
        Map<Role, List<Integer>> places = new EnumMap<>(Role.class);
        ((Map<?, ?>) Objects.requireNonNull(description.get("columns"))).forEach((role, names) -> {
            List<Integer> found = strings(names).stream()
                    .map(keys::indexOf)
                    .filter(place -> place >= 0)
                    .toList();
            if (!found.isEmpty() || strings(names).isEmpty()) {
                places.put(Role.valueOf(role.toString().toUpperCase(Locale.ROOT)), found);
            }
        });
        return Optional.of(new Match(this, places));
    }

    Optional<Match> byShape(List<Rows.Row> rows) {
        List<String> lines = rows.stream()
                .filter(row -> !shapes.isEmpty() && !row.isComment() && !isOther(row))
                .map(row -> row.fields().stream()
                        .limit(SHAPE_FIELDS)
                        .map(field -> field.substring(0, Math.min(SHAPE_CHARS, field.length()))
                                .replace('\t', ' '))
                        .collect(Collectors.joining("\t"))
                        .stripTrailing())
                .toList();
        for (Pattern shape : shapes) {
            List<String> fitting = lines.stream()
                    .filter(line -> shape.matcher(line).lookingAt())
                    .toList();
            if (2 * fitting.size() > lines.size()) {
                return Optional.of(new Match(this, places(shape, fitting.get(fitting.size() / 2))));
            }
        }
        return Optional.empty();
    }

    private static Map<Role, List<Integer>> places(Pattern shape, String line) {
        Matcher groups = shape.matcher(line);
        Map<Role, List<Integer>> places = new EnumMap<>(Role.class);
        Arrays.stream(Role.values())
                .filter(role -> shape.pattern().contains("(?<" + role + ">")
                        && groups.lookingAt()
                        && groups.group(role.toString()) != null)
                .forEach(role -> places.put(role, List.of((int) line.substring(0, groups.start(role.toString()))
                        .chars()
                        .filter(letter -> letter == '\t')
                        .count())));
        return places;
    }

    private Optional<String> text(String key) {
        return Optional.ofNullable(description.get(key)).map(Object::toString);
    }

    private static List<String> strings(@Nullable Object value) {
        return value instanceof List<?> items
                ? items.stream().map(Object::toString).toList()
                : value == null ? List.of() : List.of(value.toString());
    }

    private static List<Format> load() {
        try (InputStream text = Format.class.getResourceAsStream("formats.yaml")) {
            return ((List<?>) new Load(LoadSettings.builder().build()).loadFromInputStream(text))
                    .stream().map(entry -> new Format((Map<?, ?>) entry)).toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

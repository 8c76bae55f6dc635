package dev.headroom.precompute.input.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Files in which each value has its key beside it. Only the records are read, and nothing that is nested in them. */
enum KeyedRecords {
    /** A list of objects, alone or under a key such as "frames". */
    JSON,
    /** One record a line: frame|pts_time=0.04|pkt_size=1259; or one such pair a line. */
    LINES,
    /** One value a line, between [FRAME] and [/FRAME]. */
    BLOCKS;

    /** Takes a record and its line, and says whether it wants more. */
    interface Handler {
        boolean onRecord(long line, Map<String, String> values);
    }

    static final int MAX_KEYS = 1000;

    private static final Set<String> LISTS = Set.of("frames", "packets", "packets_and_frames", "calls");
    private static final Pattern JSON_START = Pattern.compile("\\s*(\\{\\s*(\"|}|$)|\\[\\s*(\\{|$))");
    private static final Pattern KEYED_LINE =
            Pattern.compile("((frame|packet)[|,])?[a-z_]+=[^|,=]*([|,][a-z_]+=.*|[|,]|$)");
    private static final Pattern OTHER_SECTION =
            Pattern.compile("|#.*|side_dat.*|stream|format|program|chapter|subtitle");
    private static final Pattern BETWEEN_PAIRS = Pattern.compile("[|,]");

    static Optional<KeyedRecords> of(List<String> lines) {
        if (lines.isEmpty()) {
            return Optional.empty();
        }
        if (JSON_START.matcher(lines.get(0)).lookingAt()) {
            return Optional.of(JSON);
        }
        if (lines.contains("[FRAME]") || lines.contains("[PACKET]")) {
            return Optional.of(BLOCKS);
        }
        long keyed = lines.stream()
                .filter(line -> KEYED_LINE.matcher(line).lookingAt())
                .count();
        return Optional.of(LINES)
                .filter(any -> 3 * keyed > lines.size() && !lines.get(0).startsWith("sep="));
    }

    void read(Path file, Handler handler) throws IOException {
        // JSON is often one long line, so there the limit is on a value.
        try (BufferedReader text = TextFile.open(file, this == JSON ? Integer.MAX_VALUE : Rows.MAX_LINE_CHARS)) {
            Handler ofOneKind = new OneKind(handler);
            switch (this) {
                case JSON -> readJson(text, ofOneKind);
                case LINES -> readLines(text, ofOneKind);
                case BLOCKS -> readBlocks(text, ofOneKind);
            }
        } catch (JsonProcessingException e) {
            throw TextFile.error(
                    file,
                    e.getLocation() == null ? 1 : e.getLocation().getLineNr(),
                    "the JSON is cut off or malformed, or has a value of over " + Rows.MAX_LINE_CHARS
                            + " characters; export it again, with nothing else in the file");
        }
    }

    private static void readJson(BufferedReader text, Handler handler) throws IOException {
        JsonFactory factory = JsonFactory.builder()
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxStringLength(Rows.MAX_LINE_CHARS)
                        .build())
                .build();
        try (JsonParser json = factory.createParser(text)) {
            for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
                if (token == JsonToken.START_OBJECT
                        && isListOfRecords(json.getParsingContext().getParent())) {
                    long line = json.currentTokenLocation().getLineNr();
                    Map<String, String> values = new LinkedHashMap<>();
                    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
                        if (json.nextToken().isScalarValue()) {
                            put(values, key, json.getText());
                        }
                        json.skipChildren();
                    }
                    if (!handler.onRecord(line, values)) {
                        return;
                    }
                }
            }
        }
    }

    private static boolean isListOfRecords(JsonStreamContext list) {
        return list.inArray()
                && (list.getParent().inRoot()
                        || (list.getNestingDepth() == 2
                                && LISTS.contains(
                                        String.valueOf(list.getParent().getCurrentName()))));
    }

    private static void readLines(BufferedReader text, Handler handler) throws IOException {
        long line = 0;
        Map<String, String> values = new LinkedHashMap<>();
        long start = 0;
        for (String pairs = text.readLine(); pairs != null; pairs = text.readLine()) {
            line++;
            String[] parts = BETWEEN_PAIRS.split(pairs.strip(), -1);
            if (OTHER_SECTION.matcher(parts[0]).matches()) {
                continue;
            }
            // With one value a line, a record goes on until a key comes again.
            if (!values.isEmpty() && (parts.length > 1 || values.containsKey(parts[0].split("=", -1)[0]))) {
                if (!handler.onRecord(start, values)) {
                    return;
                }
                values = new LinkedHashMap<>();
            }
            start = values.isEmpty() ? line : start;
            if (parts[0].equals("frame") || parts[0].equals("packet")) {
                values.put("type", parts[0]);
            }
            for (String pair : parts) {
                put(values, pair);
            }
        }
        if (!values.isEmpty()) {
            handler.onRecord(start, values);
        }
    }

    private static void readBlocks(BufferedReader text, Handler handler) throws IOException {
        long line = 0;
        long start = 0;
        Map<String, String> values = new LinkedHashMap<>();
        for (String pair = text.readLine(); pair != null; pair = text.readLine()) {
            line++;
            if (pair.equals("[FRAME]") || pair.equals("[PACKET]")) {
                values = new LinkedHashMap<>(Map.of("type", pair.equals("[FRAME]") ? "frame" : "packet"));
                start = line;
            } else if (!pair.equals("[/FRAME]") && !pair.equals("[/PACKET]")) {
                put(values, pair);
            } else if (!handler.onRecord(start, values)) {
                return;
            }
        }
    }

    private static void put(Map<String, String> values, String pair) {
        int sign = pair.indexOf('=');
        if (sign > 0) {
            put(values, pair.substring(0, sign), pair.substring(sign + 1));
        }
    }

    private static void put(Map<String, String> values, String key, String value) {
        if (values.size() < MAX_KEYS) {
            values.putIfAbsent(key, value.strip());
        }
    }

    /** ffprobe can list both the packets and the frames that they make, which would count everything twice. */
    private static final class OneKind implements Handler {
        private final Handler handler;
        private String kind = "";

        OneKind(Handler handler) {
            this.handler = handler;
        }

        @Override
        public boolean onRecord(long line, Map<String, String> values) {
            String type = values.getOrDefault("type", "");
            boolean typed = type.equals("frame") || type.equals("packet");
            kind = typed && kind.isEmpty() ? type : kind;
            return (typed && !type.equals(kind)) || handler.onRecord(line, values);
        }
    }
}

package dev.headroom.cli.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headroom.cli.console.Arguments;
import dev.headroom.cli.console.CallText;
import dev.headroom.cli.console.DescriptorText;
import dev.headroom.cli.console.IdText;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.CallSpec;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of one JSON object in a request. Whatever is wrong with one is a {@link BadInputException} that names it. */
final class Fields {
    static final List<String> OF_TRAFFIC = List.of("links", "class", "descriptor", "priority", "lease");

    private static final int MOST_SHOWN_CHARS = 60;

    private final JsonNode object;

    /** What goes before a field's name in an error. */
    private final String place;

    Fields(JsonNode object, String place, List<String> known) {
        this.object = object;
        this.place = place;
        object.fieldNames().forEachRemaining(name -> {
            if (!known.contains(name)) {
                throw new BadInputException("there is no field " + UserText.quote(place + name) + " here; "
                        + UserText.suggest(name, known));
            }
        });
    }

    /** A field that is null counts as left out. */
    boolean has(String field) {
        return object.hasNonNull(field);
    }

    /** Null if it is left out. */
    @Nullable
    String optionalName(String field) {
        return has(field) ? name(field) : null;
    }

    String name(String field) {
        JsonNode name = object.path(field);
        if (!name.isTextual() || !Limits.isName(name.textValue())) {
            throw needs(field, "a name (" + Limits.NAME_RULE + ")");
        }
        return name.textValue();
    }

    boolean flag(String field) {
        String value = object.path(field).asText("false");
        if (has(field) && !value.equals("true") && !value.equals("false")) {
            throw needs(field, "true or false");
        }
        return value.equals("true");
    }

    long count(String field) {
        JsonNode count = object.path(field);
        if (!count.isIntegralNumber() || !count.canConvertToLong() || count.longValue() < 0) {
            throw needs(field, "a whole number, 0 or more");
        }
        return count.longValue();
    }

    CallId call() {
        JsonNode call = object.path("call");
        if (call.isTextual()) {
            return naming("call", () -> CallId.of(call.textValue()));
        }
        if (!call.isIntegralNumber() || !CallId.of(call.asText()).text().isEmpty()) {
            throw needs(
                    "call",
                    "a text of up to " + Limits.MAX_CALL_TEXT_BYTES + " bytes, or a whole number from 0 to 2^64 - 1");
        }
        return CallId.of(call.asText());
    }

    Duration time(String field) {
        return Arguments.millis(label(field), scalar(field, "a time such as \"30s\", or a number of seconds"));
    }

    long rate() {
        String rate = scalar("rate", "a rate such as \"5.5 Mbit/s\", or a number of bits a second");
        return Arguments.bitsPerSecond(label("rate"), object.path("rate").isNumber() ? rate + " bit/s" : rate);
    }

    Path file(String field) {
        JsonNode file = object.path(field);
        if (!file.isTextual() || !file.textValue().startsWith("/")) {
            throw needs(field, "the absolute path of a file on the controller's machine");
        }
        return naming(field, () -> Arguments.path(file.textValue()));
    }

    /** From the fields {@link #OF_TRAFFIC}. */
    CallSpec traffic() {
        List<String> links = texts("links", "an array of links' names, as in [\"uplink\"]");
        if (has("class") == has("descriptor")) {
            throw new BadInputException("give either " + label("class") + " or " + label("descriptor")
                    + ", as in \"class\": \"voice\"; got " + (has("class") ? "both" : "neither"));
        }
        CallSpec call = has("class") ? ofClasses(links) : CallSpec.of(links, descriptor());
        if (has("priority")) {
            String priority = scalar("priority", "a number from 0 to 7, or \"SETUP/HOLDING\"");
            call = call.withPriority(naming("priority", () -> Priority.parse(priority)));
        }
        return has("lease") ? call.withLease(time("lease")) : call;
    }

    /** The calls that a resync declares. */
    Map<CallId, CallSpec> calls() {
        JsonNode list = object.path("calls");
        if (!list.isArray()) {
            throw needs("calls", "an array of the calls that are up, which may be empty");
        }
        List<String> known =
                Stream.concat(Stream.of("call"), OF_TRAFFIC.stream()).toList();
        Map<CallId, CallSpec> calls = new LinkedHashMap<>();
        for (JsonNode each : list) {
            String at = "calls[" + calls.size() + "]";
            if (!each.isObject()) {
                throw new BadInputException(
                        label(at) + " needs an object with the fields of an admit, got " + shown(each));
            }
            Fields call = new Fields(each, at + ".", known);
            if (calls.put(call.call(), call.traffic()) != null) {
                throw call.needs("call", "an id that no earlier one has");
            }
        }
        return calls;
    }

    private CallSpec ofClasses(List<String> links) {
        List<String> classes = object.path("class").isTextual()
                ? List.of(object.path("class").textValue())
                : texts("class", "a class's name, or an array with one for each link");
        return naming("class", () -> CallText.ofClasses(links, classes));
    }

    private Descriptor descriptor() {
        JsonNode given = object.path("descriptor");
        List<String> words = new ArrayList<>(given.isTextual() ? IdText.words(given.textValue()) : List.of());
        given.properties().stream()
                .filter(field -> !field.getValue().isNull())
                .forEach(field -> words.add((field.getKey().equals("category") ? "" : field.getKey() + "=")
                        + (field.getValue().isTextual() ? field.getValue().textValue() : field.getValue())));
        if (words.isEmpty()) {
            throw needs("descriptor", "an object such as {\"category\": \"cbr\", \"pcr\": 170}, or ctl's words for it");
        }
        return naming("descriptor", () -> DescriptorText.parse(words));
    }

    private List<String> texts(String field, String what) {
        JsonNode array = object.path(field);
        List<String> texts = new ArrayList<>();
        array.forEach(text -> texts.add(text.textValue()));
        if (!array.isArray() || texts.isEmpty() || texts.contains(null)) {
            throw needs(field, what);
        }
        return texts;
    }

    private String scalar(String field, String what) {
        JsonNode value = object.path(field);
        if (!value.isTextual() && !value.isNumber()) {
            throw needs(field, what);
        }
        return value.asText();
    }

    private <T> T naming(String field, Supplier<T> reader) {
        try {
            return reader.get();
        } catch (BadInputException e) {
            throw new BadInputException(label(field) + ": " + e.getMessage());
        }
    }

    private BadInputException needs(String field, String what) {
        return new BadInputException(label(field) + " needs " + what + ", got " + shown(object.path(field)));
    }

    private String label(String field) {
        return '"' + place + field + '"';
    }

    private static String shown(JsonNode value) {
        String json = value.isMissingNode() ? "none" : UserText.plain(value.toString());
        return json.length() > MOST_SHOWN_CHARS ? json.substring(0, MOST_SHOWN_CHARS) + "..." : json;
    }
}

package dev.headroom.cli.http;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headroom.controller.transport.http.Request;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** Finds a request's fields: in the body of a POST, and in the query of a GET. */
final class RequestReader {
    private static final int MOST_DEPTH = 8;
    private static final int MOST_DIGITS = 40;

    /** The shortest call of a resync has 10 tokens in 37 bytes. */
    private static final int BYTES_PER_TOKEN = 4;

    private final int mostTokens;
    private final ObjectReader json;

    RequestReader(int mostBodyBytes) {
        mostTokens = mostBodyBytes / BYTES_PER_TOKEN;
        json = new ObjectMapper(JsonFactory.builder()
                        .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                        .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
                        .streamReadConstraints(StreamReadConstraints.builder()
                                .maxNestingDepth(MOST_DEPTH)
                                .maxNumberLength(MOST_DIGITS)
                                .maxTokenCount(mostTokens)
                                .build())
                        .build())
                .reader()
                .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
    }

    Fields read(Request request, List<String> known) {
        if (request.method().equals("GET")) {
            return new Fields(query(request), "", known);
        }
        if (!request.query().isEmpty()) {
            throw new BadInputException("a POST has its fields in the body; move "
                    + UserText.quote(request.query().keySet().iterator().next()) + " there from the address");
        }
        return new Fields(body(request.body()), "", known);
    }

    private static JsonNode query(Request request) {
        ObjectNode fields = JsonNodeFactory.instance.objectNode();
        request.query().forEach((name, values) -> {
            if (values.size() > 1) {
                throw new BadInputException(UserText.quote(name) + " is given twice; remove one");
            }
            fields.put(name, values.get(0));
        });
        return fields;
    }

    private JsonNode body(InputStream bytes) {
        try {
            JsonNode body = json.readTree(bytes);
            if (!body.isObject()) {
                throw new BadInputException(
                        "the body must be one JSON object; put its fields between { and }, or send {}");
            }
            return body;
        } catch (StreamConstraintsException e) {
            throw new BadInputException("the body may be nested " + MOST_DEPTH + " deep, with numbers of " + MOST_DIGITS
                    + " digits and " + mostTokens + " values and names in all; send less");
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            // What follows a colon or a bracket is about Jackson's own settings.
            throw new BadInputException("the body is not one JSON object"
                    + (at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr()) + " ("
                    + UserText.plain(e.getOriginalMessage().split(":| \\((?:of|for|bound)", 2)[0])
                    + "); check its quotes, commas and brackets, give no key twice, and use UTF-8");
        } catch (IOException e) {
            throw new BadInputException("the body is not text; send JSON in UTF-8");
        }
    }
}

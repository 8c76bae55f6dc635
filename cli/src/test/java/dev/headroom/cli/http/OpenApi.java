package dev.headroom.cli.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import com.networknt.schema.ValidationMessage;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The API's document, read so that a reply may have no key that it does not name. */
final class OpenApi {
    private static final JsonNode DOCUMENT = read();
    private static final JsonSchemaFactory SCHEMAS = JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012);
    private static final String SCHEMA = "/content/application~1json/schema";

    private OpenApi() {}

    static List<String> paths() {
        return names(DOCUMENT.get("paths"));
    }

    static String method(String path) {
        return String.join(",", names(DOCUMENT.get("paths").get(path))).toUpperCase(Locale.ROOT);
    }

    static List<String> fields(String path) {
        JsonNode operation = operation(path);
        return operation.has("parameters")
                ? operation.get("parameters").findValuesAsText("name")
                : names(operation.at("/requestBody" + SCHEMA + "/properties"));
    }

    static Set<ValidationMessage> faultsOfRequest(String path, JsonNode body) {
        return faults(operation(path).at("/requestBody" + SCHEMA), body);
    }

    static void checkReply(String path, int status, JsonNode body) {
        String response = operation(path)
                .get("responses")
                .get(status == 200 ? "200" : status / 100 + "XX")
                .get("$ref")
                .asText();

        assertThat(faults(DOCUMENT.at(response.substring(1) + SCHEMA), body))
                .as("%s from %s", body, path)
                .isEmpty();
    }

    private static JsonNode operation(String path) {
        return DOCUMENT.get("paths").get(path).iterator().next();
    }

    private static Set<ValidationMessage> faults(JsonNode schema, JsonNode value) {
        ObjectNode whole = schema.deepCopy();
        return SCHEMAS.getSchema(whole.set("components", DOCUMENT.get("components")))
                .validate(value);
    }

    private static List<String> names(JsonNode object) {
        List<String> names = new ArrayList<>();
        object.fieldNames().forEachRemaining(names::add);
        return names;
    }

    private static JsonNode read() {
        try {
            JsonNode document = new YAMLMapper().readTree(new File("../docs/openapi.yaml"));
            document.findParents("properties")
                    .forEach(object -> ((ObjectNode) object).put("additionalProperties", false));
            return document;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

package dev.headroom.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Files in the formats that users bring, through the command line. */
class InputCasesTest {
    private static final Path INPUTS = Path.of("src/test/resources/inputs");

    private static final String LINK =
            "links:\n  trunk: {capacity: 2 Mbit/s, buffer: 100 cells, clr: 1e-3, method: peak}\n";

    @TempDir
    Path folder;

    private Path config;

    @BeforeEach
    void writeConfiguration() throws IOException {
        config = Files.writeString(
                folder.resolve("trunk.yaml"), "classes:\n  voice: {model: constant, peak: 64 kbit/s}\n" + LINK);
    }

    static Stream<Named<JsonNode>> cases() throws IOException {
        return new ObjectMapper()
                        .readerFor(JsonNode.class)
                        .<JsonNode>readValues(INPUTS.resolve("cases.jsonl").toFile())
                        .readAll()
                        .stream()
                        .map(each -> Named.of(each.get("file").asText(), each));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void eachFileGivesItsValuesOrARefusalThatNamesIt(JsonNode given) {
        String command = given.get("command").asText();
        Path file = INPUTS.resolve(given.get("file").asText());
        List<Object> arguments = new ArrayList<>(
                command.equals("replay") ? List.of(command, config, "--log", file) : List.of(command, file));
        given.get("args").forEach(argument -> arguments.add(argument.asText()));
        arguments.add("--json");

        Run run = Run.of(arguments.toArray());

        if (run.status() == 2 && given.has("or_refusal_naming")) {
            assertThat(run.err().replace(file.toString(), ""))
                    .contains(given.get("or_refusal_naming").asText())
                    .containsAnyOf("; give ", ", give ", "; convert it with");
            return;
        }
        assertThat(run.status()).as(run.err()).isZero();
        // Whether the last interval counts is a matter of convention.
        given.get("expect")
                .properties()
                .forEach(expected -> assertThat(
                                run.json().get(expected.getKey()).asDouble())
                        .as(expected.getKey())
                        .isCloseTo(
                                expected.getValue().asDouble(),
                                withinPercentage(expected.getKey().matches(".*_bps|duration_s") ? 10 : 1e-9)));
    }

    @Test
    void replaySaysWhatItReadAndWhatItSkipped() {
        Path log = INPUTS.resolve("log-few-bad-rows.csv");

        Run refused = Run.of("replay", config, "--log", log);
        Run text = Run.of("replay", config, "--log", log, "--skip-bad-rows");
        JsonNode read = Run.of("replay", config, "--log", INPUTS.resolve("log-asterisk-master.csv"), "--json")
                .json()
                .get("read_as");

        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.err()).contains("log-few-bad-rows.csv:6:", "--skip-bad-rows");
        assertThat(text.out()).contains("start in column 1 \"start\" (date and time)", "bad rows skipped: 1");
        assertThat(text.err()).contains("skipped line 6: the call ends before it starts");
        assertThat(read.get("format").asText()).isEqualTo("Asterisk Master.csv");
        assertThat(read.at("/columns/duration").toString()).isEqualTo("{\"number\":13,\"name\":\"\",\"unit\":\"s\"}");
    }

    @Test
    void theManualsOwnNamesWinOverOtherColumnsOfTheirKind() throws IOException {
        Path log = Files.writeString(
                folder.resolve("calls.csv"), "arrival,start,ms_duration,duration\n0,5,60400,60\n1,100,30100,30\n");

        JsonNode result = Run.of("replay", config, "--log", log, "--json").json();

        assertThat(result.get("total_seconds").asDouble()).isEqualTo(90);
        assertThat(result.get("span_seconds").asDouble()).isEqualTo(125);
    }

    @Test
    void flagsNameTheColumnsOfALogWithoutAHeader() throws IOException {
        Path log = Files.writeString(folder.resolve("smdr.txt"), "301,23:59:00,19/05/25,90\n302,00:00:10,20/05/25,5\n");

        JsonNode result = Run.of(
                        "replay",
                        config,
                        "--log",
                        log,
                        "--time-column",
                        2,
                        "--date-column",
                        3,
                        "--duration-column",
                        4,
                        "--json")
                .json();

        assertThat(Stream.of("total_seconds", "peak_calls", "span_seconds")
                        .map(key -> result.get(key).asInt()))
                .containsExactly(95, 2, 90);
    }

    @Test
    void theProposedClassReadsTheFileAsFitDid() throws IOException {
        Path file = Files.writeString(
                folder.resolve("port.csv"),
                "when,rx octets,tx octets\n0,0,0\n1,10,8000\nsoon,1,1\n2,20,24000\n3,30,32000\n");
        JsonNode fit = Run.of(
                        "fit",
                        file,
                        "--column",
                        "tx octets",
                        "--time-column",
                        "when",
                        "--values",
                        "counter",
                        "--skip-bad-rows",
                        "--json")
                .json();
        Path recorded = Files.writeString(
                folder.resolve("recorded.yaml"),
                "classes:\n  port: " + fit.at("/classes/recorded").asText() + "\n" + LINK);

        assertThat(fit.get("peak_bps").asDouble()).isEqualTo(128_000);
        assertThat(fit.at("/read_as/skipped_rows").asInt()).isOne();
        assertThat(Run.of("limit", recorded, "--json").json().get("limit").asInt())
                .isEqualTo(2_000_000 / 128_000);
    }

    @Test
    void callsOfOverADayAreKeptWholeWhetherLoggedOrDrawn() throws IOException {
        Path log = Files.writeString(folder.resolve("long.csv"), "start,duration\n0,30:00:00\n90000,60\n");

        Run logged = Run.of("replay", config, "--log", log, "--json");
        Run drawn = Run.of("replay", config, "--erlangs", 1, "--holding", "30h", "--count", 1000, "--json");

        assertThat(logged.json().get("peak_calls").asInt()).isEqualTo(2);
        assertThat(logged.err()).contains("over 24 hours: 1");
        assertThat(drawn.json().get("total_seconds").asDouble()).isCloseTo(1000 * 30 * 3600.0, withinPercentage(15));
    }
}

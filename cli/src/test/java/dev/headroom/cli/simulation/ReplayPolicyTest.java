package dev.headroom.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headroom.cli.Run;
import dev.headroom.controller.node.ControllerServer;
import dev.headroom.controller.transport.Access;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.HeadroomClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A link for four calls at their peak rate, so that every figure can be worked out by hand. */
class ReplayPolicyTest {
    private static final String SWITCH = """
            classes:
              call: {model: constant, peak: 1 Mbit/s}
              alarm: {model: constant, peak: 1 Mbit/s, priority: 0}
              double: {model: constant, peak: 2 Mbit/s}
            links:
              radio: {capacity: 4 Mbit/s, buffer: 0 bits, clr: 1e-3, method: peak, %s}
            max-calls-per-owner: 1
            """;
    private static final String FULL = "start,duration,priority,class,capacity|0,100,7|0,100,5|0,100,3/1|0,100,3/1|";

    @TempDir
    Path folder;

    private Path file(String name, String rows) throws IOException {
        return Files.writeString(folder.resolve(name), rows.replace('|', '\n') + "\n");
    }

    private Run replay(String keys, String log, Object... more) throws IOException {
        List<Object> arguments = List.of(
                "replay",
                file("switch.yaml", SWITCH.formatted(keys)),
                "--log",
                file("calls.csv", log),
                "--class",
                "call",
                "--level",
                "fluid");
        return Run.of(Stream.concat(arguments.stream(), Arrays.stream(more)).toArray());
    }

    private static String counts(JsonNode report, String priority) {
        JsonNode calls = report.get("priorities").get(priority);
        return Stream.of("offered", "refused", "preempted", "shed")
                .map(key -> calls.get(key).asText())
                .toList()
                .toString();
    }

    @Test
    void blockingAndDisplacementAreGivenByPriority() throws IOException {
        String log = FULL + "10,50,,alarm|20,50,5|30,50,4";
        JsonNode report = replay("", log, "--json").json();

        assertThat(report.get("priorities").fieldNames()).toIterable().containsExactly("0", "3/1", "4", "5", "7");
        assertThat(Stream.of("0", "3/1", "4", "5", "7").map(priority -> counts(report, priority)))
                .containsExactly("[1, 0, 0, 0]", "[2, 0, 0, 0]", "[1, 0, 0, 0]", "[2, 1, 1, 0]", "[1, 0, 1, 0]");
        // 10, 30, 100, 100, 50 and 50 of 400 call-seconds.
        assertThat(report.at("/links/radio/utilisation").asDouble()).isCloseTo(0.85, within(1e-9));
        assertThat(report.get("verdict").asText()).isEqualTo("met");
        assertThat(replay("", log, "--report", folder.resolve("r.html")).out())
                .containsPattern("\n5 +2 +1 +50.0% +1 +0 +100.0%");
        assertThat(folder.resolve("r.html")).content().contains("displacement by priority");
    }

    @Test
    void aVictimSendsOnForItsGrace() throws IOException {
        JsonNode report = replay("grace: 30 s", FULL + "10,90,0", "--json").json();

        // Five calls for 30 s lose 30 of 430 Mbit.
        assertThat(report.get("clr").asDouble()).isCloseTo(30 / 430.0, within(1e-6));
        assertThat(report.get("preempted").asInt()).isEqualTo(1);
        assertThat(report.get("notes").toString()).contains("grace");
    }

    @ParameterizedTest
    @CsvSource({"keep, 2 Mbit/s, 0, 0.125", "shed, 2 Mbit/s, 2, 0", "keep, 0, 0, 0.25", "shed, 0%, 4, 0"})
    void lossIsJudgedAtTheCapacityInForce(String onShrink, String rate, int shed, double loss) throws IOException {
        JsonNode report = replay("on-shrink: " + onShrink, FULL + "50,,,," + rate + "|75,,,,100%", "--json")
                .json();

        assertThat(report.get("shed").asInt()).isEqualTo(shed);
        assertThat(report.get("clr").asDouble()).isCloseTo(loss, within(1e-6));
        assertThat(report.at("/links/radio/capacities/1/seconds").asDouble()).isEqualTo(25);
        assertThat(report.at("/priorities/3~11/shed").asInt()).isEqualTo(Math.max(0, shed - 2));
    }

    @Test
    void aFileOfCapacitiesIsOnTheClockOfTheLog() throws IOException {
        String log = "start,duration|2026-03-01 10:00:00,60|2026-03-01 10:00:30,60|2026-03-01 10:00:45,60";
        Path capacities =
                file("rates.csv", "time,link,rate [Mbit/s]|2026-03-01 10:00:40,radio,4|2026-03-01 09:00:00,radio,1.5");

        assertThat(replay("", log, "--capacities", capacities, "--json")
                        .json()
                        .get("refused")
                        .asInt())
                .isEqualTo(1);
        assertThat(replay("", log, "--capacities", file("rates.csv", "time,capacity|40,1 Mbit/s"))
                        .err())
                .contains("rates.csv:2: the calls' times have dates");
    }

    /** Two calls send 4 Mbit/s between them, so after three reports there is no room for a third. */
    @Test
    void reportsOfLoadKeepOutCallsThatWouldBeLost() throws IOException {
        String log = "start,duration|0,100|0,100|50,50";
        JsonNode blind = replay("", log, "--sends", "call=double", "--json").json();
        JsonNode measuring = replay("", log, "--sends", "call=double", "--measure", "10s", "--json")
                .json();

        assertThat(blind.get("clr").asDouble()).isCloseTo(0.2, within(1e-6));
        assertThat(measuring.get("clr").asDouble()).isZero();
        assertThat(measuring.get("refused").asInt()).isEqualTo(1);
        assertThat(measuring.at("/links/radio/measured/most_background_bps").asLong())
                .isEqualTo(2_000_000);
    }

    @Test
    void aLinkThatIsNotEnforcedCountsWhatItWouldRefuse() throws IOException {
        JsonNode report = replay("enforce: false", FULL + "10,90,7", "--json").json();

        assertThat(List.of(
                        report.get("admitted").asInt(),
                        report.get("would_refuse").asInt()))
                .containsExactly(5, 1);
    }

    @Test
    void aJournalWithPreemptionAndSheddingReplaysAsItWasDecided() throws IOException {
        Path config = file(
                "switch.yaml", SWITCH.formatted("grace: 1 h, on-shrink: shed").replace("owner: 1", "owner: 9"));
        Path data = folder.resolve("data");
        try (ControllerServer server = ControllerServer.start(
                        Precompute.build(Configuration.read(config), Progress.SILENT), data, 0, 16);
                HeadroomClient client = HeadroomClient.connect(server.address(), Access.DEFAULT_OPERATOR)) {
            CallSpec weak = CallSpec.of(List.of("radio"), "call").withPriority(new Priority(7, 7));
            for (int id = 1; id <= 4; id++) {
                client.admit(id, weak);
            }
            assertThat(client.admit(5, List.of("radio"), "alarm").preempted()).isEqualTo(1);
            client.operator().setCapacity("radio", 2_000_000);
            assertThat(client.admit(6, weak).admitted()).isFalse();
            client.operator().setCapacity("radio", 3_000_000);
            assertThat(client.admit(7, weak).admitted()).isTrue();
            assertThat(client.admit(8, weak).admitted()).isFalse();
        }

        assertThat(Run.of("replay", config, "--journal", data).out()).startsWith("0 of 8 decisions differ");
        Path overbooked = file("other.yaml", SWITCH.formatted("overbook: 200%"));
        assertThat(Run.of("replay", overbooked, "--journal", data).out())
                .contains("2 would now be admitted, and 0 refused");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            9,,,,5 Mbit/s ; --json              ; calls.csv:6: link radio needs a capacity from 0 to its configured 4 Mbit/s, got "5 Mbit/s"
            9,,,,2        ; --json              ; calls.csv:6: a capacity needs a unit
            9,1,1/3       ; --json              ; calls.csv:6: priority 1/3 cannot be
            9,1           ; --sends=call=dubble ; --sends: there is no class "dubble"
            9,1           ; --measure=soon      ; --measure needs a time from 1 s to 24 h
            """)
    void aMistakeIsNamed(String row, String option, String message) throws IOException {
        Run run = replay("", FULL + row, option);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(message);
    }
}

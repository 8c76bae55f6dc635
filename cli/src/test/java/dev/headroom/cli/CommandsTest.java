package dev.headroom.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

@Timeout(180)
class CommandsTest {
    @TempDir
    Path folder;

    private static Path config;
    private static Path tables;
    private static Run precomputed;

    /** No test changes these two files. */
    @BeforeAll
    static void buildTheTables(@TempDir Path shared) throws IOException {
        tables = shared.resolve("switch.tables");
        config = Files.writeString(shared.resolve("switch.yaml"), """
                classes:
                  data: {model: on-off, peak: 1 Mbit/s, mean-on: 100 ms, mean-off: 300 ms}
                  e1: {model: constant, peak: 2 Mbit/s}
                links:
                  east: {capacity: 5 Mbit/s, buffer: 10 ms, clr: 1e-4, method: peak}
                  west: {capacity: 10 Mbit/s, buffer: 10 ms, clr: 1e-4}
                """);
        precomputed = Run.of("precompute", config, "-o", tables, "--json");
    }

    @Test
    void limitPrintsTheNumberAlone() {
        assertThat(Run.of("limit", config, "--link", "east", "--class", "data", "--with", "e1=1"))
                .isEqualTo(new Run(0, "3\n", ""));
    }

    @Test
    void limitAndVerifyTakeAReducedCapacity() {
        Function<String, Run> limit =
                rate -> Run.of("limit", config, "--link", "east", "--class", "e1", "--capacity", rate);
        JsonNode verified = Run.of(
                        "verify", config, "--link", "east", "--capacity", "2.5Mbit/s", "--mixes", "0", "--json")
                .json();

        assertThat(limit.apply("2.5Mbit/s")).isEqualTo(new Run(0, "1\n", ""));
        assertThat(limit.apply("0").out()).isEqualTo("0\n");
        assertThat(limit.apply("1Tbit/s").err()).contains("--capacity needs a rate of at most", "link east");
        assertThat(verified.get("verdict").asText()).isEqualTo("met");
        assertThat(verified.at("/probes/1/utilisation").asDouble()).isCloseTo(2 / 2.5, within(1e-9));
        assertThat(Run.of("verify", config, "--link", "east", "--capacity", "0").status())
                .isEqualTo(2);
    }

    @Test
    void inspectShowsWhatPrecomputeWrote() {
        String fingerprint = precomputed.json().get("fingerprint").asText();

        assertThat(Run.of("inspect", tables).out()).contains(fingerprint, "link west", "data=5,e1=2");
        assertThat(Run.of("inspect", tables, "--json")
                        .json()
                        .at("/links/east/calls_alone/e1")
                        .asInt())
                .isEqualTo(2);
    }

    @Test
    void calcPrintsJsonOrASweepAsCsv() {
        String line = "calc martingale --lines 84 --service 40 --a 0.03 --d 0.045 --target 1e-9";

        assertThat(Run.of((Object[]) (line + " --json").split(" "))
                        .json()
                        .get("buffer_max")
                        .toString())
                .isEqualTo("817");
        assertThat(Run.of((Object[]) (line + " --sweep lines=84,94").split(" "))
                        .out()
                        .lines())
                .hasSize(3)
                .last()
                .asString()
                .startsWith("94,")
                .contains(",2519,");
    }

    @ParameterizedTest
    @CsvSource({
        "auto, safety_factor",
        "p7, p7_coefficients",
        "martingale, x_sigma",
        "pbs, loss_grid",
        "batch, packet_loss",
        "cluster, theta",
        "conventional, margin",
        "priorities, overbook",
        "comparison, basis"
    })
    void eachExampleBuildsAndIsShownInItsPapersTerms(String example, String term) {
        Path built = folder.resolve("example.tables");
        assertThat(Run.of("precompute", Path.of("..", "examples", example + ".yaml"), "-o", built)
                        .status())
                .isZero();
        assertThat(Run.of("inspect", built).out()).contains(term);
        assertThat(Run.of("inspect", built, "--json").json().toString()).contains(term);
    }

    @Test
    void everyCommandsHelpHasAnExample() {
        CommandLine root = Headroom.commandsFor();
        root.getSubcommands().forEach((name, command) -> {
            assertThat(Run.of(name, "--help").out()).contains("Example: headroom " + (name.equals("help") ? "" : name));
            command.getSubcommands()
                    .keySet()
                    .forEach(model -> assertThat(Run.of(name, model, "--help").out())
                            .contains("Example: headroom " + name + " " + model));
        });
        assertThat(Run.of("--help").out()).contains("Example: headroom demo");
    }

    @Test
    void verifyFailsAnOverfullLinkAndPassesALightOne() {
        Run overfull = Run.of("verify", config, "--link", "west", "--calls", "data=36", "--json");

        assertThat(overfull.status()).isEqualTo(1);
        assertThat(overfull.json().get("verdict").asText()).isEqualTo("missed");
        assertThat(overfull.json().get("clr").asDouble())
                .isBetween(
                        overfull.json().get("low").asDouble(),
                        overfull.json().get("high").asDouble());
        assertThat(Run.of("verify", config, "--link", "west", "--calls", "data=12", "--budget", "10s")
                        .status())
                .isZero();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            limit CONFIG --link esat --class e1          | --link: there is no link "esat"; did you mean "east"?
            limit CONFIG --class e1                      | --link is needed; choose from east, west
            limit CONFIG --link east --class e1 --with 3 | --with needs each class or descriptor once
            verify CONFIG --link east --calls e1=1 --budget soon | --budget needs a time
            inspect CONFIG                               | not a table file
            serve CONFIG --data d --port 70000           | --port needs a number from 0 to 65535
            serve CONFIG --data d --host 0.0.0.0         | is not a loopback address, so it needs TLS
            ctl calls --watch                            | --watch goes with status alone
            precompute CONFIG -o CONFIG                   | -o names the configuration itself
            precompute missing.yaml -o t                 | missing.yaml: cannot read the configuration: no such file
            precompute CONFIG                            | Missing required option
            limt                                         | Did you mean: headroom limit
            """)
    void badInputGetsOneClearMessageAndStatusTwo(String line, String message) {
        Run run = Run.of(Arrays.stream(line.split(" "))
                .map(word -> word.equals("CONFIG") ? config : word)
                .toArray());

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).contains(message).doesNotContain("Exception", "\tat ");
    }

    @Test
    void verifyWithoutCallsCertifiesTheBoundaryOfEveryLink() {
        Run run = Run.of("verify", config, "--mixes", 3, "--json");

        assertThat(run.status()).isZero();
        assertThat(run.json().get("probes").findValuesAsText("link"))
                .contains("east", "west")
                .hasSizeGreaterThan(4);
    }

    @Test
    void limitVerifyAndCompareTakeDescriptors() {
        String words = "pcr=2000 scr=500 mbs=20";
        int limit = Run.of("limit", config, "--link", "west", "--class", words, "--json")
                .json()
                .get("limit")
                .asInt();
        JsonNode verified = Run.of(
                        "verify",
                        config,
                        "--link",
                        "west",
                        "--calls",
                        "(" + words + ")=" + limit,
                        "--json",
                        "--budget",
                        "10s",
                        "--report",
                        folder.resolve("descriptors.html"))
                .json();
        assertThat(limit).as("11 fit by their peaks, and 47 by their means").isBetween(30, 47);
        assertThat(Run.of("limit", tables, "--link", "west", "--class", words, "--with", words + "=5", "--json")
                        .json()
                        .get("limit")
                        .asInt())
                .isEqualTo(limit - 5);
        assertThat(verified.get("verdict").asText()).isEqualTo("met");
        assertThat(verified.at("/patterns/nrt-vbr " + words + "/steps").size()).isGreaterThan(1);
        assertThat(Run.of("compare", config, "--descriptor", words, "--budget", "1s", "--json")
                        .json()
                        .get("rows"))
                .filteredOn(row -> row.get("link").asText().equals("west"))
                .extracting(row -> row.get("calls").asInt())
                .hasSize(4)
                .contains(limit, 47, 11)
                .doesNotContain(0);
        assertThat(Run.of("verify", config, "--link", "west", "--calls", words).status())
                .as("no count")
                .isEqualTo(2);
    }

    @Test
    void ctlAdmitsCallsByTheirDescriptors() throws Exception {
        withServer(port -> {
            Function<String, Run> ctl = line -> Run.of("ctl", "--port", port, "--json", line);
            assertThat(ctl.apply("admit 1 west pcr=2000 scr=500 mbs=20 clr=1e-4 delay=10ms")
                            .json()
                            .get("result")
                            .asText())
                    .isEqualTo("admitted");
            assertThat(ctl.apply("admit 2 west r=1000 b=1500")
                            .json()
                            .get("result")
                            .asText())
                    .isEqualTo("admitted");
            assertThat(ctl.apply("admit 3 west ubr").json().get("result").asText())
                    .isEqualTo("admitted");
            assertThat(ctl.apply("admit 4 west pcr=100 scr=200 mbs=5")
                            .json()
                            .get("cause")
                            .asInt())
                    .isEqualTo(73);
            assertThat(ctl.apply("ask east,west pcr=100 delay=19ms")
                            .json()
                            .get("cause")
                            .asInt())
                    .isEqualTo(49);
            assertThat(ctl.apply("ask west pcr=fast").err()).contains("pcr needs a whole number");
            assertThat(ctl.apply("ask west cbr pcr=1 mbs=2").err()).contains("cbr has no \"mbs\"");
        });
        withServer(port -> {
            assertThat(Run.of("ctl", "--port", port, "--json", "status")
                            .json()
                            .at("/links/west/calls")
                            .asInt())
                    .isEqualTo(3);
            assertThat(Run.of("ctl", "--port", port, "calls").out())
                    .contains("nrt-vbr pcr=2000 scr=500 mbs=20 clr=1e-4 delay=10000us", "token-bucket r=1000 b=1500");
        });
    }

    @Test
    void aTokenBucketKeepsItsLargestPacketAcrossRestarts() throws Exception {
        String shown = "token-bucket p=125000 r=125000 b=1696 M=1500";
        withServer(port -> assertThat(Run.of("ctl", "--port", port, "admit 1 west r=125000 b=1696 p=125000 M=1500")
                        .out())
                .startsWith("admitted"));
        // The first start reads the admit, and the second the snapshot that the first wrote.
        for (int start = 0; start < 2; start++) {
            withServer(port -> {
                assertThat(Run.of("ctl", "--port", port, "calls").out()).contains(shown);
                assertThat(Run.of("ctl", "--port", port, "--json", "calls")
                                .json()
                                .at("/calls/0/classes/0")
                                .asText())
                        .isEqualTo(shown);
            });
        }
        Path data = folder.resolve("data");
        assertThat(Run.of("journal", data).out()).contains("admitted ctl 1 west " + shown);
        assertThat(Run.of("journal", data, "--id", 1, "--json")
                        .json()
                        .at("/classes/0")
                        .asText())
                .isEqualTo(shown);
    }

    @Test
    void aWatchShowsEachChangeUntilNothingReadsIt() throws Exception {
        withServer(port -> {
            Process watch = spawn("ctl", "--port", port, "status", "--watch", "--interval", "20ms");
            try (BufferedReader views = watch.inputReader()) {
                assertThat(views.lines().anyMatch(line -> line.matches("east +5 Mbit/s +0.0% +data +0 +5")))
                        .isTrue();
                Run.of("ctl", "--port", port, "admit 1 east e1");
                assertThat(views.lines().anyMatch(line -> line.matches("east +5 Mbit/s +40.0% +data +0 +3")))
                        .isTrue();
            }
            assertThat(watch.waitFor()).isZero();
        });
    }

    @Test
    void callsOutliveAKilledServer() throws Exception {
        withServer(port -> {
            Process ctl = spawn("ctl", "--port", port, "--json");
            try (Writer lines = ctl.outputWriter()) {
                lines.write(
                        "admit 1 east,west e1\nadmit 1 east,west e1\nadmit 2 east e1\nadmit 3 west,east e1\nadmit x\nrelease 2\nrelease 2\n");
            }
            assertThat(ctl.inputReader().lines().map(line -> line.replace("\"", "")))
                    .satisfiesExactly(
                            line -> assertThat(line).isEqualTo("{result:admitted,id:1,preempted:0}"),
                            line -> assertThat(line).isEqualTo("{result:admitted,id:1,repeat:true,preempted:0}"),
                            line -> assertThat(line).isEqualTo("{result:admitted,id:2,preempted:0}"),
                            line -> assertThat(line)
                                    .isEqualTo(
                                            "{result:refused,id:3,cause:37,reason:no-cell-rate,link:east,preempted:0}"),
                            line -> assertThat(line).startsWith("{result:error,message:line 5:"),
                            line -> assertThat(line).isEqualTo("{result:released,id:2}"),
                            line -> assertThat(line).isEqualTo("{result:unknown-call,id:2}"));
            assertThat(ctl.waitFor()).isEqualTo(2);
        });
        withServer(port -> {
            assertThat(Run.of("ctl", "--port", port, "--json", "status")
                            .json()
                            .at("/links/east/calls")
                            .asInt())
                    .isEqualTo(1);
            assertThat(Run.of("ctl", "--port", port, "calls").out()).containsPattern("1 +east,west e1");
            assertThat(Run.of("serve", tables, "--port", 0, "--data", folder.resolve("data"))
                            .err())
                    .contains("another controller");
        });
    }

    @Test
    void anOperatorReloadsDrainsAndReadsTheHistory() throws Exception {
        Path smaller = Files.writeString(
                folder.resolve("smaller.yaml"), Files.readString(config).replace("5 Mbit/s", "3 Mbit/s"));
        Run.of("precompute", smaller, "-o", folder.resolve("smaller.tables"));
        Path data = folder.resolve("data");
        withServer(port -> {
            Function<String, Run> ctl = line -> Run.of("ctl", "--port", port, "--json", line);
            Stream.of(
                            "admit 1 east,west e1,data priority=5 lease=10min",
                            "hold 2 60s east e1",
                            "confirm 2",
                            "admit 3 east e1")
                    .forEach(ctl::apply);
            assertThat(ctl.apply("reload " + folder.resolve("smaller.tables"))
                            .json()
                            .get("over_limit")
                            .toString())
                    .isEqualTo("[\"east\"]");
            assertThat(ctl.apply("reload " + config))
                    .extracting(Run::status, run -> run.err().contains("old tables stay"))
                    .containsExactly(2, true);
            assertThat(Run.of("ctl", "--port", port, "--owner", "switch-a", "drain", "west")
                            .err())
                    .contains("operator role");
            assertThat(ctl.apply("drain west").json().get("calls").asInt()).isEqualTo(1);
            assertThat(ctl.apply("release-all link=west").json().get("calls").asInt())
                    .isEqualTo(1);
            assertThat(Run.of("journal", data)
                            .out()
                            .lines()
                            .map(line ->
                                    line.substring(line.indexOf(' ') + 1).replaceAll(" [0-9a-f]{16}|, held.*", "")))
                    .containsExactly(
                            "tables",
                            "admitted ctl 1 east,west e1,data priority=5 lease=600s",
                            "admitted ctl 2 east e1",
                            "confirmed ctl 2",
                            "refused ctl 3 east e1: no-cell-rate at east (cause 37)",
                            "tables",
                            "drained west",
                            "released-by-operator ctl 1, notice 1");
        });

        assertThat(Run.of("replay", tables, "--journal", data).out()).startsWith("0 of 3 decisions differ");
        assertThat(Run.of("replay", smaller, "--journal", data, "--json")
                        .json()
                        .get("differences")
                        .findValuesAsText("id"))
                .containsExactly("2");
    }

    @Test
    void aTerminatedServerStopsCleanly() throws Exception {
        Path socket = folder.resolve("socket");
        Process server =
                spawn("serve", tables, "--port", 0, "--socket", socket, "--sync", "--data", folder.resolve("data"));
        try {
            server.inputReader().readLine();
            assertThat(Run.of("ctl", "--socket", socket, "admit 1 east e1").out())
                    .isEqualTo("admitted\n");
            assertThat(Run.of("ctl", "--server", "shm:" + socket, "release 1").out())
                    .isEqualTo("released\n");
            server.destroy();

            assertThat(server.waitFor()).isZero();
            assertThat(socket).doesNotExist();
            assertThat(Run.of("journal", folder.resolve("data")).out()).endsWith("stopped\n");
        } finally {
            server.destroyForcibly();
        }
    }

    /** These processes live for a second or two, which is too short for the optimising compiler or the usual collector to pay. */
    private static Process spawn(Object... arguments) throws IOException {
        return Run.process(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"), arguments)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
    }

    private interface PortUser {
        void use(String port) throws Exception;
    }

    private void withServer(PortUser user) throws Exception {
        Process server = spawn("serve", tables, "--port", 0, "--data", folder.resolve("data"));
        try {
            String line = server.inputReader().readLine();
            assertThat(line).startsWith("listening on 127.0.0.1:");
            user.use(line.substring(line.indexOf(':') + 1));
        } finally {
            server.destroyForcibly().waitFor();
        }
    }
}

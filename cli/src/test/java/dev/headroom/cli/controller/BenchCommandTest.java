package dev.headroom.cli.controller;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headroom.cli.Run;
import dev.headroom.controller.node.ControllerServer;
import dev.headroom.harness.bench.LinkKind;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramLogReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BenchCommandTest {
    @TempDir
    Path folder;

    @Test
    void itsOwnControllerIsCheckedLoggedAndPlotted() throws IOException {
        Path log = folder.resolve("rounds.hlog");
        Path report = folder.resolve("report.html");

        JsonNode result = Run.of(
                        "bench",
                        "--requests",
                        2000,
                        "--link-kind",
                        "one-class",
                        "--calls",
                        200,
                        "--connections",
                        2,
                        "--depth",
                        4,
                        "--transport",
                        "unix",
                        "--busy-poll",
                        "--log",
                        log,
                        "--report",
                        report,
                        "--json")
                .json();

        assertThat(result.fieldNames())
                .toIterable()
                .contains("p50_vs_echo", "p99_vs_echo", "allocated_bytes_per_request");
        assertThat(result.get("live_calls").asInt()).isBetween(100, 400);
        assertThat(result.get("refused_share").asDouble()).isBetween(0.02, 0.3);
        Map<String, Long> timed = new HashMap<>();
        try (HistogramLogReader rounds = new HistogramLogReader(log.toFile())) {
            while (rounds.nextIntervalHistogram() instanceof Histogram round) {
                timed.merge(round.getTag(), round.getTotalCount(), Long::sum);
            }
        }
        assertThat(timed).isEqualTo(Map.of("controller", 2000L, "echo", 2000L));
        assertThat(report).content().contains("times a bare echo", "<polyline").doesNotContain("NaN");
    }

    @Test
    void sharedMemoryIsTimedBesideAnEchoThroughRings() {
        Run run = Run.of((Object[])
                "bench --transport shm --link-kind one-class --calls 200 --connections 2 --depth 1024 --requests 20000 --json"
                        .split(" "));

        assertThat(run.status()).as(run.err()).isZero();
        assertThat(run.json().get("requests").asInt()).isEqualTo(20_000);
        assertThat(run.json().get("refused_share").asDouble()).isPositive();
        assertThat(run.json().get("echo_requests_per_second").asDouble()).isPositive();
    }

    @Test
    void aRunningControllerIsLeftWithTheCallsThatItHad() throws IOException {
        Tables tables = Precompute.build(LinkKind.ONE_CLASS.configuration(2, 100), Progress.SILENT);
        try (ControllerServer server = ControllerServer.start(tables, folder, 0, 1000);
                HeadroomClient client = HeadroomClient.connect(server.address(), "switch")) {
            client.admit(1, List.of("link-0"), "class-0");

            Run run = Run.of(
                    "bench", "--server", server.address().getPort(), "--requests", 500, "--rate", 5000, "--json");

            assertThat(run.json().get("live_calls").asInt()).isGreaterThan(50);
            assertThat(client.status().calls()).isEqualTo(1);
            assertThat(client.calls()).hasSize(1);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "--depth 1025, --depth needs a number from 1 to 1024",
        "--rate 0, --rate needs a number",
        "--connections 4 --links 2, --links needs a number from 4",
        "--server 1 --sync, leave it out with --server",
        "--server shm:, the path that serve got as --socket",
        "--transport udp, SHM",
        "--link-kind odd, one-class",
        "--log no/such/file, --log needs a file in a folder that exists"
    })
    void badOptionsAreRefusedBeforeAnythingStarts(String options, String message) {
        Run run = Run.of((Object[]) ("bench " + options).split(" "));

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(message);
    }
}

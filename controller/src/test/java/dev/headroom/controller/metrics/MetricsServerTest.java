package dev.headroom.controller.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.TestTables;
import dev.headroom.controller.Tools;
import dev.headroom.controller.node.ControllerServer;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.table.LinkPolicy;
import dev.headroom.protocol.table.TableFile;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.agrona.CloseHelper;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class MetricsServerTest {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    @TempDir
    Path folder;

    private MetricsServer metrics;
    private ControllerServer server;
    private HeadroomClient client;

    @BeforeEach
    void start() throws IOException {
        metrics = new MetricsServer(ANY_PORT);
        server = ControllerServer.start(TestTables.threeLinks(), folder.resolve("data"), 0, 100);
        client = HeadroomClient.connect(server.address(), "ctl");
    }

    @AfterEach
    void stop() {
        CloseHelper.closeAll(client, server, metrics);
    }

    private Socket connect() throws IOException {
        return new Socket(ANY_PORT.getAddress(), metrics.address().getPort());
    }

    private String exchange(String request) throws IOException {
        try (Socket socket = connect()) {
            socket.getOutputStream().write(request.getBytes(UTF_8));
            socket.shutdownOutput();
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    private String get(String path) throws IOException {
        return exchange("GET " + path + " HTTP/1.1\r\nHost: localhost\r\n\r\n");
    }

    private Map<String, Double> scrape() throws IOException {
        return get("/metrics")
                .lines()
                .filter(line -> line.startsWith("headroom_"))
                .collect(Collectors.toMap(
                        line -> line.substring("headroom_".length(), line.lastIndexOf(' '))
                                .replace('"', '\''),
                        line -> Double.valueOf(line.substring(line.lastIndexOf(' ')))));
    }

    @Test
    void showsEachLinkAndEachDecision() throws IOException {
        metrics.watch(server.metrics());
        client.admit(1, List.of("east", "west"), "large");
        client.hold(2, CallSpec.of(List.of("east"), "large"), Duration.ofHours(1));
        client.admit(3, List.of("west", "east"), "large");
        client.ask(List.of("east"), "large");
        client.release(9);
        client.operator().release("ctl", 9);
        client.operator().drain("spur", true);

        Map<String, Double> values = scrape();

        assertThat(values)
                .containsEntry("calls", 2.0)
                .containsEntry("held_calls", 1.0)
                .containsEntry("connections", 1.0)
                .containsEntry("link_calls{class='large',link='east'}", 2.0)
                .containsEntry("link_room_calls{class='small',link='east'}", 2.0)
                .containsEntry("link_room_calls{class='small',link='west'}", 6.0)
                .containsEntry("link_room_calls{class='small',link='spur'}", 0.0)
                .containsEntry("link_draining{link='spur'}", 1.0)
                .containsEntry("link_load_ratio{link='east'}", 0.8)
                .containsEntry("link_refusals_total{link='east'}", 1.0)
                .containsEntry("link_refusals_total{link='west'}", 0.0)
                .containsEntry("decisions_total{request='admit',result='admitted'}", 2.0)
                .containsEntry(
                        "decisions_total{cause='37',reason='no-cell-rate',request='admit',result='refused'}", 1.0)
                .containsEntry("decisions_total{cause='47',reason='disk-full',request='admit',result='refused'}", 0.0)
                .containsEntry("decisions_total{request='release',result='unknown-call'}", 2.0)
                .containsEntry("request_duration_seconds_count", client.status().requests() - 1.0);
        assertThat(Stream.of("journal_bytes", "disk_free_bytes", "request_duration_seconds_sum")
                        .map(values::get))
                .allMatch(value -> value > 0);
    }

    @Test
    void showsRatesGraceAndWhatALinkWouldHaveRefused() throws IOException {
        Path next = folder.resolve("next.tables");
        LinkPolicy lenient = new LinkPolicy(false, false, 0, 1, 2, List.of(), List.of());
        TableFile.write(
                TestTables.withPolicies(TestTables.threeLinks(), TestTables.policy(true, 60_000), lenient), next);
        client.operator().reload(next.toString());
        metrics.watch(server.metrics());
        for (int call = 0; call < 3; call++) {
            client.admit(call, List.of("west"), "large");
            client.admit(
                    10 + call,
                    CallSpec.of(List.of("east"), "large").withPriority(new Priority(7 - call / 2, 7 - call / 2)));
        }
        client.operator().setCapacity("east", 4_000_000);
        for (int report = 0; report < 3; report++) {
            client.operator().reportLoad("spur", 800_000);
        }

        assertThat(scrape())
                .containsEntry("link_capacity_bytes_per_second{link='east'}", 500_000.0)
                .containsEntry("link_configured_bytes_per_second{link='east'}", 1_250_000.0)
                .containsEntry("link_displaced_calls{link='east'}", 1.0)
                .containsEntry("link_background_bytes_per_second{link='spur'}", 100_000.0)
                .containsEntry("link_room_calls{class='small',link='east'}", 0.0)
                .containsEntry("link_would_refuse_total{link='west'}", 1.0)
                .containsEntry("link_refusals_total{link='west'}", 0.0)
                .containsEntry("link_enforced{link='west'}", 0.0)
                .containsEntry("link_overbooked{link='west'}", 1.0)
                .containsEntry("calls_ended_total{reason='shed'}", 1.0)
                .containsEntry("notices", 2.0);
    }

    @Test
    void followsAReloadAndKeepsOddNamesText() throws Exception {
        metrics.watch(server.metrics());
        client.admit(1, List.of("east"), "small");
        assertThat(scrape()).containsKey("link_draining{link='west'}");
        Path next = folder.resolve("next\".tables");
        TableFile.write(TestTables.oneLink("east", List.of("q\"\\é}", "small"), TestTables.sum(1, 1, 2)), next);
        String fingerprint = client.operator().reload(next.toString()).tables();

        String page = get("/metrics").split("\r\n\r\n", 2)[1];

        assertThat(page)
                .contains(
                        fingerprint,
                        "headroom_link_over_limit{link=\"east\"} 1",
                        "{class=\"q\\\"\\\\é}\",link=\"east\"} 0")
                .doesNotContain("west");
        Tools.assume("promtool");
        assertThat(Tools.run(folder, page, "promtool", "check", "metrics")).isEmpty();
    }

    @Test
    void isReadyOnlyWhileTheControllerAnswers() throws IOException {
        assertThat(get("/ready")).startsWith("HTTP/1.1 503");
        metrics.watch(server.metrics());
        assertThat(get("/ready")).startsWith("HTTP/1.1 200").endsWith("ready\n");
        server.close();
        assertThat(get("/ready")).startsWith("HTTP/1.1 503");
    }

    @Test
    void countersCanBeReadWhileTheDecisionThreadIsStalled() throws IOException {
        metrics.watch(server.metrics());
        client.admit(1, List.of("east"), "large");
        client.admit(2, List.of("east", "east"), "large");
        assertThat(scrape()).containsKey("link_load_ratio{link='east'}");
        CompletableFuture<Void> stall = new CompletableFuture<>();
        server.metrics().decisionThread().accept(service -> stall.join());
        try {
            Map<String, Double> values = scrape();

            assertThat(values)
                    .containsEntry("calls", 1.0)
                    .containsEntry("decisions_total{request='admit',result='admitted'}", 1.0)
                    .containsEntry("link_refusals_total{link='east'}", 1.0)
                    .doesNotContainKey("link_load_ratio{link='east'}");
            assertThat(values.get("decision_thread_silent_seconds")).isGreaterThan(1);
            assertThat(get("/ready")).startsWith("HTTP/1.1 503");
        } finally {
            stall.complete(null);
        }
        client.release(1);
        client.release(1);
        assertThat(scrape()).containsEntry("link_load_ratio{link='east'}", 0.0);
    }

    @Test
    void otherRequestsAreRefusedAndStalledOnesHoldNobodyUp() throws IOException {
        metrics.watch(server.metrics());
        try (Socket stalled = connect()) {
            stalled.getOutputStream().write("GET /met".getBytes(UTF_8));

            assertThat(get("/other")).startsWith("HTTP/1.1 404");
            assertThat(get("/" + "x".repeat(5000))).startsWith("HTTP/1.1 400");
            assertThat(exchange("POST /metrics HTTP/1.1\r\n\r\n")).startsWith("HTTP/1.1 405");
            assertThat(exchange("HEAD /ready HTTP/1.0\r\n\r\n"))
                    .startsWith("HTTP/1.1 200")
                    .endsWith("\r\n\r\n");
        }
    }

    @Test
    void connectionsPastTheLimitAreTurnedAway() throws IOException {
        List<Socket> sockets = new ArrayList<>();
        try {
            while (sockets.size() <= MetricsServer.MOST_CONNECTIONS) {
                sockets.add(connect());
            }
            Socket last = sockets.get(MetricsServer.MOST_CONNECTIONS);
            last.setSoTimeout(20_000);

            assertThat(last.getInputStream())
                    .asString(UTF_8)
                    .startsWith("HTTP/1.1 503")
                    .contains("32 connections");
            assertThatThrownBy(() -> new MetricsServer(metrics.address())).hasMessageContaining("choose another");
        } finally {
            CloseHelper.closeAll(sockets);
        }
    }
}

package dev.headroom.cli.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.headroom.cli.Run;
import dev.headroom.controller.node.ControllerServer;
import dev.headroom.controller.transport.http.HttpServer;
import dev.headroom.controller.transport.http.Request;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.table.TableFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Every reply here is also held against the OpenAPI document. East and west take two calls each. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class JsonApiTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String CONFIG = """
            classes:
              voice: {model: constant, peak: 1 Mbit/s}
              thin: {model: constant, peak: 1 kbit/s}
            links:
              east: {capacity: 2.5 Mbit/s, buffer: 10 ms, clr: 1e-4, method: peak, grace: 1 h}
              west: {capacity: 2.5 Mbit/s, buffer: 10 ms, clr: 1e-4, method: peak}
              trial: {capacity: 0.5 Mbit/s, buffer: 10 ms, clr: 1e-4, method: peak, enforce: false}
            """;

    /** A line of ctl, and the same over HTTP. */
    private static final String EVERY_COMMAND = """
            --owner p admit a@b east voice priority=6 | admit | {owner:'p',call:'a@b',links:['east'],class:'voice',priority:6}
            --owner p admit a@b east voice priority=6 | admit | {owner:'p',call:'a@b',links:['east'],class:'voice',priority:'6'}
            hold 7 1h east,west voice,thin | hold | {call:7,hold:'1h',links:['east','west'],class:['voice','thin']}
            calls | calls |
            ask east voice | ask | {links:['east'],class:'voice'}
            ask eats voice | ask | {links:['eats'],class:'voice'}
            ask west nrt-vbr pcr=400 scr=100 mbs=50 cdvt=250us | ask | {links:['west'],descriptor:{category:'nrt-vbr',pcr:400,scr:100,mbs:50,cdvt:'250us'}}
            confirm 7 | confirm | {call:'7'}
            admit "x" east voice priority=1/0 lease=90s | admit | {call:'x',links:['east'],class:'voice',priority:'1/0',lease:90}
            admit 18446744073709551615 west r=1000 b=2000 M=1500 | admit | {call:18446744073709551615,links:['west'],descriptor:'r=1000 b=2000 M=1500'}
            admit 8 trial voice | admit | {call:8,links:['trial'],class:'voice'}
            modify x west voice | modify | {call:'x',links:['west'],class:'voice'}
            renew x | renew | {call:'x'}
            renew | renew | {}
            calls all | calls?all=true |
            calls owner=p link=east | calls?of=p&link=east |
            release a@b | release | {call:'a@b'}
            release a@b owner=p | release | {call:'a@b',of:'p'}
            --owner p notices | notices?owner=p |
            --owner p notices clear 1 | notices/clear | {owner:'p',up_to:1}
            --owner p notices clear | notices/clear | {owner:'p'}
            drain west | drain | {link:'west'}
            undrain west | undrain | {link:'west'}
            capacity west 2Mbit/s | capacity | {link:'west',rate:2e6}
            measured west 1.5Mbit/s | measured | {link:'west',rate:'1.5 Mbit/s'}
            status | status |
            resync CALLS | resync | {calls:[{call:'x',links:['west'],class:'voice'},{call:'a b',links:['north'],class:'voice'},{call:9,links:['east'],class:'thin'}]}
            release-all link=east | release-all | {link:'east'}
            reload TABLES | reload | {tables:'TABLES'}
            """;

    /** A request, its status, and words of its message. The document refuses those marked with a star too. */
    private static final String BAD_REQUESTS = """
            admit | {links:['east'],class:'voice'} | *400 | "call" needs a text of up to 255 bytes
            admit | {call:'',links:['east'],class:'voice'} | *400 | "call": a call's text has 1 to 255 bytes, got 0
            admit | {call:'LONG',links:['east'],class:'voice'} | 400 | got 256
            admit | {call:'\\ud800',links:['east'],class:'voice'} | 400 | "call": a call's text must be Unicode
            admit | {call:-1,links:['east'],class:'voice'} | *400 | got -1
            admit | {call:18446744073709551616,links:['east'],class:'voice'} | *400 | "call" needs
            admit | {call:1,link:['east'],class:'voice'} | *400 | did you mean "links"?
            admit | {call:1,links:'east',class:'voice'} | *400 | "links" needs an array
            admit | {call:1,links:[],class:'voice'} | *400 | "links" needs an array
            admit | {call:1,links:[1],class:'voice'} | *400 | got [1]
            admit | {call:1,links:['east']} | *400 | give either "class" or "descriptor"
            admit | {call:1,links:['east'],class:['voice','thin']} | 400 | "class": give one class
            admit | {call:1,links:['east'],descriptor:{prc:5}} | *400 | "descriptor": cbr has no "prc"
            admit | {call:1,links:['east'],descriptor:5} | *400 | "descriptor" needs an object
            admit | {call:1,links:['east'],class:'voice',priority:8} | *400 | "priority":
            admit | {call:1,links:['east'],class:'voice',lease:0} | *400 | "lease" needs a time
            admit | {owner:'a b',call:1,links:['east'],class:'voice'} | 400 | "owner" needs a name
            hold | {call:1,links:['east'],class:'voice'} | *400 | "hold" needs a time
            release | {call:1,call:2} | 400 | Duplicate field 'call'
            release | {call:[[[[[[[[1]]]]]]]]} | *400 | nested 8 deep
            release | [] | *400 | one JSON object
            release | {call:1,} | 400 | line 1, column 11
            release | {call:1} {call:2} | 400 | Trailing token
            release?call=1 | {} | *400 | move "call" there
            resync | {calls:[{call:1,links:['east']}]} | *400 | "calls[0].class"
            resync | {calls:[{call:1,links:['east'],class:'thin'},{call:'1',links:['east'],class:'thin'}]} | 400 | "calls[1].call" needs an id that no earlier
            release-all | {} | *400 | needs "of"
            capacity | {link:'east',rate:'9 Mbit/s'} | 400 | configured capacity of 2,500,000
            drain | {link:'eats'} | 400 | did you mean "east"?
            drain | {owner:'p',link:'east'} | 403 | operator role
            reload | {tables:'tables'} | *400 | absolute path
            calls?owner=p&all=true | | 403 | operator role
            calls?all=yes | | 400 | "all" needs true or false
            calls?of=a&of=b | | 400 | given twice
            status | {} | 405 | needs GET
            admit | | 405 | needs POST
            admitt | {} | 404 | did you mean "/v1/admit"?
            nothing-like-any-command | | 404 | /v1/status, /v1/undrain
            """;

    private record Reply(int status, JsonNode body) {}

    @TempDir
    static Path built;

    @TempDir
    Path folder;

    private ControllerServer server;
    private JsonApi api;
    private HttpServer http;

    @BeforeAll
    static void precompute() throws IOException {
        Run run = Run.of("precompute", Files.writeString(built.resolve("yaml"), CONFIG), "-o", built.resolve("tables"));
        assertThat(run.status()).as(run.err()).isZero();
    }

    @BeforeEach
    void start() throws IOException {
        server = controller("data");
        api = new JsonApi(server);
        http = server.serveHttp(0, api);
    }

    @AfterEach
    void stop() {
        CloseHelper.closeAll(http, api, server);
    }

    @Test
    void theDocumentHasEveryRouteWithItsFields() {
        assertThat(OpenApi.paths()).containsExactlyInAnyOrderElementsOf(Route.BY_PATH.keySet());
        Route.BY_PATH.forEach((path, route) -> {
            assertThat(OpenApi.method(path)).as(path).isEqualTo(route.method());
            assertThat(OpenApi.fields(path)).as(path).containsExactlyInAnyOrderElementsOf(route.fields());
        });
    }

    @Test
    void everyCommandAnswersAsCtlDoes() throws IOException {
        Path calls = Files.writeString(folder.resolve("calls"), "\"x\" west voice\n\"a b\" north voice\n9 east thin\n");
        Set<String> asked = new HashSet<>();
        try (ControllerServer twin = controller("twin")) {
            for (String[] row : rows(EVERY_COMMAND
                    .replace("CALLS", calls.toString())
                    .replace("TABLES", built.resolve("tables").toString()))) {
                Reply reply = send(row[1], json(row[2]));
                asked.add(path(row[1]));

                assertThat(reply.status).as(reply.body.toString()).isEqualTo(200);
                assertThat(timeless(reply.body))
                        .as(row[0])
                        .isEqualTo(timeless(ctl(twin, "--json " + row[0]).json()));
                if (!row[2].isEmpty()) {
                    assertThat(OpenApi.faultsOfRequest(path(row[1]), JSON.readTree(json(row[2]))))
                            .as(row[2])
                            .isEmpty();
                }
            }
        }
        assertThat(asked).containsExactlyInAnyOrderElementsOf(OpenApi.paths());
    }

    @Test
    void badInputNamesTheFieldAndChangesNothing() throws IOException {
        for (String[] row : rows(BAD_REQUESTS.replace("LONG", "é".repeat(128)))) {
            Reply reply = send(row[0], json(row[1]));

            assertThat(reply.body.path("message").asText()).as(row[1]).contains(row[3]);
            assertThat(reply.status).as(row[1]).isEqualTo(Integer.parseInt(row[2].replace("*", "")));
            if (row[2].startsWith("*")) {
                assertThat(OpenApi.faultsOfRequest(path(row[0]), JSON.readTree(json(row[1]))))
                        .as(row[1])
                        .isNotEmpty();
            }
        }
        assertThat(send("status", "").body.get("calls").asInt()).isZero();
    }

    @Test
    void textsThatLookAlikeStayApartThroughARestartAndShowEverywhere() throws IOException {
        List<String> texts = List.of(
                "Aa",
                "BB",
                "aa",
                "Aa ",
                "Aa\0",
                "\u00e9",
                "e\u0301",
                "01",
                "+1",
                "1.0",
                "?",
                "😀",
                "\"\\\n\033[2J",
                "<b>#",
                "x".repeat(255),
                "x".repeat(254) + "y");
        for (String text : texts) {
            assertThat(admit(text, "thin").has("repeat")).as(text).isFalse();
        }
        stop();
        start();

        assertThat(send("calls?owner=p", "").body.findValuesAsText("id")).containsExactlyInAnyOrderElementsOf(texts);
        assertThat(admit("Aa", "thin").get("repeat").asBoolean()).isTrue();
        List<String> listed = ctl(server, "--owner p calls")
                .out()
                .lines()
                .skip(1)
                .map(line -> line.replaceFirst(" +west thin$", ""))
                .toList();
        assertThat(String.join("", listed)).matches("[^\\p{C}]*");
        for (String id : listed) {
            assertThat(Run.of("ctl", "--port", server.address().getPort(), "release", id, "owner=p")
                            .out())
                    .as(id)
                    .startsWith("released");
        }
        stop();
        start();

        assertThat(send("notices?owner=p", "").body.findValuesAsText("call"))
                .containsExactlyInAnyOrderElementsOf(texts);
        assertThat(Run.of("journal", folder.resolve("data"), "--id", "BB")
                        .out()
                        .lines()
                        .map(line -> line.split(" ", 2)[1]))
                .satisfiesExactly(
                        first -> assertThat(first).isEqualTo("admitted p \"BB\" west thin"),
                        last -> assertThat(last).startsWith("released-by-operator p \"BB\""));
    }

    @Test
    void clientsAtOnceGetExactlyTheRoomThatThereIs() throws Exception {
        ExecutorService clients = Executors.newFixedThreadPool(16);
        List<Callable<JsonNode>> admits = IntStream.range(0, 200)
                .<Callable<JsonNode>>mapToObj(call -> () -> admit("call-" + call, "voice"))
                .toList();
        List<String> results = new ArrayList<>();
        for (Future<JsonNode> reply : clients.invokeAll(admits)) {
            assertThat(reply.get().get("id").asText()).isEqualTo("call-" + results.size());
            results.add(reply.get().get("result").asText());
        }
        clients.shutdown();

        assertThat(results)
                .containsOnly("admitted", "refused")
                .filteredOn("admitted"::equals)
                .hasSize(2);
    }

    @Test
    void aResyncElsewhereFencesOffNoLaterRequest() throws IOException {
        admit("first", "voice");
        try (HeadroomClient other = HeadroomClient.connect(server.address(), "p")) {
            assertThat(other.resync(Map.of()).released()).isOne();
        }

        assertThat(admit("second", "voice").get("result").asText()).isEqualTo("admitted");
    }

    @Test
    void aSmallHeapShortensNoticesAndRefusesAListingThatCouldFillIt() throws IOException {
        CloseHelper.closeAll(http, api);
        api = new JsonApi(server, new HeapLimits(100_000));
        http = server.serveHttp(0, api);
        for (int round = 0; round < 2; round++) {
            for (int call = 0; call < 60; call++) {
                admit("call-" + call, "thin");
            }
            assertThat(send("calls", "").body.get("message").asText()).contains("60 calls", "-Xmx");
            send("release-all", json("{of:'p'}"));
        }

        assertThat(send("notices?owner=p", "").body.get("notices")).hasSize(100);
        assertThat(send("notices/clear", json("{owner:'p'}"))
                        .body
                        .get("cleared")
                        .asInt())
                .isEqualTo(100);
        assertThat(send("notices?owner=p", "").body.at("/notices/0/number").asInt())
                .isEqualTo(101);
    }

    @Test
    void aResyncThatALaterOneFencesOffIsNotRepeated() throws IOException {
        try (ClientPool pool = new ClientPool(server.localAddress(), 4);
                HeadroomClient later = HeadroomClient.connect(server.address(), "p")) {
            pool.use("p", HeadroomClient::status);

            assertThatThrownBy(() -> pool.useAlone("p", client -> {
                        later.resync(Map.of(1L, CallSpec.of(List.of("west"), "thin")));
                        return client.resync(Map.of());
                    }))
                    .hasMessageContaining("has resynced");
            assertThat(later.calls()).hasSize(1);
        }
    }

    @Test
    void aCertificateGivesTheOwnerAndItsRole() throws IOException {
        assertThat(certified("p", "admit", "{call:'a',links:['west'],class:'thin'}"))
                .isEqualTo(200);
        assertThat(send("calls?all=true", "").body.findValuesAsText("owner")).containsExactly("p");
        assertThat(certified("p", "drain", "{link:'west'}")).isEqualTo(403);
        assertThat(certified("ctl", "drain", "{link:'west'}")).isEqualTo(200);
        assertThatThrownBy(() -> certified("p", "drain", "{owner:'ctl',link:'west'}"))
                .hasMessageContaining("the certificate is that of \"p\"");
        assertThatThrownBy(() -> certified("", "renew", "{}")).hasMessageContaining("cannot name an owner");
    }

    private int certified(String name, String command, String body) {
        return api.answer(new Request(
                        "POST",
                        path(command),
                        Map.of(),
                        new ByteArrayInputStream(json(body).getBytes(UTF_8)),
                        name))
                .status();
    }

    private JsonNode admit(String call, String trafficClass) throws IOException {
        return send(
                        "admit",
                        JSON.writeValueAsString(
                                Map.of("owner", "p", "call", call, "links", List.of("west"), "class", trafficClass)))
                .body;
    }

    /** A GET if the body is empty. */
    private Reply send(String command, String body) throws IOException {
        HttpURLConnection exchange = (HttpURLConnection)
                URI.create("http://127.0.0.1:" + http.address().getPort() + "/v1/" + command)
                        .toURL()
                        .openConnection();
        if (!body.isEmpty()) {
            exchange.setDoOutput(true);
            exchange.setRequestProperty("Content-Type", "application/json; charset=utf-8");
            exchange.getOutputStream().write(body.getBytes(UTF_8));
        }
        int status = exchange.getResponseCode();
        Reply reply =
                new Reply(status, JSON.readTree(status == 200 ? exchange.getInputStream() : exchange.getErrorStream()));
        if (status != 404) {
            OpenApi.checkReply(path(command), status, reply.body);
        }
        return reply;
    }

    private ControllerServer controller(String name) throws IOException {
        return ControllerServer.start(TableFile.read(built.resolve("tables")), folder.resolve(name), 0, 100);
    }

    private static Run ctl(ControllerServer to, String line) {
        return Run.of((Object[]) ("ctl --port " + to.address().getPort() + " " + line).split(" ", -1));
    }

    private static String path(String command) {
        return "/v1/" + command.split("\\?", 2)[0];
    }

    private static String json(String brief) {
        return brief.replaceAll("(\\w+):", "'$1':").replace('\'', '"');
    }

    /** What is left of a hold or a grace depends on the moment. */
    private static String timeless(JsonNode reply) {
        return reply.toString().replaceAll("(hold_ms|grace_ms)\":3[56]\\d{5}", "$1 of about an hour");
    }

    private static List<String[]> rows(String table) {
        return table.lines().map(line -> line.split(" *\\| *", -1)).toList();
    }
}

package dev.headroom.cli.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.cli.Run;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.metrics.MetricsSource;
import dev.headroom.controller.node.ControllerServer;
import dev.headroom.controller.node.Tuning;
import dev.headroom.controller.service.TableSet;
import dev.headroom.controller.transport.Access;
import dev.headroom.controller.transport.http.HttpServer;
import dev.headroom.controller.transport.http.Request;
import dev.headroom.controller.transport.http.Response;
import dev.headroom.controller.transport.http.Site;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.ClusterStatus;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(180)
class LivePageTest {
    private static final int DESKTOP = 1200;
    private static final int PHONE = 360;
    private static final String WIDEST = "W".repeat(Limits.MAX_NAME_BYTES);
    private static final String FIRST_ROW = "#rows tr";

    private static Browser browser;

    /** Its link takes 120 calls of either class. */
    private static Tables model;

    @TempDir
    Path data;

    private ControllerServer server;
    private JsonApi site;
    private HttpServer http;
    private HeadroomClient client;

    @BeforeAll
    static void startBrowser(@TempDir Path folder) throws Exception {
        browser = new Browser(folder);
        Path config = Files.writeString(folder.resolve("switch.yaml"), """
                classes:
                  voice: {model: constant, peak: 64 kbit/s}
                  %s: {model: constant, peak: 64 kbit/s}
                links:
                  any: {capacity: 7.68 Mbit/s, buffer: 10 ms, clr: 1e-4, method: peak}
                """.formatted(WIDEST));
        Path tables = folder.resolve("switch.tables");
        assertThat(Run.of("precompute", config, "-o", tables).status()).isZero();
        model = TableFile.read(tables);
    }

    @AfterAll
    static void stopBrowser() {
        CloseHelper.close(browser);
    }

    @AfterEach
    void stop() throws Exception {
        try {
            assertThat(browser.errors()).isEmpty();
            browser.open("about:blank", DESKTOP);
        } finally {
            CloseHelper.closeAll(client, http, site, server);
        }
    }

    private void serve(String operator, List<String> links) throws IOException {
        Tables tables = new Tables(
                model.classes(),
                links.stream().map(name -> new Tables.LinkEntry(name, 0)).toList(),
                model.tables());
        Access access = new Access(
                new InetSocketAddress("127.0.0.1", 0), null, null, null, Set.of(operator), 32, Access.DEFAULT_PATIENCE);
        server = ControllerServer.start(TableSet.of(tables), Storage.in(data), access, Tuning.plain(1000));
        site = new JsonApi(server);
        http = server.serveHttp(0, site);
        client = HeadroomClient.connect(server.address(), operator);
    }

    private String url() {
        return "http://127.0.0.1:" + http.address().getPort() + "/";
    }

    private void admit(int calls, String link) throws IOException {
        for (int call = 0; call < calls; call++) {
            client.admit(CallId.of(call + "@" + link), CallSpec.of(List.of(link), "voice"));
        }
    }

    private static void assertFitsTheScreen() throws Exception {
        assertThat(browser.eval("$$('html, dialog').map(e => e.scrollWidth - e.clientWidth)"))
                .isEqualTo("0,0");
    }

    @Test
    void showsEarlierRefusalsAndFollowsTheLinks() throws Exception {
        serve("noc", List.of("east", "west"));
        admit(123, "west");
        browser.open(url(), DESKTOP);

        browser.awaitText(FIRST_ROW, "west 100.0% of 7.68 Mbit/s 120 voice 0", "3 no-cell-rate (37)", "full");
        assertThat(browser.text("#causes")).isEqualTo("3 no-cell-rate (cause 37)");

        admit(30, "east");
        client.operator().setCapacity("east", 960_000);
        client.operator().drain("east", true);
        for (int report = 0; report < 3; report++) {
            client.operator().reportLoad("east", 2_420_000);
        }
        browser.awaitText(
                FIRST_ROW,
                "east 200.0% of 960 kbit/s 30",
                "over its limit",
                "reduced by 6.72 Mbit/s",
                "background 500 kbit/s",
                "draining");
        assertThat(browser.text("#calls")).isEqualTo("150");

        browser.type(".name", Browser.ENTER);
        browser.type("#list-calls", Browser.ENTER);
        browser.awaitText("#details", "Measured 2.42 Mbit/s", "voice 30 0", "Only an operator may list");
    }

    @Test
    void saysWhenTheControllerIsStalledOrUnreachableAndRecovers() throws Exception {
        serve("ctl", List.of("east"));
        admit(7, "east");
        browser.open(url(), DESKTOP);
        browser.awaitText("#freshness", "Live");

        CompletableFuture<Void> stall = new CompletableFuture<>();
        server.metrics().decisionThread().accept(service -> stall.join());
        try {
            browser.awaitText("#alerts", "The controller has stalled", "figures are from");
            assertThat(browser.text(FIRST_ROW)).contains("voice 113");
        } finally {
            stall.complete(null);
        }

        int port = http.address().getPort();
        http.close();
        browser.awaitText("#alerts", "The controller is unreachable");
        admit(8, "east");
        http = server.serveHttp(port, site);
        browser.awaitText(FIRST_ROW, "voice 112");
        assertThat(browser.text("header")).contains("Live").doesNotContain("controller");
    }

    @Test
    void showsTheMembersAndSaysWhenThisOneHasNoMajority() throws Exception {
        serve("ctl", List.of("east"));
        ClusterStatus cluster = new ClusterStatus(
                1,
                OptionalInt.empty(),
                List.of(
                        new ClusterStatus.Member(ClusterStatus.Role.UNREACHABLE, 0),
                        new ClusterStatus.Member(ClusterStatus.Role.CANDIDATE, 12_500),
                        new ClusterStatus.Member(ClusterStatus.Role.UNREACHABLE, 0)));
        MetricsSource alone = server.metrics();
        try (LivePage page = new LivePage(new MetricsSource(
                alone.decisionThread(), alone.counters(), alone.connections(), data, () -> Optional.of(cluster)))) {
            http.close();
            http = server.serveHttp(0, new Site() {
                @Override
                public Response answer(Request request) {
                    return page.answer(request);
                }

                @Override
                public Response refusal(int status, String message) {
                    return site.refusal(status, message);
                }
            });
            browser.open(url(), PHONE);

            browser.awaitText("#alerts", "not with a majority");
            assertThat(browser.text("#members"))
                    .isEqualTo(
                            "Member 0 ■ unreachable Member 1 (this one) ▲ candidate lag 12.5 kB Member 2 ■ unreachable");
            assertThat(browser.text(FIRST_ROW)).contains("voice 120");
            assertFitsTheScreen();
        }
    }

    @Test
    void allViewersShareOneViewASecond() throws IOException {
        serve("ctl", List.of("east"));
        Request request = new Request("GET", "/page/view", Map.of(), InputStream.nullInputStream(), null);
        long start = System.nanoTime();

        long views = IntStream.range(0, 200)
                .parallel()
                .mapToObj(viewer -> site.answer(request).body())
                .distinct()
                .count();

        assertThat(views).isBetween(1L, 1 + TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start));
    }

    @Test
    void namesAndIdsStayTextAndFitAPhone() throws Exception {
        String markup = "<img/src/onerror>&amp;\"'#?%41+";
        serve("ctl", List.of(markup, WIDEST, "__proto__", "קו-1"));
        admit(101, markup);
        try (HeadroomClient other = HeadroomClient.connect(server.address(), "<b>" + WIDEST.substring(3))) {
            for (String id : List.of(
                    "18446744073709551615",
                    "9007199254740993",
                    "</td><script>alert(1)</script>",
                    "a\":12345678901234567,\\",
                    "b\u202Eevil\0",
                    "W".repeat(255))) {
                other.admit(CallId.of(id), CallSpec.of(List.of(markup), WIDEST));
            }
        }
        browser.open(url(), PHONE);
        browser.awaitText("#rows", markup, WIDEST, "__proto__", "קו-1");
        assertFitsTheScreen();

        browser.type("#filter", "onerror");
        browser.type(".name", Browser.ENTER);
        browser.type("#list-calls", Browser.ENTER);
        browser.awaitText("#call-note", "107 calls", "the first 100 are shown");

        assertThat(browser.eval("$$('#call-list tbody tr').length")).isEqualTo("100");
        assertThat(browser.text("#call-list"))
                .contains(
                        "<b>WWW",
                        " 18446744073709551615 ",
                        " 9007199254740993 ",
                        " </td><script>alert(1)</script> ",
                        " a\":12345678901234567,\\ ",
                        " b\\u{202e}evil\\u{0} ");
        assertThat(browser.eval("$$('bdi *, img, body script').length")).isEqualTo("0");
        assertFitsTheScreen();
        browser.type("#call-filter", "100@");
        browser.awaitText("#call-list", "ctl 100@" + markup + " voice");
        browser.type("#list-calls", Browser.ESCAPE);
        assertThat(browser.text(":focus")).isEqualTo(markup);

        URLConnection page = URI.create(url()).toURL().openConnection();
        assertThat(page.getHeaderField("Content-Security-Policy"))
                .contains("default-src 'none'", "frame-ancestors 'none'")
                .doesNotContain("unsafe");
    }

    @Test
    void theMostLinksComeAPageAtATimeAndKeepTheViewersPlace() throws Exception {
        serve(
                "ctl",
                IntStream.range(0, Limits.MAX_LINKS)
                        .mapToObj(link -> "site-" + link)
                        .toList());
        browser.open(url(), DESKTOP);
        browser.awaitText("#range", "1–50 of 4,096");
        assertThat(browser.eval("$$('#rows tr').length")).isEqualTo("50");

        // The link with the focus is the last on the page, and is about to be pushed off it.
        browser.eval("$$('.name')[49].focus()");
        String scrolled = browser.eval("scrollY");
        client.operator().drain("site-4095", true);
        browser.awaitText(FIRST_ROW, "site-4095", "draining");
        assertThat(browser.text(":focus")).isEqualTo("site-49");
        assertThat(browser.eval("scrollY")).isEqualTo(scrolled).isNotEqualTo("0");

        browser.type("#next", Browser.ENTER);
        assertThat(browser.text(FIRST_ROW)).startsWith("site-49 ");
        browser.type("#filter", "SITE-409");
        assertThat(browser.text("#link-count")).isEqualTo("1 of 4,096 in trouble; 7 chosen");
    }

    @Test
    void aHiddenPageAsksNothingAndIsStaleUntilItHasAskedAgain() throws Exception {
        serve("ctl", List.of("east"));
        browser.open(url(), DESKTOP);
        browser.awaitText("#freshness", "Live");
        browser.eval("(window.asked = 0, window.real = fetch, window.fetch = (...all) => (asked++, real(...all)))");
        String hide = "(Object.defineProperty(document, 'hidden', {value: %s, configurable: true}),"
                + " document.dispatchEvent(new Event('visibilitychange')), %s)";

        String asked = browser.eval(hide.formatted(true, "asked"));
        Thread.sleep(1200);
        assertThat(browser.eval("asked")).isEqualTo(asked);

        String anHourLater = "(now => Date.now = () => now() + 3_600_000)(Date.now), ";
        assertThat(browser.eval("(" + anHourLater + hide.formatted(false, "$('#freshness').innerText") + ")"))
                .contains("Stale");
        browser.awaitText("#freshness", "Live");
    }
}

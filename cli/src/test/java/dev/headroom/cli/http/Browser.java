package dev.headroom.cli.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Headless Chromium, driven through chromedriver's WebDriver protocol. It can reach only 127.0.0.1. */
final class Browser implements AutoCloseable {
    static final String ENTER = "\uE007";
    static final String ESCAPE = "\uE00C";

    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final Pattern STARTED = Pattern.compile("started successfully on port (\\d+)");

    private static final List<String> OPTIONS = List.of(
            "--headless",
            // The sandbox does not start for root, as in a container.
            "--no-sandbox",
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--remote-debugging-pipe",
            "--disable-background-networking",
            "--disable-component-update",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final Process driver;
    private String address = "";

    /** Skips the test, with a notice, where there is no chromedriver. */
    Browser(Path folder) throws Exception {
        boolean installed = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .anyMatch(place -> Files.isExecutable(Path.of(place, "chromedriver")));
        if (!installed) {
            System.err.println("NOTICE: a test is skipped, since chromium-driver is not installed");
        }
        assumeTrue(installed, "chromium-driver is not installed");
        Path log = folder.resolve("chromedriver.log");
        driver = new ProcessBuilder("chromedriver", "--port=0")
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            address = "http://127.0.0.1:" + awaitPort(log) + "/session";
            Map<String, ?> wanted = Map.of("goog:chromeOptions", Map.of("args", OPTIONS));
            address += "/"
                    + post("", Map.of("capabilities", Map.of("alwaysMatch", wanted)))
                            .get("sessionId")
                            .asText();
        } catch (Exception | AssertionError e) {
            kill();
            throw e;
        }
    }

    void open(String url, int width) throws Exception {
        Map<String, ?> screen = Map.of("width", width, "height", 700, "deviceScaleFactor", 1, "mobile", false);
        post("/goog/cdp/execute", Map.of("cmd", "Emulation.setDeviceMetricsOverride", "params", screen));
        post("/url", Map.of("url", url));
    }

    /** The value of a JavaScript expression, as text. In it, {@code $} finds the first element, and {@code $$} all. */
    String eval(String expression) throws Exception {
        String script = "const $ = s => document.querySelector(s), $$ = s => [...document.querySelectorAll(s)];"
                + " return String(" + expression + ")";
        return post("/execute/sync", Map.of("script", script, "args", List.of()))
                .asText();
    }

    /** What a viewer can see in an element, with one space between words. */
    String text(String selector) throws Exception {
        return eval("(e => e?.checkVisibility() ? e.innerText : '')($('" + selector + "'))")
                .replaceAll("[\\h\\v]+", " ")
                .strip();
    }

    void awaitText(String selector, String... parts) throws Exception {
        long start = System.nanoTime();
        while (!Stream.of(parts).allMatch(text(selector)::contains) && System.nanoTime() - start < PATIENCE.toNanos()) {
            Thread.sleep(50);
        }
        assertThat(text(selector)).contains(parts);
    }

    /** Gives an element the focus, and presses keys. */
    void type(String selector, String keys) throws Exception {
        JsonNode element = post("/element", Map.of("using", "css selector", "value", selector));
        post("/element/" + element.elements().next().asText() + "/value", Map.of("text", keys));
    }

    /** The errors on the console since the last call, such as exceptions and what the security policy has blocked. */
    List<String> errors() throws Exception {
        return post("/se/log", Map.of("type", "browser")).findParents("level").stream()
                .filter(entry -> entry.get("level").asText().equals("SEVERE"))
                .filter(entry -> !entry.get("source").asText().equals("network"))
                .map(entry -> entry.get("message").asText())
                .toList();
    }

    @Override
    public void close() throws IOException, InterruptedException {
        try {
            send(HttpRequest.newBuilder(URI.create(address)).DELETE());
        } finally {
            kill();
        }
    }

    private void kill() {
        driver.descendants().forEach(ProcessHandle::destroyForcibly);
        driver.destroyForcibly();
    }

    private String awaitPort(Path log) throws Exception {
        while (true) {
            Matcher started = STARTED.matcher(Files.readString(log));
            if (started.find()) {
                return started.group(1);
            }
            assertThat(driver.isAlive()).as(Files.readString(log)).isTrue();
            Thread.sleep(20);
        }
    }

    private JsonNode post(String path, Map<String, ?> body) throws IOException, InterruptedException {
        return send(HttpRequest.newBuilder(URI.create(address + path))
                .POST(HttpRequest.BodyPublishers.ofString(JSON.writeValueAsString(body))));
    }

    private JsonNode send(HttpRequest.Builder request) throws IOException, InterruptedException {
        HttpResponse<String> reply = http.send(request.timeout(PATIENCE).build(), HttpResponse.BodyHandlers.ofString());
        assertThat(reply.statusCode()).as(reply.body()).isEqualTo(200);
        return JSON.readTree(reply.body()).get("value");
    }
}

package dev.headroom.cli.http;

import dev.headroom.controller.metrics.LiveView;
import dev.headroom.controller.metrics.MetricsSource;
import dev.headroom.controller.transport.http.Request;
import dev.headroom.controller.transport.http.Response;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The live page: its files, and the view of the controller that they poll. All under /page/ is private to it. */
final class LivePage implements Closeable {
    private static final String VIEW = "/page/view";

    private static final List<String> FILES = List.of(
            "icon.svg",
            "page.css",
            "page.js",
            "calls.js",
            "details.js",
            "link.js",
            "parts.js",
            "summary.js",
            "table.js",
            "text.js");

    private static final Map<String, String> TYPES = Map.of(
            "html", "text/html; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "js", "text/javascript; charset=utf-8",
            "svg", "image/svg+xml");

    private static final Map<String, String> HEADERS = Map.of(
            "content-security-policy",
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none';"
                    + " form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'",
            "cross-origin-resource-policy",
            "same-origin");

    private final Map<String, Response> files = new HashMap<>();
    private final Set<String> paths;
    private final LiveView controller;
    private @Nullable PageView view;

    LivePage(MetricsSource source) {
        files.put("/", load("index.html"));
        FILES.forEach(file -> files.put("/page/" + file, load(file)));
        paths = Stream.concat(files.keySet().stream(), Stream.of(VIEW)).collect(Collectors.toUnmodifiableSet());
        controller = new LiveView(source);
    }

    Set<String> paths() {
        return paths;
    }

    /** For a GET of one of the {@link #paths}. */
    Response answer(Request request) {
        return request.path().equals(VIEW)
                ? new Response(200, "application/json", view().gzippedJson(), HEADERS).with("content-encoding", "gzip")
                : Objects.requireNonNull(files.get(request.path()));
    }

    @Override
    public void close() {
        controller.close();
    }

    /** All viewers share one, and wait for the first of them to make it. */
    private synchronized PageView view() {
        if (view == null || view.hasExpired()) {
            view = new PageView(controller);
        }
        return view;
    }

    private static Response load(String file) {
        try (InputStream in = Objects.requireNonNull(LivePage.class.getResourceAsStream("page/" + file), file)) {
            String type = Objects.requireNonNull(TYPES.get(file.substring(file.indexOf('.') + 1)));
            return new Response(200, type, in.readAllBytes(), HEADERS);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

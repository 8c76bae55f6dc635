package dev.headroom.controller.metrics;

import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.transport.Access;
import dev.headroom.controller.transport.http.HttpAccess;
import dev.headroom.controller.transport.http.HttpServer;
import dev.headroom.controller.transport.http.Request;
import dev.headroom.controller.transport.http.Response;
import dev.headroom.controller.transport.http.Site;
import dev.headroom.protocol.client.ClusterStatus;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Answers /metrics and /ready over HTTP, one request a connection. Until it has a controller to watch, it is not ready. */
public final class MetricsServer implements Site, Closeable {
    static final int MOST_CONNECTIONS = 32;

    /** Keeps a scraper in a loop from taking a core. */
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private static final String PLAIN_TEXT = "text/plain; charset=utf-8";

    private record Source(MetricsSource controller, MetricsPage page) {}

    private final OperatorLog log = new OperatorLog(System.err::println);
    private final HttpServer server;
    private volatile @Nullable Source source;

    private long scrapedAt = System.nanoTime() - PAUSE_NANOS;

    public MetricsServer(InetSocketAddress wanted) throws IOException {
        server = new HttpServer(
                "metrics",
                new HttpAccess(wanted, MOST_CONNECTIONS, Access.DEFAULT_PATIENCE, () -> null, false),
                this,
                log);
    }

    public InetSocketAddress address() {
        return server.address();
    }

    public void watch(MetricsSource controller) {
        source = new Source(controller, new MetricsPage(controller));
    }

    @Override
    public void close() {
        server.close();
        log.close();
    }

    @Override
    public Response answer(Request request) {
        if (!request.method().equals("GET")) {
            return text(405, "use GET").with("allow", "GET, HEAD");
        }
        return switch (request.path()) {
            case "/metrics" -> scrape();
            case "/ready" -> readiness();
            default -> text(404, "the pages are /metrics and /ready");
        };
    }

    @Override
    public Response refusal(int status, String message) {
        return text(status, message);
    }

    private Response readiness() {
        Source from = source;
        if (from == null || from.controller.isStalled()) {
            return text(503, from == null ? "starting" : "the decision thread has stalled or stopped");
        }
        return from.controller
                .cluster()
                .get()
                .map(ClusterStatus::role)
                .filter(role -> !role.isReady())
                .map(role ->
                        text(503, "this member is not with a majority of its cluster; its role is " + role.label()))
                .orElseGet(() -> text(200, "ready"));
    }

    private synchronized Response scrape() {
        Source from = source;
        if (from == null) {
            return readiness();
        }
        LockSupport.parkNanos(scrapedAt + PAUSE_NANOS - System.nanoTime());
        try {
            return new Response(200, PrometheusTextFormatWriter.CONTENT_TYPE, from.page.render()).last();
        } catch (IOException | UncheckedIOException e) {
            return text(503, String.valueOf(e.getMessage()));
        } finally {
            scrapedAt = System.nanoTime();
        }
    }

    private static Response text(int status, String line) {
        return new Response(status, PLAIN_TEXT, (line + "\n").getBytes(StandardCharsets.UTF_8)).last();
    }
}

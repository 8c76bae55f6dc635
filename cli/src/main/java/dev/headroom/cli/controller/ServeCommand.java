package dev.headroom.cli.controller;

import dev.headroom.cli.console.Addresses;
import dev.headroom.cli.console.Arguments;
import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TlsOptions;
import dev.headroom.cli.http.JsonApi;
import dev.headroom.controller.cluster.Membership;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.metrics.MetricsServer;
import dev.headroom.controller.node.ControllerServer;
import dev.headroom.controller.node.TableStore;
import dev.headroom.controller.node.Tuning;
import dev.headroom.controller.transport.Access;
import dev.headroom.controller.transport.http.HttpServer;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.wire.Frames;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "serve",
        description = "Run the controller. SIGHUP reloads its table file and its certificates.",
        footer = "%nExample: headroom serve switch.tables --port 7931 --data state")
public final class ServeCommand implements Callable<Integer> {
    private static final int MOST_CONNECTIONS = 16_384;

    @Parameters(paramLabel = "TABLES", description = "A file made by precompute.")
    private Path tables;

    @Option(names = "--port", paramLabel = "PORT", description = "0 takes any free port.")
    private int port = Frames.DEFAULT_PORT;

    @Option(names = "--host", paramLabel = "ADDRESS", description = "Any but a loopback address needs TLS.")
    private String host = Addresses.LOOPBACK;

    @Option(
            names = "--socket",
            paramLabel = "PATH",
            description = "Listen on this Unix socket too. Through it, clients get shared memory as shm:PATH.")
    private @Nullable String socket;

    @Option(
            names = "--http-port",
            paramLabel = "PORT",
            description = "Serve the JSON API and the live page, with the same --host and TLS.")
    private @Nullable Integer httpPort;

    @Option(names = "--metrics-port", paramLabel = "PORT", description = "Serve /metrics for Prometheus, and /ready.")
    private @Nullable Integer metricsPort;

    @Option(
            names = "--metrics-host",
            paramLabel = "ADDRESS",
            description = "Whoever can reach it can read the metrics.")
    private String metricsHost = Addresses.LOOPBACK;

    @Mixin
    private TlsOptions tls;

    @Option(
            names = "--tls-crl",
            paramLabel = "FILE",
            description = "The client certificates that are revoked, in PEM or DER.")
    private @Nullable Path revocationList;

    @Option(
            names = "--operators",
            split = ",",
            paramLabel = "OWNER",
            description = "The owners that have the operator role.")
    private List<String> operators = List.of(Access.DEFAULT_OPERATOR);

    @Option(names = "--max-connections", paramLabel = "N", description = "More are turned away.")
    private int maxConnections = Access.DEFAULT_MAX_CONNECTIONS;

    @Option(names = "--max-calls", paramLabel = "N", description = "The size of the call table.")
    private int maxCalls = Engine.DEFAULT_MAX_CALLS;

    @Option(names = "--data", required = true, paramLabel = "DIR", description = "Where the journal is kept.")
    private Path data;

    @Mixin
    private ServerOptions serving;

    @Mixin
    private ClusterOptions cluster;

    @Option(names = "--history", paramLabel = "SIZE", description = "How much older journal to keep.")
    private String history = (Storage.DEFAULT_HISTORY_BYTES >> 20) + "MiB";

    @Option(names = "--salvage", description = "Start from a damaged journal, losing the changes that are damaged.")
    private boolean salvage;

    @Option(names = "--no-warm-up", description = "Listen sooner, and answer the first requests slowly.")
    private boolean cold;

    @Mixin
    private Output output;

    @Override
    public Integer call() throws IOException {
        Access access = new Access(
                Addresses.resolve(host, Arguments.port("--port", port, 0)),
                socket == null ? null : Addresses.listeningSocket("--socket", socket),
                tls.files(),
                revocationList,
                Set.copyOf(operators),
                Arguments.within("--max-connections", maxConnections, 1, MOST_CONNECTIONS),
                Access.DEFAULT_PATIENCE);
        Storage storage = new Storage(
                data,
                serving.sync(),
                serving.segmentBytes(),
                Arguments.bytes("--history", history, 0, 1L << 40),
                salvage);
        Tuning tuning =
                new Tuning(Arguments.within("--max-calls", maxCalls, 1, Limits.MAX_CALLS), !cold, serving.busyPoll());
        Membership membership = cluster.membership();
        if (httpPort != null) {
            Arguments.port("--http-port", httpPort, 0);
        }
        // One that comes during the start is acted on after it.
        CompletableFuture<ControllerServer> started = new CompletableFuture<>();
        if (!HangUpSignal.handle(() -> started.join().reload())) {
            output.progress().warn("SIGHUP cannot be caught here, as under nohup, so it will reload nothing");
        }
        // A stop that was asked for is a success, but the JVM would report the signal.
        Thread onSignal = new Thread(() -> {
            Runtime.getRuntime().halt(started.isDone() ? stop(started.join()) : ExitStatus.DONE);
        });
        Runtime.getRuntime().addShutdownHook(onSignal);
        try (MetricsServer metrics = openMetrics();
                ControllerServer server = membership == null
                        ? ControllerServer.start(TableStore.read(tables), storage, access, tuning)
                        : ControllerServer.join(membership, TableStore.read(tables), storage, access, tuning);
                JsonApi api = httpPort == null ? null : new JsonApi(server);
                HttpServer http = api == null ? null : server.serveHttp(Objects.requireNonNull(httpPort), api)) {
            started.complete(server);
            if (metrics != null) {
                metrics.watch(server.metrics());
            }
            announce(server, metrics == null ? null : metrics.address(), http == null ? null : http.address());
            server.awaitStop();
        } catch (IOException | RuntimeException | Error e) {
            try {
                Runtime.getRuntime().removeShutdownHook(onSignal);
            } catch (IllegalStateException stopping) {
                // A signal has come, so its hook reports the failure.
                return ExitStatus.FAILED;
            }
            throw e;
        }
        return ExitStatus.DONE;
    }

    private int stop(ControllerServer server) {
        try {
            server.close();
            server.awaitStop();
            return ExitStatus.DONE;
        } catch (IOException e) {
            output.progress().warn(String.valueOf(e.getMessage()));
            return ExitStatus.FAILED;
        }
    }

    private @Nullable MetricsServer openMetrics() throws IOException {
        return metricsPort == null
                ? null
                : new MetricsServer(Addresses.resolve(metricsHost, Arguments.port("--metrics-port", metricsPort, 0)));
    }

    private void announce(
            ControllerServer server, @Nullable InetSocketAddress metrics, @Nullable InetSocketAddress http) {
        server.warnings().forEach(output.progress()::warn);
        InetSocketAddress address = server.address();
        output.print(
                Output.object(
                        "result",
                        "listening",
                        "host",
                        address.getAddress().getHostAddress(),
                        "port",
                        address.getPort(),
                        "metrics_port",
                        metrics == null ? null : metrics.getPort(),
                        "http_port",
                        http == null ? null : http.getPort(),
                        "calls",
                        server.recoveredCalls()),
                () -> "listening on " + place(address)
                        + (http == null
                                ? ""
                                : "\nhttp at " + (tls.files() == null ? "http://" : "https://") + place(http) + "/")
                        + (metrics == null ? "" : "\nmetrics at http://" + place(metrics) + "/metrics"));
    }

    private static String place(InetSocketAddress address) {
        String host = address.getAddress().getHostAddress();
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort();
    }
}

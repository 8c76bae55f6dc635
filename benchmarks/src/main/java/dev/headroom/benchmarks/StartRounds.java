package dev.headroom.benchmarks;

import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.node.ControllerServer;
import dev.headroom.harness.ScratchFolder;
import dev.headroom.harness.bench.LinkKind;
import dev.headroom.harness.bench.Pace;
import dev.headroom.harness.bench.Round;
import dev.headroom.harness.bench.Spread;
import dev.headroom.harness.bench.Target;
import dev.headroom.harness.bench.Timings;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.client.AnswerHandler;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Starts {@code headroom serve} in a small heap, on a journal that nearly fills its call table. */
final class StartRounds {
    private static final int ROUNDS = 9;
    private static final int FIRST_REQUESTS = 1000;
    private static final int CHURNING_CALLS = 500;
    private static final int STEADY_REQUESTS = 60_000;

    private record Start(double readySeconds, double firstMicros, double steadyMicros) {}

    private StartRounds() {}

    static void run(Path launcher) throws IOException {
        try (ScratchFolder scratch = new ScratchFolder()) {
            Path file = scratch.path().resolve("tables");
            Path data = scratch.path().resolve("data");
            Tables tables =
                    Precompute.build(LinkKind.MIXED.configuration(16, 2 * Engine.DEFAULT_MAX_CALLS), Progress.SILENT);
            TableFile.write(tables, file);
            fill(tables, data);
            ProcessBuilder serve = new ProcessBuilder(
                            launcher.toString(), "serve", file.toString(), "--port", "0", "--data", data.toString())
                    .redirectError(ProcessBuilder.Redirect.INHERIT);
            serve.environment().merge("JAVA_OPTS", "-Xmx64m", (given, heap) -> given + " " + heap);
            // The first start warms up this client.
            start(serve);
            List<Start> starts = new ArrayList<>();
            while (starts.size() < ROUNDS) {
                starts.add(start(serve));
            }
            Peers.print("ready in a 64 MB heap, s", Spread.of(starts.stream().mapToDouble(Start::readySeconds)));
            Peers.print(
                    "p99 of the first 1,000 requests, µs",
                    Spread.of(starts.stream().mapToDouble(Start::firstMicros)));
            Peers.print(
                    "  times the steady p99",
                    Spread.of(starts.stream().mapToDouble(start -> start.firstMicros / start.steadyMicros)));
        }
    }

    private static void fill(Tables tables, Path data) throws IOException {
        List<CallPath> paths =
                LinkKind.MIXED.paths(IntStream.range(0, tables.links().size()));
        int calls = Engine.DEFAULT_MAX_CALLS - CHURNING_CALLS;
        AnswerHandler check = (requestId, outcome, link) -> {
            if (outcome.isRefusal()) {
                throw new IllegalStateException("the links are too small for " + calls + " calls");
            }
        };
        try (ControllerServer server = ControllerServer.start(tables, data, 0, Engine.DEFAULT_MAX_CALLS);
                PipelinedClient client = PipelinedClient.connect(Endpoint.of(server.address(), "resident"))) {
            for (int call = 0; call < calls; call++) {
                while (client.admit(call, paths.get(call % paths.size())) == PipelinedClient.BACK_PRESSURED) {
                    client.await(check);
                }
            }
            while (client.inFlight() > 0) {
                client.await(check);
            }
        }
    }

    private static Start start(ProcessBuilder serve) throws IOException {
        long launched = System.nanoTime();
        Process process = serve.start();
        try {
            String line = Objects.requireNonNull(
                    process.inputReader(StandardCharsets.UTF_8).readLine(), "serve did not start");
            double readySeconds = (double) (System.nanoTime() - launched) / 1e9;
            int port = Integer.parseInt(line.substring(line.lastIndexOf(':') + 1));
            try (Target target =
                    Target.at(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 1, CHURNING_CALLS)) {
                Round first = Round.run(target.clients(), Pace.closed(1), FIRST_REQUESTS);
                Timings.warmUp(target.clients(), Pace.closed(1), STEADY_REQUESTS);
                Round steady = Round.run(target.clients(), Pace.closed(1), STEADY_REQUESTS / 2);
                ToDoubleFunction<Round> p99 = Timings.percentile(99);
                return new Start(readySeconds, p99.applyAsDouble(first), p99.applyAsDouble(steady));
            }
        } finally {
            process.destroy();
            process.onExit().join();
        }
    }
}

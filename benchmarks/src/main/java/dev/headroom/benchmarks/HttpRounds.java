package dev.headroom.benchmarks;

import dev.headroom.controller.engine.Engine;
import dev.headroom.harness.ScratchFolder;
import dev.headroom.harness.bench.BenchClient;
import dev.headroom.harness.bench.Churn;
import dev.headroom.harness.bench.ControllerClient;
import dev.headroom.harness.bench.LinkKind;
import dev.headroom.harness.bench.Pace;
import dev.headroom.harness.bench.Round;
import dev.headroom.harness.bench.Timings;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** JSON over HTTP, to a controller that the launcher has started with the default settings. Each connection has an eight-class link. */
record HttpRounds(Path launcher, int rounds) {
    private static final int CALLS = 10_000;
    private static final int CONNECTIONS = 8;
    private static final int DEPTH = 64;
    private static final int REQUESTS = 20_000;

    void run() throws IOException {
        // The last link is the binary protocol's.
        Tables tables = Precompute.build(LinkKind.MIXED.configuration(CONNECTIONS + 1, CALLS), Progress.SILENT);
        Deque<AutoCloseable> opened = new ArrayDeque<>();
        try (ScratchFolder scratch = new ScratchFolder();
                Redis redis = new Redis()) {
            TableFile.write(tables, scratch.path().resolve("tables"));
            Process server = new ProcessBuilder(
                            launcher.toString(),
                            "serve",
                            scratch.path().resolve("tables").toString(),
                            "--port=0",
                            "--http-port=0",
                            "--data=" + scratch.path().resolve("data"))
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            opened.push(() -> server.destroyForcibly().onExit().join());
            try {
                BufferedReader announced = server.inputReader(StandardCharsets.UTF_8);
                SocketAddress binary = address(announced.readLine());
                SocketAddress http = address(announced.readLine());
                List<BenchClient> toHttp = new ArrayList<>();
                List<BenchClient> toRedis = new ArrayList<>();
                for (int link = 0; link < CONNECTIONS; link++) {
                    List<CallSpec> paths = paths(link).stream()
                            .map(path -> CallSpec.of(path, tables.directory()))
                            .toList();
                    toHttp.add(new HttpClient(http, "http-" + link, paths, churn(tables, link)));
                    opened.push(toHttp.get(link));
                    toRedis.add(redis.connect(CALLS / CONNECTIONS, link));
                    opened.push(toRedis.get(link));
                }
                BenchClient toBinary = new ControllerClient(binary, "binary", churn(tables, CONNECTIONS));
                opened.push(toBinary);
                time(toHttp, toRedis, toBinary);
            } finally {
                CloseHelper.quietCloseAll(opened);
            }
        }
    }

    private void time(List<BenchClient> http, List<BenchClient> redis, BenchClient binary) throws IOException {
        Timings.warmUp(http, Pace.closed(1), 10 * REQUESTS);
        Timings.warmUp(redis, Pace.closed(1), REQUESTS);
        Timings.warmUp(List.of(binary), Pace.closed(1), 5 * REQUESTS);
        List<Timings> single = Timings.alternate(
                List.of(http.subList(0, 1), redis.subList(0, 1), List.of(binary)),
                Pace.closed(1),
                rounds,
                REQUESTS,
                Progress.SILENT);
        List<String> names = List.of("HTTP", "Redis", "the binary protocol");
        for (int server = 0; server < names.size(); server++) {
            Peers.print(names.get(server) + ", p50 in µs", single.get(server).of(Timings.percentile(50)));
            Peers.print(names.get(server) + ", p99 in µs", single.get(server).of(Timings.percentile(99)));
        }
        Peers.print("HTTP's p50, times Redis", single.get(0).against(single.get(1), Timings.percentile(50)));
        Peers.print(
                "the binary protocol's p50, times Redis", single.get(2).against(single.get(1), Timings.percentile(50)));
        throughput("on " + CONNECTIONS + " connections", List.of(http, redis), 1);
        throughput("at depth " + DEPTH, List.of(http.subList(0, 1), redis.subList(0, 1)), DEPTH);
    }

    private void throughput(String how, List<List<? extends BenchClient>> servers, int depth) throws IOException {
        List<Timings> all = Timings.alternate(servers, Pace.closed(depth), rounds, 2 * REQUESTS, Progress.SILENT);
        Peers.print("HTTP, thousands a second " + how, all.get(0).of(round -> round.perSecond() / 1e3));
        Peers.print("Redis, thousands a second " + how, all.get(1).of(round -> round.perSecond() / 1e3));
        Peers.print("throughput " + how + ", times Redis", all.get(0).against(all.get(1), Round::perSecond));
    }

    private static List<CallPath> paths(int link) {
        return LinkKind.MIXED.paths(IntStream.of(link));
    }

    /** Every answer is checked against an engine with the same tables. */
    private static Churn churn(Tables tables, int link) {
        return new Churn(
                paths(link),
                Engine.DEFAULT_MAX_CALLS / (2 * CONNECTIONS),
                Churn.AnswerCheck.sameAs(new Engine(tables, Engine.DEFAULT_MAX_CALLS)));
    }

    private static SocketAddress address(@Nullable String line) throws IOException {
        if (line == null) {
            throw new IOException("the controller did not start");
        }
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(line.replaceAll(".*:|/$", "")));
    }
}

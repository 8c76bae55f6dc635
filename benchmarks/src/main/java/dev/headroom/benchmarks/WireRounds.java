package dev.headroom.benchmarks;

import dev.headroom.controller.journal.Storage;
import dev.headroom.harness.Transport;
import dev.headroom.harness.bench.Bench;
import dev.headroom.harness.bench.BenchClient;
import dev.headroom.harness.bench.Echo;
import dev.headroom.harness.bench.LinkKind;
import dev.headroom.harness.bench.Pace;
import dev.headroom.harness.bench.Round;
import dev.headroom.harness.bench.Target;
import dev.headroom.harness.bench.Timings;
import dev.headroom.precompute.Progress;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Round trips to a controller with its journal on and an eight-class link. */
final class WireRounds {
    private static final int CALLS = 10_000;
    private static final int ROUNDS = 15;
    private static final int BUSY_ROUNDS = 7;
    private static final int SINGLE_REQUESTS = 20_000;
    private static final int DEPTH = 64;
    private static final int STALL_ROUNDS = 7;
    private static final int STALL_RATE = 10_000;
    private static final int STALL_REQUESTS = 5 * STALL_RATE;

    /** Holds the journal of about one round of {@link #STALL_REQUESTS}. */
    private static final long SHORT_SEGMENT_BYTES = 4L << 20;

    /** Holds the journal of all of them. */
    private static final long LONG_SEGMENT_BYTES = 256L << 20;

    private WireRounds() {}

    static void againstPeers() throws IOException {
        try (Target target = start(false, Storage.DEFAULT_SEGMENT_BYTES);
                Echo echo = new Echo(target);
                Redis redis = new Redis();
                BenchClient toRedis = redis.connect(CALLS)) {
            List<List<? extends BenchClient>> servers = List.of(target.clients(), echo.clients(), List.of(toRedis));
            List<Timings> single = time(servers, Pace.closed(1), SINGLE_REQUESTS);
            List<Timings> piped = time(servers, Pace.closed(DEPTH), 300_000);
            List<String> names = List.of("controller", "echo", "Redis");
            for (int server = 0; server < names.size(); server++) {
                Peers.print(
                        names.get(server) + ", p50 in µs", single.get(server).of(Timings.percentile(50)));
                Peers.print(
                        names.get(server) + ", p99 in µs", single.get(server).of(Timings.percentile(99)));
                Peers.print(
                        names.get(server) + ", thousands a second at depth 64",
                        piped.get(server).of(round -> round.perSecond() / 1e3));
            }
            Peers.print("p50, times the echo", single.get(0).against(single.get(1), Timings.percentile(50)));
            Peers.print("p99, times the echo", single.get(0).against(single.get(1), Timings.percentile(99)));
            Peers.print("p50, times Redis", single.get(0).against(single.get(2), Timings.percentile(50)));
            Peers.print("throughput at depth 64, times Redis", piped.get(0).against(piped.get(2), Round::perSecond));
        }
    }

    /** A server that polls would take a core from the peers' rounds, so each of its rounds has a fresh one. */
    static void busyPolling() throws IOException {
        try (Redis redis = new Redis();
                BenchClient toRedis = redis.connect(CALLS)) {
            Timings.warmUp(List.of(toRedis), Pace.closed(1), 5 * SINGLE_REQUESTS);
            Timings ours = new Timings();
            Timings peer = new Timings();
            for (int round = 0; round < BUSY_ROUNDS; round++) {
                try (Target target = start(true, Storage.DEFAULT_SEGMENT_BYTES)) {
                    Timings.warmUp(target.clients(), Pace.closed(1), 10 * SINGLE_REQUESTS);
                    ours.rounds().add(Round.run(target.clients(), Pace.closed(1), SINGLE_REQUESTS));
                }
                peer.rounds().add(Round.run(List.of(toRedis), Pace.closed(1), SINGLE_REQUESTS));
            }
            Peers.print("p50 in µs", ours.of(Timings.percentile(50)));
            Peers.print("p99 in µs", ours.of(Timings.percentile(99)));
            Peers.print("p50, times Redis", ours.against(peer, Timings.percentile(50)));
        }
    }

    /** In an open loop, so that a stall counts for every request that it holds up. */
    static void whileDisturbed() throws IOException {
        try (Target quiet = start(false, LONG_SEGMENT_BYTES);
                Target rolling = start(false, SHORT_SEGMENT_BYTES);
                Target reloading = start(false, LONG_SEGMENT_BYTES)) {
            Pace pace = Pace.open(STALL_RATE);
            List<Timings> all = Stream.generate(Timings::new).limit(3).toList();
            for (Target target : List.of(quiet, rolling, reloading)) {
                Timings.warmUp(target.clients(), Pace.closed(1), 200_000);
            }
            for (int round = 0; round < STALL_ROUNDS; round++) {
                all.get(0).rounds().add(Round.run(quiet.clients(), pace, STALL_REQUESTS));
                all.get(1).rounds().add(Round.run(rolling.clients(), pace, STALL_REQUESTS));
                CompletableFuture<Void> reload = CompletableFuture.runAsync(
                        () -> reload(reloading), CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS));
                all.get(2).rounds().add(Round.run(reloading.clients(), pace, STALL_REQUESTS));
                reload.join();
            }
            List<String> names = List.of("undisturbed", "with a roll and its snapshot", "with a reload");
            for (int run = 0; run < names.size(); run++) {
                Peers.print(names.get(run) + ", p99.9 in µs", all.get(run).of(Timings.percentile(99.9)));
                Peers.print(names.get(run) + ", longest in µs", all.get(run).of(Timings.percentile(100)));
            }
            Peers.print(
                    "p99.9 with a roll, times undisturbed", all.get(1).against(all.get(0), Timings.percentile(99.9)));
            Peers.print(
                    "p99.9 with a reload, times undisturbed", all.get(2).against(all.get(0), Timings.percentile(99.9)));
        }
    }

    static void allocation() throws IOException {
        try (Target target = start(false, Storage.DEFAULT_SEGMENT_BYTES)) {
            Bench.Result single =
                    Bench.run(target, Pace.closed(1), 500_000, Progress.SILENT).result();
            Bench.Result piped = Bench.run(target, Pace.closed(DEPTH), 50_000_000, Progress.SILENT)
                    .result();
            Peers.print("bytes a request, one at a time", UserText.number(single.allocatedBytesPerRequest()));
            Peers.print("bytes a request at depth 64", UserText.number(piped.allocatedBytesPerRequest()));
            Peers.print("collections in 50 million requests", piped.collections());
        }
    }

    private static List<Timings> time(List<List<? extends BenchClient>> servers, Pace pace, int requests)
            throws IOException {
        for (List<? extends BenchClient> clients : servers) {
            Timings.warmUp(clients, pace, 5 * requests);
        }
        return Timings.alternate(servers, pace, ROUNDS, requests, Progress.SILENT);
    }

    private static Target start(boolean busyPoll, long segmentBytes) throws IOException {
        return Target.start(
                new Target.Setup(LinkKind.MIXED, 1, CALLS, Transport.TCP, false, segmentBytes, busyPoll),
                1,
                Progress.SILENT);
    }

    private static void reload(Target target) {
        try {
            target.reload();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

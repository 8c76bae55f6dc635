package dev.headroom.benchmarks;

import dev.headroom.controller.journal.Storage;
import dev.headroom.harness.Transport;
import dev.headroom.harness.bench.BenchClient;
import dev.headroom.harness.bench.Echo;
import dev.headroom.harness.bench.LinkKind;
import dev.headroom.harness.bench.OwnController;
import dev.headroom.harness.bench.Pace;
import dev.headroom.harness.bench.Round;
import dev.headroom.harness.bench.Target;
import dev.headroom.harness.bench.Timings;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.ControllerStatus;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.table.TableFile;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.HdrHistogram.Histogram;

/**
 * Round trips through shared memory to a controller with its journal on. Each client has an eight-class link to itself.
 *
 * @param build the folder that has the C driver
 */
record SharedMemoryRounds(Path build, int rounds) {
    private static final int CALLS = 10_000;
    private static final int DEPTH = 64;
    private static final int RING_REQUESTS = 1_000_000;
    private static final int PIPED_REQUESTS = 1_000_000;
    private static final int SOCKET_REQUESTS = 20_000;
    private static final int REDIS_REQUESTS = 300_000;
    private static final Duration WARM_UP = Duration.ofSeconds(4);
    private static final int IDLE_MILLIS = 1000;
    private static final int REQUESTS_AFTER_IDLING = 3;
    private static final int WAKING_REQUESTS = 1000;
    private static final int IDLE_CLIENTS = 16;
    private static final Duration IDLE_WATCH = Duration.ofSeconds(5);
    private static final int REQUESTS_BETWEEN_LOOKS = 200;

    /** Two spinning processes leave the JIT compiler no core, so a warm-up pauses for it. */
    private static final int COMPILE_MILLIS = 200;

    /** For a controller that the C driver is to load alone. */
    void writeTables() {
        Path file = build.resolve("mixed.tables");
        TableFile.write(Precompute.build(LinkKind.MIXED.configuration(1, CALLS), Progress.SILENT), file);
        Peers.print("one eight-class link for 10,000 calls", file);
    }

    void latency() throws IOException {
        try (OwnController controller = start(1);
                CDriver driver = driver(controller, Transport.SHM, 0);
                HeadroomClient observer = observe(controller);
                Target java = Target.start(setup(1), 1, Progress.SILENT);
                Echo tcp = new Echo(Transport.TCP, 1)) {
            Load fromC = warm(() -> driver.run(1, RING_REQUESTS));
            Load fromJava = warm(load(java.clients().get(0), 1, RING_REQUESTS));
            Load overTcp = warm(load(tcp.clients().get(0), 1, SOCKET_REQUESTS));
            ControllerStatus before = observer.status();
            List<Timings> all = Load.alternate(rounds, fromC, this::aeronRound, overTcp, fromJava);
            List<String> names = List.of("C client", "Aeron IPC echo", "TCP echo", "Java client");
            for (int at = 0; at < names.size(); at++) {
                printLatency(names.get(at), all.get(at));
            }
            Peers.print(
                    "C client's p50, times the Aeron echo's", all.get(0).against(all.get(1), Timings.percentile(50)));
            Peers.print(
                    "C client's p99, times the TCP echo's p50",
                    all.get(0).against(Timings.percentile(99), all.get(2), Timings.percentile(50)));
            Peers.print(
                    "Java client's p50, times the Aeron echo's",
                    all.get(3).against(all.get(1), Timings.percentile(50)));
            printAllocation("one at a time", before, observer.status());
        }
    }

    void throughput() throws IOException {
        try (OwnController controller = start(1);
                CDriver driver = driver(controller, Transport.SHM, 0);
                HeadroomClient observer = observe(controller);
                Redis redis = new Redis();
                BenchClient toRedis = redis.connect(CALLS)) {
            Load fromC = warm(() -> driver.run(DEPTH, PIPED_REQUESTS));
            Timings.warmUp(List.of(toRedis), Pace.closed(DEPTH), REDIS_REQUESTS);
            ControllerStatus before = observer.status();
            List<Timings> both = Load.alternate(rounds, fromC, load(toRedis, DEPTH, REDIS_REQUESTS));
            Peers.print("C client, thousands a second at depth 64", both.get(0).of(round -> round.perSecond() / 1e3));
            Peers.print("Redis, thousands a second at depth 64", both.get(1).of(round -> round.perSecond() / 1e3));
            Peers.print("throughput at depth 64, times Redis", both.get(0).against(both.get(1), Round::perSecond));
            printAllocation("at depth 64", before, observer.status());
        }
    }

    void idle() throws IOException {
        try (OwnController controller = start(2);
                CDriver ring = driver(controller, Transport.SHM, 0);
                CDriver socket = driver(controller, Transport.UNIX, 1)) {
            warm(() -> ring.run(1, RING_REQUESTS));
            warm(() -> socket.run(1, SOCKET_REQUESTS));
            // The path that wakes the controller needs its warm-up too.
            warm(() -> afterIdling(ring, 1, WAKING_REQUESTS));
            List<Timings> both = Load.alternate(
                    rounds,
                    () -> afterIdling(ring, IDLE_MILLIS, REQUESTS_AFTER_IDLING),
                    () -> afterIdling(socket, IDLE_MILLIS, REQUESTS_AFTER_IDLING));
            Peers.print("first request after an idle second, µs", both.get(0).of(Timings.percentile(50)));
            Peers.print("the same on the Unix socket, µs", both.get(1).of(Timings.percentile(50)));
            Peers.print("  times the Unix socket", both.get(0).against(both.get(1), Timings.percentile(50)));
            Peers.print(
                    "idle with " + IDLE_CLIENTS + " more clients, share of a core",
                    UserText.percent(idleShare(controller)));
        }
    }

    /** With two cores, the socket's client also waits for a core. */
    void sharing() throws IOException {
        try (OwnController controller = start(2);
                CDriver ring = driver(controller, Transport.SHM, 0);
                CDriver socket = driver(controller, Transport.UNIX, 1)) {
            warm(() -> ring.run(DEPTH, RING_REQUESTS));
            Load alone = warm(() -> socket.run(1, SOCKET_REQUESTS));
            List<Timings> both = Load.alternate(rounds, alone, warm(() -> besideBusyRing(socket, ring)));
            printLatency("Unix socket alone", both.get(0));
            printLatency("Unix socket beside a ring at depth 64", both.get(1));
            Peers.print("  p50, times alone", both.get(1).against(both.get(0), Timings.percentile(50)));
            Peers.print("  p99, times alone", both.get(1).against(both.get(0), Timings.percentile(99)));
        }
    }

    /** An echo that spins would take a core from the others' rounds, so each of its rounds has a fresh one. */
    private Round aeronRound() throws IOException {
        try (AeronEcho echo = new AeronEcho()) {
            return warm(load(echo, 1, RING_REQUESTS)).run();
        }
    }

    private static Round afterIdling(CDriver driver, int millis, int requests) throws IOException {
        driver.begin(1, requests, millis);
        return driver.finish();
    }

    /** Times the socket for as long as one round of the ring lasts. */
    private static Round besideBusyRing(CDriver socket, CDriver ring) throws IOException {
        Histogram nanos = Round.newHistogram();
        ring.begin(DEPTH, PIPED_REQUESTS, 0);
        do {
            nanos.add(socket.run(1, REQUESTS_BETWEEN_LOOKS).nanos());
        } while (ring.isInRound());
        return new Round(nanos, ring.finish().elapsedNanos());
    }

    private static double idleShare(OwnController controller) throws IOException {
        List<HeadroomClient> clients = new ArrayList<>();
        try {
            while (clients.size() < IDLE_CLIENTS) {
                clients.add(HeadroomClient.connect(controller.address(Transport.SHM), "idle"));
            }
            Load.pause(IDLE_MILLIS);
            Duration before = controller.processorTime();
            Load.pause(IDLE_WATCH.toMillis());
            return (double) controller.processorTime().minus(before).toNanos() / (double) IDLE_WATCH.toNanos();
        } finally {
            clients.forEach(HeadroomClient::close);
        }
    }

    private static Load warm(Load load) throws IOException {
        for (long began = System.nanoTime(); System.nanoTime() - began < WARM_UP.toNanos(); ) {
            load.run();
            Load.pause(COMPILE_MILLIS);
        }
        return load;
    }

    private static Load load(BenchClient client, int depth, int requests) throws IOException {
        Timings.warmUp(List.of(client), Pace.closed(depth), depth);
        return () -> Round.run(List.of(client), Pace.closed(depth), requests);
    }

    private static OwnController start(int links) throws IOException {
        return new OwnController(setup(links), links, Progress.SILENT);
    }

    private static Target.Setup setup(int links) {
        return new Target.Setup(
                LinkKind.MIXED, links, links * CALLS, Transport.SHM, false, Storage.DEFAULT_SEGMENT_BYTES, false);
    }

    private CDriver driver(OwnController controller, Transport transport, int link) throws IOException {
        return new CDriver(build.resolve("c/driver"), controller, transport, link);
    }

    private static HeadroomClient observe(OwnController controller) throws IOException {
        HeadroomClient observer = HeadroomClient.connect(controller.address(Transport.UNIX), "observer");
        // The first status request loads classes, which must not count as allocation while serving.
        observer.status();
        return observer;
    }

    private static void printLatency(String name, Timings timings) {
        Peers.print(name + ", p50 in µs", timings.of(Timings.percentile(50)));
        Peers.print(name + ", p99 in µs", timings.of(Timings.percentile(99)));
    }

    private static void printAllocation(String how, ControllerStatus before, ControllerStatus after) {
        double requests = (double) (after.requests() - before.requests());
        Peers.print(
                "decision thread's bytes a request, " + how,
                UserText.number((double) (after.allocatedBytes() - before.allocatedBytes()) / requests));
    }
}

package dev.headroom.benchmarks;

import dev.headroom.harness.bench.BenchClient;
import dev.headroom.harness.bench.LinkKind;
import dev.headroom.harness.bench.Pace;
import dev.headroom.harness.bench.Round;
import dev.headroom.harness.bench.Spread;
import dev.headroom.harness.bench.Target;
import dev.headroom.harness.bench.Timings;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.tables.Precompute;
import io.aeron.exceptions.AeronException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Three members with their journals on and an eight-class link, loaded over TCP. */
record ClusterRounds(Path launcher, int rounds) {
    private static final int CALLS = 10_000;
    private static final int DEPTH = 256;
    private static final int SINGLE_REQUESTS = 100;
    private static final int PIPED_REQUESTS = 40_000;
    private static final int WARM_UP_ROUNDS = 3;

    /** Shallow, so that a warm-up has enough messages for the JIT compiler. */
    private static final int WARM_UP_DEPTH = 16;

    private static final int WARM_UP_REQUESTS = 8000;
    private static final int ECHO_TRIES = 3;
    private static final int IDLE_MILLIS = 1000;
    private static final int SETTLE_MILLIS = 3000;

    void run() throws IOException {
        try (OwnCluster cluster =
                new OwnCluster(launcher, Precompute.build(LinkKind.MIXED.configuration(1, CALLS), Progress.SILENT))) {
            latency(cluster);
            throughput(cluster);
            memory(cluster);
            idle(cluster);
        }
    }

    /** Both clusters run throughout, so each is timed beside an idle one with the same settings. */
    private void latency(OwnCluster cluster) throws IOException {
        try (ClusterEcho echo = new ClusterEcho()) {
            Load.alternate(WARM_UP_ROUNDS, bothPlaces(cluster, echo, WARM_UP_DEPTH, WARM_UP_REQUESTS));
            List<Timings> all = Load.alternate(rounds, bothPlaces(cluster, echo, 1, SINGLE_REQUESTS));
            for (int at = 0; at < all.size(); at += 2) {
                String place = at == 0 ? "at a follower" : "at the leader";
                Peers.print(place + ", p50 in µs", all.get(at).of(Timings.percentile(50)));
                Peers.print(
                        "Aeron Cluster echo " + place + ", p50 in µs",
                        all.get(at + 1).of(Timings.percentile(50)));
                Peers.print(
                        "p50 " + place + ", times the echo",
                        all.get(at).against(all.get(at + 1), Timings.percentile(50)));
            }
        }
    }

    /**
     * An idle cluster takes processor time and an idle Redis hardly any, so each is stopped while the other is timed. The election
     * that follows is over before the next round.
     */
    private void throughput(OwnCluster cluster) throws IOException {
        try (ReplicatedRedis redis = new ReplicatedRedis(CALLS)) {
            Timings.warmUp(List.of(redis), Pace.closed(DEPTH), PIPED_REQUESTS);
            Load[] loads = {
                without(redis.processes(), load(cluster, false, DEPTH, PIPED_REQUESTS)),
                without(redis.processes(), load(cluster, true, DEPTH, PIPED_REQUESTS)),
                without(cluster.processes(), () -> time(List.of(redis), DEPTH, PIPED_REQUESTS))
            };
            Load.alternate(WARM_UP_ROUNDS, loads[0], loads[1]);
            List<Timings> all = Load.alternate(rounds, loads);
            List<String> names = List.of("at a follower", "at the leader", "Redis with WAIT 1");
            for (int at = 0; at < names.size(); at++) {
                Peers.print(
                        names.get(at) + ", thousands a second at depth " + DEPTH,
                        all.get(at).of(round -> round.perSecond() / 1e3));
            }
            Peers.print("throughput at a follower, times Redis", all.get(0).against(all.get(2), Round::perSecond));
            Peers.print("throughput at the leader, times Redis", all.get(1).against(all.get(2), Round::perSecond));
        }
    }

    private static void memory(OwnCluster cluster) throws IOException {
        List<ProcessHandle> members = cluster.processes();
        for (int member = 0; member < members.size(); member++) {
            long kibibytes = Files.readAllLines(
                            Path.of("/proc/" + members.get(member).pid() + "/status"))
                    .stream()
                    .filter(line -> line.startsWith("VmRSS:"))
                    .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                    .sum();
            Peers.print(
                    "member " + member + ", resident MB after that load",
                    String.format(Locale.ROOT, "%.0f", (double) kibibytes * 1024 / 1e6));
        }
    }

    private void idle(OwnCluster cluster) throws IOException {
        int leader = cluster.awaitLeader();
        Load.pause(SETTLE_MILLIS);
        List<ProcessHandle> members = cluster.processes();
        double[][] percent = new double[members.size()][rounds];
        for (int round = 0; round < rounds; round++) {
            long[] before = processorNanos(members);
            long began = System.nanoTime();
            Load.pause(IDLE_MILLIS);
            long[] after = processorNanos(members);
            double elapsed = (double) (System.nanoTime() - began);
            for (int member = 0; member < members.size(); member++) {
                percent[member][round] = 100 * (double) (after[member] - before[member]) / elapsed;
            }
        }
        for (int member = 0; member < members.size(); member++) {
            Peers.print(
                    "member " + member + ", " + (member == leader ? "leader" : "follower") + ", idle, % of a core",
                    Spread.of(Arrays.stream(percent[member])));
        }
    }

    private static long[] processorNanos(List<ProcessHandle> processes) {
        return processes.stream()
                .mapToLong(process ->
                        process.info().totalCpuDuration().orElseThrow().toNanos())
                .toArray();
    }

    private static Load[] bothPlaces(OwnCluster cluster, ClusterEcho echo, int depth, int requests) {
        return new Load[] {
            load(cluster, false, depth, requests),
            load(echo, false, depth, requests),
            load(cluster, true, depth, requests),
            load(echo, true, depth, requests)
        };
    }

    /** Each round has its own connection, since the leader may have changed. */
    private static Load load(OwnCluster cluster, boolean atLeader, int depth, int requests) {
        return () -> {
            try (Target target = Target.at(cluster.address(atLeader), 1, 2 * CALLS)) {
                return time(target.clients(), depth, requests);
            }
        };
    }

    /** A plain client loses what it has sent during an election, which any stall of the machine can bring. */
    private static Load load(ClusterEcho echo, boolean atLeader, int depth, int requests) {
        return () -> {
            for (int tries = 1; ; tries++) {
                try (BenchClient client = echo.connect(atLeader)) {
                    return time(List.of(client), depth, requests);
                } catch (IOException | AeronException e) {
                    if (tries == ECHO_TRIES) {
                        throw e;
                    }
                    System.err.println("a round of the echo is repeated: " + e.getMessage());
                }
            }
        };
    }

    private static Round time(List<? extends BenchClient> clients, int depth, int requests) throws IOException {
        Timings.warmUp(clients, Pace.closed(depth), requests / 10);
        return Round.run(clients, Pace.closed(depth), requests);
    }

    private static Load without(List<ProcessHandle> others, Load load) {
        return () -> {
            signal("STOP", others);
            try {
                return load.run();
            } finally {
                signal("CONT", others);
            }
        };
    }

    private static void signal(String name, List<ProcessHandle> processes) throws IOException {
        String ids =
                processes.stream().map(process -> String.valueOf(process.pid())).collect(Collectors.joining(" "));
        Process kill = new ProcessBuilder("sh", "-c", "kill -" + name + " " + ids).start();
        if (kill.onExit().join().exitValue() != 0) {
            throw new IOException("one of the processes " + ids + " has ended");
        }
    }
}

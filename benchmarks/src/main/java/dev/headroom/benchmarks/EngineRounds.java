package dev.headroom.benchmarks;

import dev.headroom.controller.engine.Engine;
import dev.headroom.harness.ScratchFolder;
import dev.headroom.harness.bench.LinkKind;
import dev.headroom.harness.bench.Spread;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.table.TableFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs {@link Decisions} and {@link Displacing} in JMH. In each round every case gets a fresh JVM. */
final class EngineRounds {
    private static final int ROUNDS = 5;
    private static final int CALLS = 10_000;
    private static final int MANY_LINKS = 256;
    private static final int MANY_CALLS = 1_000_000;

    private record Case(String name, String method, LinkKind kind, int links, int calls) {
        Case(String name, String method, LinkKind kind) {
            this(name, method, kind, 1, CALLS);
        }

        Path tables(Path folder) {
            Path file = folder.resolve(kind + "-" + links);
            if (!Files.exists(file)) {
                TableFile.write(Precompute.build(kind.configuration(links, calls), Progress.SILENT), file);
            }
            return file;
        }
    }

    private EngineRounds() {}

    static void run() throws IOException, RunnerException {
        Case bucket = new Case("Bucket4j", "bucket4j", LinkKind.ONE_CLASS);
        Case largeFloor = new Case("Agrona map, a million calls", "floor", LinkKind.MIXED, MANY_LINKS, MANY_CALLS);
        Map<Case, Case> peerOf = new LinkedHashMap<>();
        peerOf.put(bucket, bucket);
        for (LinkKind kind : LinkKind.values()) {
            peerOf.put(new Case("engine, " + kind, "engine", kind), bucket);
        }
        peerOf.put(new Case("Agrona map", "floor", LinkKind.ONE_CLASS), bucket);
        peerOf.put(new Case("P7 for each call", "p7", LinkKind.ONE_CLASS), bucket);
        peerOf.put(largeFloor, largeFloor);
        Case large = new Case("engine, mixed, a million calls", "engine", LinkKind.MIXED, MANY_LINKS, MANY_CALLS);
        peerOf.put(large, largeFloor);
        peerOf.put(
                new Case("engine, displacing among a million", "displace", LinkKind.MIXED, MANY_LINKS, MANY_CALLS),
                large);
        Map<Case, List<Double>> nanos = new HashMap<>();
        try (ScratchFolder scratch = new ScratchFolder()) {
            for (int round = 0; round < ROUNDS; round++) {
                for (Case timed : peerOf.keySet()) {
                    nanos.computeIfAbsent(timed, any -> new ArrayList<>()).add(time(timed, scratch.path()));
                }
            }
        }
        peerOf.forEach((timed, peer) -> {
            List<Double> own = Objects.requireNonNull(nanos.get(timed));
            List<Double> peers = Objects.requireNonNull(nanos.get(peer));
            Peers.print(timed.name + ", ns", Spread.of(own.stream().mapToDouble(time -> time)));
            if (!timed.equals(peer)) {
                Peers.print(
                        "  times " + peer.name,
                        Spread.of(IntStream.range(0, ROUNDS).mapToDouble(at -> own.get(at) / peers.get(at))));
            }
        });
    }

    private static double time(Case timed, Path folder) throws RunnerException {
        return new Runner(new OptionsBuilder()
                        .include(EngineRounds.class.getPackageName() + "\\.\\w+\\." + timed.method)
                        .param("tables", timed.tables(folder).toString())
                        .param("kind", timed.kind.name())
                        .param("maxCalls", String.valueOf(Math.max(Engine.DEFAULT_MAX_CALLS, 2 * timed.calls)))
                        .mode(Mode.AverageTime)
                        .timeUnit(TimeUnit.NANOSECONDS)
                        .forks(1)
                        .warmupIterations(1)
                        .warmupTime(TimeValue.seconds(2))
                        .measurementIterations(1)
                        .measurementTime(TimeValue.seconds(2))
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .runSingle()
                .getPrimaryResult()
                .getScore();
    }
}

package dev.headroom.harness.soak;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.journal.Generation;
import dev.headroom.controller.journal.JournalReader;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.node.Tuning;
import dev.headroom.harness.ControllerProcess;
import dev.headroom.harness.PeerProcess;
import dev.headroom.harness.ScratchFolder;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.TableFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/** Loads a controller process, kills it again and again under that load, and checks each time what comes back. */
public final class Soak {
    private static final int MILLION = 1_000_000;
    private static final int ANSWERS_BETWEEN_LOOKS = 20_000;

    /** A kill comes at a random time up to this, counted from when every connection has had an answer. */
    private static final int LONGEST_LOAD_MILLIS = 200;

    /**
     * A start begins a new generation, and the next snapshot is due after about one change for each call. So one round in this
     * many first does up to {@link #LONG_ROUND_CHANGES_PER_CALL} changes for each, or no kill would strike during a snapshot.
     */
    private static final int LONG_ROUND_ONE_IN = 3;

    private static final long LONG_ROUND_CHANGES_PER_CALL = 4;

    /** With fewer kills, an archive of the controller's classes takes longer to make than it saves. */
    private static final int LEAST_KILLS_TO_ARCHIVE = 10;

    /**
     * What to run.
     *
     * @param connections at most as many as {@code calls}, which they share
     * @param operations done before the first kill, after the calls are up
     */
    public record Plan(
            int calls, int connections, long operations, int kills, boolean sync, long segmentBytes, long seed) {}

    /**
     * What a run that found nothing wrong saw.
     *
     * @param killsInSnapshot those that struck while a new generation's snapshot was being written
     * @param slowestStartSeconds from starting the process until it listened
     */
    public record Result(
            int calls,
            int connections,
            int owners,
            long operations,
            int kills,
            int killsInSnapshot,
            double slowestStartSeconds,
            long largestFolderBytes,
            long boundBytes,
            String memoryLimit) {}

    private final Plan plan;
    private final Storage storage;
    private final Path tableFile;
    private final Path classArchive;
    private final Workload workload;
    private final List<String> memoryLimit;
    private final Progress progress;
    private long largestFolderBytes;
    private double slowestStartSeconds;

    private Soak(Plan plan, Path scratch, Progress progress) {
        this.plan = plan;
        this.progress = progress;
        storage = new Storage(
                scratch.resolve("data"), plan.sync, plan.segmentBytes, Storage.DEFAULT_HISTORY_BYTES, false);
        tableFile = scratch.resolve("soak.tables");
        classArchive = scratch.resolve("controller.jsa");
        workload = new Workload(plan.calls, plan.connections);
        memoryLimit =
                List.of("-Xmx" + 232 * ((plan.calls + MILLION - 1) / MILLION) + "m", "-XX:MaxDirectMemorySize=24m");
    }

    /** Throws at the first call that is lost, back from the dead or changed. */
    public static Result run(Plan plan, Progress progress) throws IOException {
        try (ScratchFolder scratch = new ScratchFolder()) {
            return new Soak(plan, scratch.path(), progress).run();
        }
    }

    private Result run() throws IOException {
        TableFile.write(Precompute.build(configuration(), Progress.SILENT), tableFile);
        SplittableRandom random = new SplittableRandom(plan.seed);
        archiveClasses();
        int killsInSnapshot = 0;
        for (int life = 0; life <= plan.kills; life++) {
            try (PeerProcess server = start(life == 0 || life == plan.kills ? List.of() : quickStart())) {
                workload.resume(server.address());
                if (life == 0 || life < plan.kills) {
                    try (LoadClients clients = new LoadClients(server.address(), workload.windows())) {
                        if (life == 0) {
                            fill(clients);
                        }
                        if (life < plan.kills) {
                            if (random.nextInt(LONG_ROUND_ONE_IN) == 0) {
                                serve(clients, random.nextLong(LONG_ROUND_CHANGES_PER_CALL * plan.calls));
                            }
                            loadUntilKilled(server, clients, random.nextInt(LONGEST_LOAD_MILLIS));
                            killsInSnapshot += isInSnapshot() ? 1 : 0;
                        }
                    }
                }
            }
            measureFolder();
            progress.advance("kills", life, plan.kills);
        }
        long bound = storage.boundBytes(
                plan.calls, workload.total(CallWindow::mostHops), (int) workload.total(CallWindow::mostDescriptors));
        if (largestFolderBytes > bound) {
            throw new IOException(
                    "the data folder reached " + largestFolderBytes + " bytes, past its bound of " + bound);
        }
        return new Result(
                plan.calls,
                plan.connections,
                workload.owners(),
                workload.total(CallWindow::answers),
                plan.kills,
                killsInSnapshot,
                slowestStartSeconds,
                largestFolderBytes,
                bound,
                String.join(" ", memoryLimit));
    }

    /** Has a JVM that runs a controller for a moment save its loaded classes, which later starts map into memory. */
    private void archiveClasses() throws IOException {
        // The archive builds on the JDK's own, which not every JDK has.
        if (plan.kills >= LEAST_KILLS_TO_ARCHIVE
                && System.getProperty("java.vm.info", "").contains("sharing")) {
            try (PeerProcess server = start(List.of("-XX:ArchiveClassesAtExit=" + classArchive, "-Xlog:disable"))) {
                workload.resume(server.address());
            }
        }
    }

    /** JVM options for a process that lives for about a second. The first and the last process run as shipped. */
    private List<String> quickStart() {
        return Files.exists(classArchive)
                ? List.of("-XX:TieredStopAtLevel=1", "-XX:SharedArchiveFile=" + classArchive)
                : List.of("-XX:TieredStopAtLevel=1");
    }

    private PeerProcess start(List<String> jvmOptions) throws IOException {
        long began = System.nanoTime();
        PeerProcess server = ControllerProcess.start(
                tableFile,
                storage,
                null,
                Tuning.plain(plan.calls),
                plan.connections,
                Stream.concat(memoryLimit.stream(), jvmOptions.stream()).toList());
        slowestStartSeconds = Math.max(slowestStartSeconds, (System.nanoTime() - began) / 1e9);
        return server;
    }

    /** Brings all calls up, and does the plan's operations. */
    private void fill(LoadClients clients) throws IOException {
        long total = plan.calls + plan.operations;
        long nextLook = 0;
        for (long answers = 0;
                answers < total || !workload.windows().stream().allMatch(CallWindow::hasFilled);
                answers = workload.total(CallWindow::answers)) {
            if (answers >= nextLook && answers < total) {
                nextLook += ANSWERS_BETWEEN_LOOKS;
                measureFolder();
                progress.advance("operations", answers, total);
            }
            clients.serveEach();
        }
        progress.advance("operations", total, total);
    }

    private void serve(LoadClients clients, long answers) throws IOException {
        long end = workload.total(CallWindow::answers) + answers;
        while (workload.total(CallWindow::answers) < end) {
            clients.serveEach();
        }
    }

    /** Another thread kills the controller, so that the moment does not depend on what the load is doing. */
    private static void loadUntilKilled(PeerProcess server, LoadClients clients, int millis) throws IOException {
        clients.serveEach();
        Thread loader = Thread.currentThread();
        AtomicBoolean killing = new AtomicBoolean();
        CompletableFuture<Void> killed = CompletableFuture.runAsync(
                () -> {
                    killing.set(true);
                    server.kill();
                    // The clients would otherwise try to reconnect until their time-out.
                    loader.interrupt();
                },
                CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS));
        try {
            while (!killed.isDone()) {
                clients.serveEach();
            }
        } catch (IOException e) {
            if (!killing.get()) {
                throw e;
            }
        } finally {
            killed.join();
            Thread.interrupted();
        }
    }

    /** Whether the last snapshot that began is not whole. */
    private boolean isInSnapshot() throws IOException {
        AtomicBoolean begun = new AtomicBoolean();
        JournalReader.readForRecovery(
                storage,
                entry -> begun.set(entry.kind() == Change.Kind.SNAPSHOT_BEGUN
                        || (begun.get() && entry.kind() != Change.Kind.SNAPSHOT_COMPLETE)));
        return begun.get();
    }

    private void measureFolder() throws IOException {
        largestFolderBytes = Math.max(
                largestFolderBytes,
                Generation.list(storage.folder()).stream()
                        .mapToLong(Generation::bytes)
                        .sum());
    }

    private static Configuration configuration() {
        List<TrafficClass> classes = List.of(new TrafficClass(CallWindow.CLASS, new Constant(8e3)));
        Map<String, Link> links = new LinkedHashMap<>();
        CallWindow.LINKS.forEach(
                name -> links.put(name, new Link(1e12, 1e9, 1e-9, Limits.MAX_CALLS, new Method.Peak(), classes)));
        return new Configuration(classes, links);
    }
}

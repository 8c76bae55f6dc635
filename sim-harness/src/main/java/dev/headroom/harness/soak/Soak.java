package dev.headroom.harness.soak;

import dev.headroom.controller.journal.Generation;
import dev.headroom.controller.journal.JournalEntry;
import dev.headroom.controller.journal.JournalReader;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.server.Tuning;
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
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.table.TableFile;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** Loads a controller process, kills it again and again under that load, and checks each time what comes back. */
public final class Soak {
    private static final String OWNER = "soak";
    private static final int MILLION = 1_000_000;
    private static final int ANSWERS_BETWEEN_LOOKS = 20_000;
    private static final int LONGEST_LIFE_MILLIS = 1500;

    /** A client gives a killed controller up after this long. */
    private static final Duration SHORT_WAIT = Duration.ofSeconds(1);

    /** {@code operations} are done before the first kill, after the {@code calls} are up. */
    public record Plan(int calls, long operations, int kills, boolean sync, long segmentBytes, long seed) {}

    /**
     * What a run that found nothing wrong saw.
     *
     * @param killsInSnapshot those that struck while a new generation's snapshot was being written
     * @param slowestStartSeconds from starting the process until it listened
     */
    public record Result(
            int calls,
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
    private final CallWindow window;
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
        window = new CallWindow(plan.calls);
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
        int killsInSnapshot = 0;
        for (int life = 0; life <= plan.kills; life++) {
            try (PeerProcess server = start()) {
                try (HeadroomClient client = HeadroomClient.connect(server.address(), OWNER)) {
                    window.resume(client);
                }
                if (life == 0) {
                    load(server);
                }
                if (life < plan.kills) {
                    loadUntilKilled(server, random.nextInt(LONGEST_LIFE_MILLIS));
                    killsInSnapshot += isInSnapshot() ? 1 : 0;
                }
            }
            measureFolder();
            progress.advance("kills", life, plan.kills);
        }
        long bound = storage.boundBytes(plan.calls, window.mostHops(), window.mostDescriptors());
        if (largestFolderBytes > bound) {
            throw new IOException(
                    "the data folder reached " + largestFolderBytes + " bytes, past its bound of " + bound);
        }
        return new Result(
                plan.calls,
                window.answers(),
                plan.kills,
                killsInSnapshot,
                slowestStartSeconds,
                largestFolderBytes,
                bound,
                String.join(" ", memoryLimit));
    }

    private PeerProcess start() throws IOException {
        long began = System.nanoTime();
        PeerProcess server = ControllerProcess.start(tableFile, storage, null, Tuning.plain(plan.calls), memoryLimit);
        slowestStartSeconds = Math.max(slowestStartSeconds, (System.nanoTime() - began) / 1e9);
        return server;
    }

    private void load(PeerProcess server) throws IOException {
        long total = plan.calls + plan.operations;
        try (PipelinedClient client = PipelinedClient.connect(Endpoint.of(server.address(), OWNER))) {
            for (long nextLook = 0; window.answers() < total; window.pump(client)) {
                if (window.answers() >= nextLook) {
                    nextLook += ANSWERS_BETWEEN_LOOKS;
                    measureFolder();
                    progress.advance("operations", window.answers(), total);
                }
            }
            while (client.inFlight() > 0) {
                client.await(window);
            }
        }
        progress.advance("operations", total, total);
    }

    private void loadUntilKilled(PeerProcess server, int millis) throws IOException {
        try (PipelinedClient client =
                PipelinedClient.connect(Endpoint.of(server.address(), OWNER).withTimeout(SHORT_WAIT))) {
            CompletableFuture<Void> killed = CompletableFuture.runAsync(
                    server::kill, CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS));
            try {
                while (!killed.isDone()) {
                    window.pump(client);
                }
            } catch (IOException expected) {
                // The controller is gone, or is about to be. What it acknowledged is checked after the restart.
            } finally {
                killed.join();
            }
        }
    }

    /** Whether the last snapshot that began is not whole. */
    private boolean isInSnapshot() throws IOException {
        AtomicBoolean begun = new AtomicBoolean();
        JournalReader.readForRecovery(
                storage,
                entry -> begun.set(entry.kind() == JournalEntry.Kind.SNAPSHOT_BEGUN
                        || (begun.get() && entry.kind() != JournalEntry.Kind.SNAPSHOT_COMPLETE)));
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

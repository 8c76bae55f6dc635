package dev.headroom.harness.soak;

import dev.headroom.harness.PeerProcess;
import dev.headroom.harness.ScratchFolder;
import dev.headroom.harness.Transport;
import dev.headroom.precompute.Progress;
import dev.headroom.protocol.Limits;
import java.io.IOException;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Loads a controller process, kills a client and then the controller under that load, again and again, and checks each
 * time what comes back.
 */
public final class Soak {
    private static final int ANSWERS_BETWEEN_LOOKS = 20_000;

    /** A kill comes at a random time up to this, counted from when every connection has had an answer. */
    private static final int LONGEST_LOAD_MILLIS = 200;

    /**
     * A start begins a new generation, and the next snapshot is due after about one change for each call. So one round in this
     * many first does up to {@link #LONG_ROUND_CHANGES_PER_CALL} changes for each, or no kill would strike during a snapshot.
     */
    private static final int LONG_ROUND_ONE_IN = 3;

    private static final long LONG_ROUND_CHANGES_PER_CALL = 4;

    /** One client in this many is killed without waiting for its first answer, so that kills also strike while it connects. */
    private static final int EARLY_CLIENT_KILL_ONE_IN = 4;

    /** How the controller is reached, and how it keeps its journal. */
    public record Serving(Transport transport, boolean sync, long segmentBytes) {}

    /**
     * What to run.
     *
     * @param connections at most as many as {@code calls}, which they share
     * @param operations done before the first kill, after the calls are up
     */
    public record Plan(int calls, int connections, long operations, int kills, Serving serving, long seed) {}

    /**
     * What a run that found nothing wrong saw.
     *
     * @param killsInSnapshot those that struck while a new generation's snapshot was being written
     * @param slowestStartSeconds from starting the process until it listened
     * @param killedClientOperations those of the operations that were acknowledged to clients which were then killed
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
            String memoryLimit,
            String transport,
            int clientKills,
            long killedClientOperations) {}

    private final Plan plan;
    private final SoakedController controller;
    private final Path killedCounters;
    private final CallWindow killedWindow;
    private final Workload workload;
    private final SplittableRandom random;
    private final Progress progress;
    private int clientKills;
    private int killsInSnapshot;

    private Soak(Plan plan, Path scratch, Progress progress) throws IOException {
        this.plan = plan;
        this.progress = progress;
        int maxCalls = Math.min(Limits.MAX_CALLS, plan.calls + ClientProcess.CALLS);
        controller = new SoakedController(plan, maxCalls, scratch);
        killedCounters = scratch.resolve("client.counters");
        killedWindow = ClientProcess.window(killedCounters);
        workload = new Workload(maxCalls - ClientProcess.CALLS, plan.connections, killedWindow);
        random = new SplittableRandom(plan.seed);
    }

    /** Throws at the first call that is lost, back from the dead or changed. */
    public static Result run(Plan plan, Progress progress) throws IOException {
        try (ScratchFolder scratch = new ScratchFolder()) {
            return new Soak(plan, scratch.path(), progress).run();
        }
    }

    private Result run() throws IOException {
        archiveClasses();
        for (int life = 0; life <= plan.kills; life++) {
            try (controller) {
                live(life);
            }
            controller.measureFolder();
            progress.advance("kills", life, plan.kills);
        }
        controller.checkNoRingFileIsLeft();
        long bound = controller.checkFolderBound(
                workload.total(CallWindow::mostHops), (int) workload.total(CallWindow::mostDescriptors));
        return new Result(
                plan.calls,
                plan.connections,
                workload.owners(),
                workload.total(CallWindow::answers),
                plan.kills,
                killsInSnapshot,
                controller.slowestStartSeconds(),
                controller.largestFolderBytes(),
                bound,
                controller.memoryLimit(),
                plan.serving.transport.toString(),
                clientKills,
                killedWindow.answers());
    }

    /** One process of the controller, from its start. The last one is only checked. */
    private void live(int life) throws IOException {
        boolean last = life == plan.kills;
        if (life == 0 || last) {
            controller.startAsShipped();
        } else {
            controller.startQuickly();
        }
        workload.resume(controller.address());
        if (last && life > 0) {
            return;
        }
        try (LoadClients clients = new LoadClients(controller.address(), workload.windows())) {
            if (life == 0) {
                fill(clients);
            }
            if (!last) {
                killClient(clients);
                if (random.nextInt(LONG_ROUND_ONE_IN) == 0) {
                    serve(clients, random.nextLong(LONG_ROUND_CHANGES_PER_CALL * plan.calls));
                }
                killController(clients, random.nextInt(LONGEST_LOAD_MILLIS));
                killsInSnapshot += controller.isInSnapshot() ? 1 : 0;
            }
        }
    }

    private void archiveClasses() throws IOException {
        if (ClassArchive.pays(plan.kills)) {
            try (controller) {
                controller.startArchiving();
                workload.resume(controller.address());
            }
        }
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
                controller.measureFolder();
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

    /**
     * The killed client's calls are checked after the restart, with all others. Until then the controller may still be
     * carrying out what it sent last.
     */
    private void killClient(LoadClients others) throws IOException {
        long answers = killedWindow.answers();
        boolean early = random.nextInt(EARLY_CLIENT_KILL_ONE_IN) == 0;
        long loadNanos = random.nextLong(TimeUnit.MILLISECONDS.toNanos(LONGEST_LOAD_MILLIS));
        try (PeerProcess client = controller.startClient(killedCounters)) {
            while (!early && killedWindow.answers() == answers && client.isAlive()) {
                others.serveEach();
            }
            for (long began = System.nanoTime(); System.nanoTime() - began < loadNanos; ) {
                others.serveEach();
            }
            if (!client.isAlive()) {
                throw new IOException("a client failed before it was killed");
            }
            client.kill();
        }
        clientKills++;
        others.checkUndisturbed();
    }

    /** Another thread kills the controller, so that the moment does not depend on what the load is doing. */
    private void killController(LoadClients clients, int millis) throws IOException {
        clients.serveEach();
        Thread loader = Thread.currentThread();
        AtomicBoolean killing = new AtomicBoolean();
        CompletableFuture<Void> killed = CompletableFuture.runAsync(
                () -> {
                    killing.set(true);
                    controller.kill();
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
}

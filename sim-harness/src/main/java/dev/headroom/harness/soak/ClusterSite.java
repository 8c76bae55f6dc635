package dev.headroom.harness.soak;

import dev.headroom.harness.ScratchFolder;
import dev.headroom.harness.Transport;
import dev.headroom.precompute.Progress;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Objects;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** All that a cluster's soak makes: folders, namespaces and processes. They are removed on closing, and on a signal. */
final class ClusterSite implements Closeable {
    private final Thread onSignal = new Thread(this::removeAll, "soak-cleanup");
    private @Nullable ScratchFolder scratch;
    private @Nullable ScratchFolder logs;
    private @Nullable Namespaces namespaces;
    private @Nullable SoakedCluster cluster;
    private boolean keepsLogs;

    /** A signal's clean-up waits for this. */
    synchronized SoakedCluster open(ClusterSoak.Plan plan, Progress progress) throws IOException {
        Runtime.getRuntime().addShutdownHook(onSignal);
        scratch = new ScratchFolder();
        logs = new ScratchFolder();
        String without = "the members run on loopback, without cuts, ";
        if (plan.cuts() && plan.serving().transport() == Transport.TCP) {
            progress.warn(without + "as TCP does not reach into their namespaces; for cuts, use unix or shm");
        } else if (plan.cuts()) {
            try {
                namespaces = new Namespaces(plan.members());
            } catch (IOException e) {
                progress.warn(without + "which need root, unshare, nsenter, ip and nft (" + e.getMessage() + ")");
            }
        }
        cluster = new SoakedCluster(plan, namespaces, scratch.path(), logs.path());
        return cluster;
    }

    /** Null if the members are on loopback. */
    synchronized @Nullable Namespaces namespaces() {
        return namespaces;
    }

    /** Adds a line to the soak's own log, which lies beside the members'. */
    synchronized void log(String line) throws IOException {
        Files.writeString(
                Objects.requireNonNull(logs).path().resolve("soak.log"),
                Instant.now() + " " + line + "\n",
                StandardOpenOption.CREATE,
                StandardOpenOption.APPEND);
    }

    /** Has the logs outlast the closing, and returns their folder. */
    synchronized Path keepLogs() {
        keepsLogs = true;
        return Objects.requireNonNull(logs).path();
    }

    @Override
    public void close() throws IOException {
        remove();
        try {
            Runtime.getRuntime().removeShutdownHook(onSignal);
        } catch (IllegalStateException signalled) {
            throw new IOException("stopped by a signal", signalled);
        }
    }

    /** Ctrl-C reaches the members too, and what fails then is no finding. */
    private synchronized void removeAll() {
        keepsLogs = false;
        remove();
    }

    private synchronized void remove() {
        if (cluster != null) {
            cluster.members().forEach(MemberProcess::end);
        }
        CloseHelper.closeAll(namespaces, scratch, keepsLogs ? null : logs);
    }
}

package dev.headroom.harness.soak;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.journal.Generation;
import dev.headroom.controller.journal.JournalReader;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.node.Tuning;
import dev.headroom.harness.ControllerProcess;
import dev.headroom.harness.PeerProcess;
import dev.headroom.harness.Transport;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.TableFile;
import java.io.Closeable;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A controller process that is started and killed again and again on one data folder, and what it leaves on the disk. */
final class SoakedController implements Closeable {
    private static final int MILLION = 1_000_000;

    private final Soak.Plan plan;
    private final int maxCalls;
    private final Storage storage;
    private final Path tableFile;
    private final ClassArchive classArchive;
    private final Path socket;
    private final List<String> memoryLimit;
    private @Nullable PeerProcess process;
    private long largestFolderBytes;
    private double slowestStartSeconds;

    SoakedController(Soak.Plan plan, int maxCalls, Path scratch) throws IOException {
        this.plan = plan;
        this.maxCalls = maxCalls;
        storage = new Storage(
                scratch.resolve("data"),
                plan.serving().sync(),
                plan.serving().segmentBytes(),
                Storage.DEFAULT_HISTORY_BYTES,
                false);
        tableFile = scratch.resolve("soak.tables");
        classArchive = new ClassArchive(scratch);
        socket = Files.createDirectory(scratch.resolve("run")).resolve("socket");
        memoryLimit =
                List.of("-Xmx" + 232 * ((plan.calls() + MILLION - 1) / MILLION) + "m", "-XX:MaxDirectMemorySize=24m");
        TableFile.write(Precompute.build(configuration(), Progress.SILENT), tableFile);
    }

    void startAsShipped() throws IOException {
        start(List.of());
    }

    /** For a process that lives for about a second. */
    void startQuickly() throws IOException {
        start(classArchive.quickStart());
    }

    void startArchiving() throws IOException {
        start(classArchive.saving());
    }

    SocketAddress address() {
        return plan.serving().transport().address(port(), socket);
    }

    /** Starts a {@link ClientProcess} that loads this controller. */
    PeerProcess startClient(Path counters) throws IOException {
        return ClientProcess.start(counters, plan.serving().transport(), port(), socket);
    }

    void kill() {
        Objects.requireNonNull(process).kill();
    }

    /** Stops the process, if one runs. It may be started again. */
    @Override
    public void close() throws IOException {
        if (process != null) {
            process.close();
        }
    }

    /** Whether the last snapshot that began is not whole. */
    boolean isInSnapshot() throws IOException {
        AtomicBoolean begun = new AtomicBoolean();
        JournalReader.readForRecovery(
                storage,
                entry -> begun.set(entry.kind() == Change.Kind.SNAPSHOT_BEGUN
                        || (begun.get() && entry.kind() != Change.Kind.SNAPSHOT_COMPLETE)));
        return begun.get();
    }

    void measureFolder() throws IOException {
        largestFolderBytes = Math.max(
                largestFolderBytes,
                Generation.list(storage.folder()).stream()
                        .mapToLong(Generation::bytes)
                        .sum());
    }

    /** Throws if the data folder was ever measured above its bound for these calls, and else returns the bound. */
    long checkFolderBound(long hops, int descriptors) throws IOException {
        long bound = storage.boundBytes(maxCalls, hops, descriptors);
        if (largestFolderBytes > bound) {
            throw new IOException(
                    "the data folder reached " + largestFolderBytes + " bytes, past its bound of " + bound);
        }
        return bound;
    }

    /** For when no client is connecting. */
    void checkNoRingFileIsLeft() throws IOException {
        try (Stream<Path> files = Files.list(socket.getParent())) {
            List<Path> left = files.filter(file -> !file.equals(socket)).toList();
            if (!left.isEmpty()) {
                throw new IOException("the controller left files beside its socket: " + left);
            }
        }
    }

    long largestFolderBytes() {
        return largestFolderBytes;
    }

    double slowestStartSeconds() {
        return slowestStartSeconds;
    }

    String memoryLimit() {
        return String.join(" ", memoryLimit);
    }

    private int port() {
        return Objects.requireNonNull(process).address().getPort();
    }

    private void start(List<String> jvmOptions) throws IOException {
        long began = System.nanoTime();
        process = ControllerProcess.start(
                tableFile,
                storage,
                plan.serving().transport() == Transport.TCP ? null : socket,
                Tuning.plain(maxCalls),
                plan.connections(),
                Stream.concat(memoryLimit.stream(), jvmOptions.stream()).toList());
        slowestStartSeconds = Math.max(slowestStartSeconds, (System.nanoTime() - began) / 1e9);
        checkNoRingFileIsLeft();
    }

    static Configuration configuration() {
        return configuration(Limits.MAX_CALLS);
    }

    /** Each link takes this many calls. */
    static Configuration configuration(int callLimit) {
        List<TrafficClass> classes = List.of(new TrafficClass(CallWindow.CLASS, new Constant(8e3)));
        Map<String, Link> links = new LinkedHashMap<>();
        CallWindow.LINKS.forEach(
                name -> links.put(name, new Link(1e12, 1e9, 1e-9, callLimit, new Method.Peak(), classes)));
        return new Configuration(classes, links);
    }
}

package dev.headroom.controller.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.TestCertificates;
import dev.headroom.controller.TestTables;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.transport.Access;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.wire.TlsFiles;
import io.netty.channel.epoll.Epoll;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/** A controller on loopback and a Unix socket, with its files and its log. Its link is "east", and "ctl" its operator. */
final class RunningServer implements AutoCloseable {
    private static final Duration DEADLINE = Duration.ofSeconds(20);

    final List<String> log = new CopyOnWriteArrayList<>();
    final TestCertificates authority;
    final Path tables;
    final Path socket;
    private final Path folder;

    // A test may set these before the start.
    TlsFiles tls;
    Path revocationList;
    Clocks clocks = new SystemClocks();
    boolean epoll = true;
    int maxConnections = 10;

    ControllerServer controller;

    RunningServer(Path folder) throws IOException {
        this.folder = folder;
        authority = TestCertificates.authority(folder, "ca");
        tables = folder.resolve("switch.tables");
        socket = folder.resolve("socket");
        writeTables(tables, 1000);
    }

    /** The classes' names are long, so that a short request for them has a long reply. */
    static void writeTables(Path file, int calls) throws IOException {
        List<String> classes =
                IntStream.range(0, 50).mapToObj("%060d"::formatted).toList();
        long[] weights = classes.stream().mapToLong(name -> 1).toArray();
        TableFile.write(TestTables.oneLink("east", classes, TestTables.sum(calls, weights)), file);
    }

    void start() throws IOException {
        Access access = new Access(
                Access.loopback(0, null).address(),
                socket,
                tls,
                revocationList,
                Set.of("ctl"),
                maxConnections,
                Access.DEFAULT_PATIENCE);
        controller = new ControllerServer(
                TableStore.read(tables),
                Storage.in(folder.resolve("data")),
                access,
                Tuning.plain(1000),
                new Platform(clocks, new OperatorLog(log::add), epoll && Epoll.isAvailable()));
    }

    HeadroomClient connect(TlsFiles client) throws IOException {
        return HeadroomClient.connect(new Endpoint(controller.address(), "", DEADLINE, client.clientContext()));
    }

    /** The controller finds all that {@code meanwhile} has sent at once. */
    void whileStalled(Step meanwhile) throws Exception {
        CompletableFuture<Void> stalled = new CompletableFuture<>();
        CompletableFuture<Void> done = new CompletableFuture<>();
        controller.metrics().decisionThread().accept(service -> {
            stalled.complete(null);
            done.join();
        });
        try {
            stalled.get();
            meanwhile.run();
        } finally {
            done.complete(null);
        }
    }

    void awaitLine(String words) throws Exception {
        await(() -> log.stream().anyMatch(line -> line.contains(words)));
    }

    void awaitConnections(int count) throws Exception {
        await(() -> controller.metrics().connections().getAsInt() == count);
    }

    void await(Callable<Boolean> condition) throws Exception {
        long began = System.nanoTime();
        while (!condition.call()) {
            assertThat(Duration.ofNanos(System.nanoTime() - began))
                    .as("the wait, with this log: %s", log)
                    .isLessThan(DEADLINE);
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
        }
    }

    @Override
    public void close() {
        if (controller != null) {
            controller.close();
        }
    }

    interface Step {
        void run() throws Exception;
    }
}

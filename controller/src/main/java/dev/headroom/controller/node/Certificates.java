package dev.headroom.controller.node;

import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.log.Threads;
import dev.headroom.controller.transport.Access;
import dev.headroom.controller.transport.tcp.ServerCredentials;
import dev.headroom.protocol.BadInputException;
import java.io.Closeable;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The TLS files of a node, if it has any: it reads them, and tells the operator of those that expire. */
final class Certificates implements Closeable {
    private static final long REMINDER_NANOS = TimeUnit.HOURS.toNanos(1);

    private final Access access;
    private final OperatorLog log;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(Threads.daemon("headroom-certificates"));
    private volatile @Nullable ServerCredentials inForce;
    private List<String> warned = List.of();
    private long warnedNanos;

    /** Throws if the files are bad. */
    Certificates(Access access, OperatorLog log) {
        this.access = access;
        this.log = log;
        inForce = read();
    }

    @Nullable
    ServerCredentials inForce() {
        return inForce;
    }

    /** Warns within a second of a new reason, and again every hour. */
    @SuppressWarnings("FutureReturnValueIgnored") // It runs until the thread is shut down.
    void watch() {
        if (inForce != null) {
            thread.scheduleWithFixedDelay(this::warn, 0, 1, TimeUnit.SECONDS);
        }
    }

    /** {@code use} gets nothing without TLS, or if the files are bad. */
    synchronized void readAgain(Consumer<ServerCredentials> use) {
        try {
            ServerCredentials renewed = read();
            if (renewed != null) {
                inForce = renewed;
                use.accept(renewed);
                log.announce("reloaded the certificates; the controller's own expires at " + renewed.expiry());
            }
        } catch (BadInputException e) {
            log.report("the old certificates stay in force: " + e.getMessage());
        }
    }

    @Override
    public void close() {
        thread.shutdownNow();
    }

    private @Nullable ServerCredentials read() {
        return access.tls() == null ? null : ServerCredentials.read(access.tls(), access.revocationList());
    }

    private void warn() {
        List<String> warnings = Objects.requireNonNull(inForce).warnings();
        if (!warnings.equals(warned) || System.nanoTime() - warnedNanos > REMINDER_NANOS) {
            warnings.forEach(log::report);
            warned = warnings;
            warnedNanos = System.nanoTime();
        }
    }
}

package dev.headroom.controller.node;

import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.log.Threads;
import dev.headroom.controller.transport.Access;
import dev.headroom.controller.transport.tcp.ServerCredentials;
import dev.headroom.protocol.BadInputException;
import java.io.Closeable;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The TLS files of a node, if it has any: it reads them, and tells the operator of those that expire. */
final class Certificates implements Closeable {
    private static final int CHECK_MINUTES = 60;

    private final Access access;
    private final OperatorLog log;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(Threads.daemon("headroom-certificates"));
    private volatile @Nullable ServerCredentials inForce;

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

    /** Warns now, every hour, and at the moment of expiry. */
    @SuppressWarnings("FutureReturnValueIgnored") // They run until the thread is shut down.
    void watch() {
        if (inForce != null) {
            thread.scheduleWithFixedDelay(this::warn, 0, CHECK_MINUTES, TimeUnit.MINUTES);
        }
    }

    /** Empty without TLS, or if the files are bad. */
    Optional<ServerCredentials> readAgain() {
        try {
            inForce = read();
        } catch (BadInputException e) {
            log.report("the old certificates stay in force: " + e.getMessage());
            return Optional.empty();
        }
        Optional<ServerCredentials> renewed = Optional.ofNullable(inForce);
        renewed.ifPresent(credentials -> {
            log.report("reloaded the certificates; the controller's own expires at " + credentials.expiry());
            warn();
        });
        return renewed;
    }

    @Override
    public void close() {
        thread.shutdownNow();
    }

    private @Nullable ServerCredentials read() {
        return access.tls() == null ? null : ServerCredentials.read(access.tls(), access.revocationList());
    }

    @SuppressWarnings("FutureReturnValueIgnored") // As above.
    private void warn() {
        ServerCredentials credentials = Objects.requireNonNull(inForce);
        credentials.warnings().forEach(log::report);
        long secondsLeft = Duration.between(Instant.now(), credentials.expiry()).toSeconds();
        if (secondsLeft >= 0 && secondsLeft < TimeUnit.MINUTES.toSeconds(CHECK_MINUTES)) {
            thread.schedule(this::warn, secondsLeft + 2, TimeUnit.SECONDS);
        }
    }
}

package dev.headroom.controller.node;

import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.transport.Access;
import dev.headroom.controller.transport.SessionHost;
import dev.headroom.controller.transport.Watchdog;
import dev.headroom.controller.transport.shm.RingServer;
import dev.headroom.controller.transport.tcp.ServerCredentials;
import dev.headroom.controller.transport.tcp.SocketLoop;
import dev.headroom.controller.transport.tcp.SocketServer;
import java.io.Closeable;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** The ways by which clients reach one host. */
final class Transports implements Closeable {
    final SocketLoop sockets;
    final SocketServer server;
    final RingServer rings;
    private final Watchdog watchdog;

    Transports(
            SocketLoop sockets,
            Access access,
            @Nullable ServerCredentials credentials,
            SessionHost host,
            boolean busyPoll,
            OperatorLog log) {
        this.sockets = sockets;
        watchdog = new Watchdog(access.patience());
        server = new SocketServer(sockets, access, credentials, host, watchdog, log);
        rings = new RingServer(host, watchdog, log, busyPoll);
    }

    /** Looks at the next few connections, and drops those that have stalled or are no longer trusted. */
    void checkSome(long nowNanos) {
        watchdog.checkSome(nowNanos);
        server.checkTrust();
    }

    @Override
    public void close() {
        CloseHelper.closeAll(sockets::close, rings);
    }
}

package dev.headroom.controller.node;

import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.transport.tcp.SocketLoop;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** What a node takes from the machine around it. {@code epoll} is false for Java's own NIO. */
record Platform(Clocks clocks, OperatorLog log, boolean epoll) {
    static Platform system() {
        OperatorLog log = new OperatorLog(
                line -> System.err.println("headroom: " + Instant.now().truncatedTo(ChronoUnit.MILLIS) + " " + line));
        return new Platform(new SystemClocks(), log, SocketLoop.hasEpoll(log));
    }
}

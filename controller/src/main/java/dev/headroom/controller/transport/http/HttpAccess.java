package dev.headroom.controller.transport.http;

import dev.headroom.controller.transport.tcp.ServerCredentials;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Who may reach an HTTP server.
 *
 * @param patience for a handshake and for a request, from its first byte; thrice that for reading a response, and six
 *     times that between two requests
 * @param tls gives the credentials in force, or always null for plain HTTP
 * @param guarded whether the requests of foreign web pages are refused
 */
public record HttpAccess(
        InetSocketAddress address,
        int maxConnections,
        Duration patience,
        Supplier<@Nullable ServerCredentials> tls,
        boolean guarded) {}

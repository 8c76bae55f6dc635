package dev.headroom.controller.transport;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.wire.TlsFiles;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Who may reach a controller, and how.
 *
 * @param address for TCP; anything but loopback needs {@code tls}
 * @param socket for a Unix socket as well
 * @param revocationList the client certificates that {@code tls} must no longer accept
 * @param operators the owners that have the operator role
 * @param patience how long a handshake, or the rest of a frame, may take; thrice that for reading replies
 */
public record Access(
        InetSocketAddress address,
        @Nullable Path socket,
        @Nullable TlsFiles tls,
        @Nullable Path revocationList,
        Set<String> operators,
        int maxConnections,
        Duration patience) {
    public static final String DEFAULT_OPERATOR = "ctl";
    public static final int DEFAULT_MAX_CONNECTIONS = 256;
    public static final Duration DEFAULT_PATIENCE = Duration.ofSeconds(10);

    public Access {
        if (tls == null && (address.isUnresolved() || !address.getAddress().isLoopbackAddress())) {
            throw new BadInputException(UserText.quote(address.getHostString())
                    + " is not a loopback address, so it needs TLS; give --tls-cert, --tls-key and --tls-ca");
        }
        if (tls == null && revocationList != null) {
            throw new BadInputException("--tls-crl needs TLS; give --tls-cert, --tls-key and --tls-ca");
        }
        operators = Set.copyOf(operators);
    }

    /** Port 0 takes any free one. */
    public static Access loopback(int port, @Nullable Path socket) {
        return new Access(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), port),
                socket,
                null,
                null,
                Set.of(DEFAULT_OPERATOR),
                DEFAULT_MAX_CONNECTIONS,
                DEFAULT_PATIENCE);
    }
}

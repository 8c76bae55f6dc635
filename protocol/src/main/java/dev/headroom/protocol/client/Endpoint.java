package dev.headroom.protocol.client;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Where a controller is, and how to speak to it.
 *
 * @param address an {@code InetSocketAddress}, a {@code UnixDomainSocketAddress}, a {@link SharedMemoryAddress}, or a
 *     {@link ClusterAddress} that lists such
 * @param owner in whose name calls are kept; with TLS it is the certificate's common name, and may be left empty
 * @param timeout for each wait, and for getting a lost connection back
 * @param tls null for none; else the controller's certificate must name the host in {@code address}. In a list
 *     it is for the TCP addresses, and any other needs an {@code owner}.
 */
public record Endpoint(
        SocketAddress address,
        String owner,
        Duration timeout,

        /** Ten seconds. */
        @Nullable SSLContext tls) {
    public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(10);

    /**
     * Checks the values.
     *
     * @throws BadInputException if the owner is not {@linkplain Limits#isName a name}, or TLS is given without a
     *     TCP address
     */
    public Endpoint {
        if (!Limits.isName(owner) && !(owner.isEmpty() && tls != null)) {
            throw new BadInputException(UserText.quote(owner) + " cannot name an owner; " + Limits.NAME_RULE);
        }
        List<SocketAddress> members = ClusterAddress.membersOf(address);
        if (tls != null && members.stream().noneMatch(InetSocketAddress.class::isInstance)) {
            throw new BadInputException("TLS needs a TCP address, got " + UserText.quote(address.toString()));
        }
        if (owner.isEmpty() && !members.stream().allMatch(InetSocketAddress.class::isInstance)) {
            throw new BadInputException("only a TCP address takes the owner from the certificate, got "
                    + UserText.quote(address.toString()) + "; give the certificate's common name as the owner");
        }
    }

    /** Without TLS, and with the {@link #DEFAULT_TIMEOUT}. */
    public static Endpoint of(SocketAddress address, String owner) {
        return new Endpoint(address, owner, DEFAULT_TIMEOUT, null);
    }

    /** A copy with another time-out. */
    public Endpoint withTimeout(Duration other) {
        return new Endpoint(address, owner, other, tls);
    }
}

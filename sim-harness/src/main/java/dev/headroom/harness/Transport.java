package dev.headroom.harness;

import dev.headroom.protocol.client.ClusterAddress;
import dev.headroom.protocol.client.SharedMemoryAddress;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import java.util.Locale;

/** The ways to reach a server on this machine. */
public enum Transport {
    TCP,
    UNIX,
    SHM;

    /** A list goes by its first address. */
    public static Transport of(SocketAddress address) {
        if (address instanceof ClusterAddress cluster) {
            return of(cluster.members().get(0));
        }
        if (address instanceof SharedMemoryAddress) {
            return SHM;
        }
        return address instanceof UnixDomainSocketAddress ? UNIX : TCP;
    }

    /** The address of a server that listens on this loopback port or this socket. */
    public SocketAddress address(int port, Path socket) {
        return switch (this) {
            case TCP -> new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
            case UNIX -> UnixDomainSocketAddress.of(socket);
            case SHM -> SharedMemoryAddress.of(socket);
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}

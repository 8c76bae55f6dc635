package dev.headroom.protocol.client;

import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A controller on this machine, reached through shared memory. It is written {@code shm:PATH}. */
public final class SharedMemoryAddress extends SocketAddress {
    /** What comes before the path, where the address is text. */
    public static final String PREFIX = "shm:";

    private static final long serialVersionUID = 1L;

    private final UnixDomainSocketAddress socket;

    private SharedMemoryAddress(UnixDomainSocketAddress socket) {
        this.socket = socket;
    }

    /** {@code socket} is the controller's {@code --socket}. */
    public static SharedMemoryAddress of(Path socket) {
        return new SharedMemoryAddress(UnixDomainSocketAddress.of(socket));
    }

    /** The Unix socket that sets the shared memory up. */
    public UnixDomainSocketAddress socket() {
        return socket;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SharedMemoryAddress address && socket.equals(address.socket);
    }

    @Override
    public int hashCode() {
        return socket.hashCode();
    }

    @Override
    public String toString() {
        return PREFIX + socket;
    }
}

package dev.headroom.protocol.wire;

import java.net.SocketAddress;
import java.util.function.Supplier;

/** The controller that runs in this process. */
public final class LocalAddress extends SocketAddress {
    private static final long serialVersionUID = 1L;

    private final transient Supplier<Transport> sessions;

    public LocalAddress(Supplier<Transport> sessions) {
        this.sessions = sessions;
    }

    public Transport open() {
        return sessions.get();
    }
}

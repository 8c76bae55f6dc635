package dev.headroom.harness.bench;

import dev.headroom.harness.PeerProcess;
import dev.headroom.harness.ScratchFolder;
import java.io.Closeable;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** An {@link EchoServer} in a process of its own, and connections to it. */
public final class Echo implements Closeable {
    private final ScratchFolder scratch = new ScratchFolder();
    private final List<BenchClient> clients = new ArrayList<>();
    private @Nullable PeerProcess server;

    /** As many connections as the target has, over the same transport. */
    public Echo(Target like) throws IOException {
        try {
            UnixDomainSocketAddress socket =
                    UnixDomainSocketAddress.of(scratch.path().resolve("echo"));
            boolean unix = like.address() instanceof UnixDomainSocketAddress;
            PeerProcess started = unix
                    ? new PeerProcess(EchoServer.class, List.of(), socket.toString())
                    : new PeerProcess(EchoServer.class, List.of());
            server = started;
            while (clients.size() < like.clients().size()) {
                clients.add(new EchoClient(unix ? socket : started.address()));
            }
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    public List<BenchClient> clients() {
        return clients;
    }

    @Override
    public void close() {
        CloseHelper.quietCloseAll(clients);
        CloseHelper.quietCloseAll(server, scratch);
    }
}

package dev.headroom.harness.bench;

import dev.headroom.harness.PeerProcess;
import dev.headroom.harness.ScratchFolder;
import dev.headroom.harness.Transport;
import dev.headroom.protocol.sbe.AdmitEncoder;
import dev.headroom.protocol.sbe.HopEncoder;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.PathCodec;
import dev.headroom.protocol.wire.Rings;
import java.io.Closeable;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** An {@link EchoServer} or a {@link RingEchoServer} in a process of its own, and connections to it. */
public final class Echo implements Closeable {
    /** As many as a one-link admit has. */
    public static final int MESSAGE_BYTES =
            Frames.BODY_OFFSET + AdmitEncoder.BLOCK_LENGTH + PathCodec.GROUPS_BYTES + HopEncoder.ENCODED_LENGTH;

    private final ScratchFolder scratch = new ScratchFolder();
    private final List<BenchClient> clients = new ArrayList<>();
    private final Path socket = scratch.path().resolve("echo");
    private @Nullable PeerProcess server;
    private @Nullable SocketChannel wakeUps;

    /** As many connections as the target has, over the same transport. */
    public Echo(Target like) throws IOException {
        this(Transport.of(like.address()), like.clients().size());
    }

    public Echo(Transport transport, int connections) throws IOException {
        try {
            if (transport == Transport.SHM) {
                openRings(connections);
            } else {
                openSockets(transport, connections);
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
        CloseHelper.quietCloseAll(wakeUps, server, scratch);
    }

    private void openSockets(Transport transport, int connections) throws IOException {
        server = transport == Transport.UNIX
                ? new PeerProcess(EchoServer.class, List.of(), socket.toString())
                : new PeerProcess(EchoServer.class, List.of());
        while (clients.size() < connections) {
            clients.add(new EchoClient(transport.address(server.address().getPort(), socket)));
        }
    }

    private void openRings(int connections) throws IOException {
        Path file = scratch.path().resolve("rings");
        server = new PeerProcess(
                RingEchoServer.class, List.of(), socket.toString(), file.toString(), String.valueOf(connections));
        wakeUps = SocketChannel.open(UnixDomainSocketAddress.of(socket));
        for (Rings rings : RingEchoServer.map(file, connections, Rings::join)) {
            clients.add(new RingEchoClient(rings, wakeUps));
        }
    }
}

package dev.headroom.controller.node;

import dev.headroom.controller.Requests;
import dev.headroom.protocol.wire.Frames;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLSocket;
import org.agrona.DirectBuffer;

/** A client that sends, shuts and reads exactly when a test says so. */
final class RawClient implements AutoCloseable {
    enum Transport {
        TCP,
        UNIX,
        TLS_1_2,
        TLS_1_3;

        boolean isTls() {
            return this == TLS_1_2 || this == TLS_1_3;
        }
    }

    final Requests requests = new Requests();
    private final SocketChannel channel;
    private final SSLSocket tls;

    RawClient(RunningServer server, Transport transport) throws IOException {
        channel = SocketChannel.open(
                transport == Transport.UNIX ? UnixDomainSocketAddress.of(server.socket) : server.controller.address());
        if (transport != Transport.UNIX) {
            channel.socket().setTcpNoDelay(true);
        }
        tls = !transport.isTls()
                ? null
                : (SSLSocket) server.authority
                        .issue("ctl")
                        .clientContext()
                        .getSocketFactory()
                        .createSocket(channel.socket(), "localhost", 0, false);
        if (tls != null) {
            tls.setEnabledProtocols(new String[] {transport == Transport.TLS_1_2 ? "TLSv1.2" : "TLSv1.3"});
            tls.startHandshake();
        }
    }

    /** Waits for the Welcome. */
    RawClient hello() throws IOException {
        send(requests.hello("ctl", Frames.VERSION, 0, 0));
        readFrame();
        return this;
    }

    static byte[] repeat(DirectBuffer frame, int times) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        for (int count = 0; count < times; count++) {
            all.writeBytes(Requests.bytes(frame));
        }
        return all.toByteArray();
    }

    void send(DirectBuffer frame) throws IOException {
        send(Requests.bytes(frame));
    }

    void send(byte[] bytes) throws IOException {
        if (tls == null) {
            for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
                channel.write(rest);
            }
        } else {
            tls.getOutputStream().write(bytes);
        }
    }

    /** For more than the sockets hold. */
    CompletableFuture<Void> sendAndShutInBackground(byte[]... parts) {
        return CompletableFuture.runAsync(
                () -> {
                    try {
                        for (byte[] part : parts) {
                            send(part);
                        }
                        shutOutput();
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                },
                work -> new Thread(work).start());
    }

    void shutOutput() throws IOException {
        channel.shutdownOutput();
    }

    void sendCloseNotify() throws IOException {
        tls.shutdownOutput();
    }

    /** The replies' template ids, up to the end of the connection. */
    List<Integer> readToEnd() throws IOException {
        List<Integer> replies = new ArrayList<>();
        for (ByteBuffer frame = readFrame(); frame != null; frame = readFrame()) {
            replies.add((int) frame.getShort(2));
        }
        return replies;
    }

    /** What follows the length; null at the end of the connection. */
    ByteBuffer readFrame() throws IOException {
        ByteBuffer length = read(Integer.BYTES);
        return length == null ? null : read(length.getInt(0) - Integer.BYTES);
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }

    private ByteBuffer read(int count) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(count).order(ByteOrder.LITTLE_ENDIAN);
        if (tls != null) {
            return tls.getInputStream().readNBytes(bytes.array(), 0, count) == count ? bytes : null;
        }
        while (bytes.hasRemaining()) {
            if (channel.read(bytes) < 0) {
                return null;
            }
        }
        return bytes;
    }
}

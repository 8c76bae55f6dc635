package dev.headroom.harness.bench;

import dev.headroom.protocol.sbe.AdmitEncoder;
import dev.headroom.protocol.wire.Frames;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/** Sends as many bytes as a one-link admit has, and waits for them to come back. */
final class EchoClient implements RoundTrip, Closeable {
    private static final int MESSAGE_BYTES = Frames.BODY_OFFSET
            + AdmitEncoder.BLOCK_LENGTH
            + 2 * AdmitEncoder.HopsEncoder.sbeHeaderSize()
            + AdmitEncoder.HopsEncoder.sbeBlockLength();

    private final SocketChannel channel;
    private final ByteBuffer message = ByteBuffer.allocateDirect(MESSAGE_BYTES);

    EchoClient(InetSocketAddress address) throws IOException {
        channel = SocketChannel.open(address).setOption(StandardSocketOptions.TCP_NODELAY, true);
    }

    @Override
    public long nanos() throws IOException {
        long start = System.nanoTime();
        channel.write(message.clear());
        message.clear();
        while (message.hasRemaining()) {
            if (channel.read(message) < 0) {
                throw new EOFException("the echo server closed the connection");
            }
        }
        return System.nanoTime() - start;
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}

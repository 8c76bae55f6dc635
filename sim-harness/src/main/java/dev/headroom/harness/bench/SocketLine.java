package dev.headroom.harness.bench;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;

/** The leanest client: one write for a batch of requests, and one blocking read for its answers. */
public abstract class SocketLine implements Line {
    private static final int BUFFER_BYTES = 256 * 1024;

    private final SocketChannel channel;
    private final ByteBuffer out = ByteBuffer.allocateDirect(BUFFER_BYTES);
    private final ByteBuffer in = ByteBuffer.allocateDirect(BUFFER_BYTES);

    protected SocketLine(SocketAddress address) throws IOException {
        channel = SocketChannel.open(address);
        if (address instanceof InetSocketAddress) {
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        }
    }

    protected abstract void writeRequest(ByteBuffer into);

    /** Consumes the whole answers, and returns their number. */
    protected abstract int readAnswers(ByteBuffer from) throws IOException;

    @Override
    public final void queue() {
        writeRequest(out);
    }

    @Override
    public final void flush() throws IOException {
        out.flip();
        while (out.hasRemaining()) {
            channel.write(out);
        }
        out.clear();
    }

    @Override
    public final int await() throws IOException {
        int answers = 0;
        while (answers == 0) {
            answers = read(true);
        }
        return answers;
    }

    @Override
    public final int poll() throws IOException {
        return read(false);
    }

    @Override
    public final void close() throws IOException {
        channel.close();
    }

    private int read(boolean blocking) throws IOException {
        if (channel.isBlocking() != blocking) {
            channel.configureBlocking(blocking);
        }
        if (channel.read(in) < 0) {
            throw new EOFException("a peer of the benchmark closed its connection");
        }
        int answers = readAnswers(in.flip());
        in.compact();
        return answers;
    }
}

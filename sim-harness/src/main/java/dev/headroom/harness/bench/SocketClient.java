package dev.headroom.harness.bench;

import dev.headroom.protocol.client.Endpoint;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousCloseException;
import java.nio.channels.SocketChannel;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.agrona.CloseHelper;

/** The leanest client: one write for a batch of requests, and one blocking read for its answers. */
public abstract class SocketClient implements BenchClient {
    private static final int BUFFER_BYTES = 256 * 1024;
    private static final Executor AFTER_PATIENCE = CompletableFuture.delayedExecutor(
            Endpoint.DEFAULT_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS, Runnable::run);

    private final SocketChannel channel;
    /** Goes up before and after each read, so it is odd during one. */
    private final AtomicLong reads = new AtomicLong();

    private final ByteBuffer out = ByteBuffer.allocateDirect(BUFFER_BYTES);
    private final ByteBuffer in = ByteBuffer.allocateDirect(BUFFER_BYTES);

    protected SocketClient(SocketAddress address) throws IOException {
        channel = SocketChannel.open(address);
        if (address instanceof InetSocketAddress) {
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        }
        watch(0);
    }

    /** What the next {@link #flush} sends. */
    protected final ByteBuffer unsent() {
        return out;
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
        reads.setOpaque(reads.getPlain() + 1);
        try {
            if (channel.read(in) < 0) {
                throw new EOFException("a server of the benchmark closed its connection");
            }
        } catch (AsynchronousCloseException e) {
            throw new IOException("a server of the benchmark has stopped answering", e);
        }
        reads.setOpaque(reads.getPlain() + 1);
        int answers = readAnswers(in.flip());
        in.compact();
        return answers;
    }

    /**
     * A blocking read has no time-out, so this timer closes the channel if it finds the same read under way twice in a
     * row.
     */
    private void watch(long seen) {
        long now = reads.getOpaque();
        if (now == seen && now % 2 == 1) {
            CloseHelper.quietClose(channel);
        } else if (channel.isOpen()) {
            AFTER_PATIENCE.execute(() -> watch(now));
        }
    }
}

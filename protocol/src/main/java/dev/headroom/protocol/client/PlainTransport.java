package dev.headroom.protocol.client;

import dev.headroom.protocol.wire.Transport;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import org.agrona.CloseHelper;

/** TCP or a Unix socket. Nothing is allocated after connecting. */
final class PlainTransport implements Transport {
    private final SocketChannel channel;
    private final Selector selector;
    private final SelectionKey key;

    PlainTransport(SocketAddress address, long deadline) throws IOException {
        boolean unix = address instanceof UnixDomainSocketAddress;
        selector = Selector.open();
        channel = unix
                ? SocketChannel.open(StandardProtocolFamily.UNIX)
                : SocketChannel.open().setOption(StandardSocketOptions.TCP_NODELAY, true);
        try {
            key = channel.configureBlocking(false).register(selector, 0);
            for (boolean connected = channel.connect(address); !connected; connected = channel.finishConnect()) {
                await(SelectionKey.OP_CONNECT, deadline);
            }
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    @Override
    public void write(ByteBuffer bytes, long deadline) throws IOException {
        while (bytes.hasRemaining()) {
            if (channel.write(bytes) == 0) {
                await(SelectionKey.OP_WRITE, deadline);
            }
        }
    }

    /** Writes what the socket has room for. */
    void writeNow(ByteBuffer bytes) throws IOException {
        channel.write(bytes);
    }

    @Override
    public int read(ByteBuffer into, long deadline) throws IOException {
        await(SelectionKey.OP_READ, deadline);
        return channel.read(into);
    }

    @Override
    public int readNow(ByteBuffer into) throws IOException {
        return channel.read(into);
    }

    @Override
    public void close() {
        CloseHelper.quietCloseAll(channel, selector);
    }

    private void await(int operation, long deadline) throws IOException {
        key.interestOps(operation);
        int ready;
        do {
            ready = selector.select(any -> {}, Transport.millisLeft(deadline));
        } while (ready == 0);
    }
}

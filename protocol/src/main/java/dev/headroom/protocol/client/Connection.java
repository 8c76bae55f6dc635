package dev.headroom.protocol.client;

import dev.headroom.protocol.UserText;
import dev.headroom.protocol.sbe.FaultDecoder;
import dev.headroom.protocol.sbe.MessageHeaderDecoder;
import dev.headroom.protocol.sbe.MessageHeaderEncoder;
import dev.headroom.protocol.wire.Frames;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.agrona.CloseHelper;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.sbe.MessageDecoderFlyweight;
import org.agrona.sbe.MessageEncoderFlyweight;

/** Frames over one socket. Every wait ends at the time-out, and nothing is allocated on the way. */
final class Connection implements Closeable {
    private static final int BUFFER_BYTES = 128 * 1024;

    private final SocketChannel channel;
    private final Selector selector;
    private final SelectionKey key;
    private final long timeoutNanos;
    private final ByteBuffer outBytes = ByteBuffer.allocateDirect(BUFFER_BYTES);
    private final ByteBuffer inBytes = ByteBuffer.allocateDirect(BUFFER_BYTES);
    private final UnsafeBuffer out = new UnsafeBuffer(outBytes);
    private final UnsafeBuffer in = new UnsafeBuffer(inBytes);
    private final MessageHeaderEncoder headerEncoder = new MessageHeaderEncoder();
    private final MessageHeaderDecoder header = new MessageHeaderDecoder();
    private int outEnd;
    private int frameStart;
    private int nextFrameStart;
    private long lastRequestId;

    Connection(InetSocketAddress address, Duration timeout) throws IOException {
        timeoutNanos = timeout.toNanos();
        selector = Selector.open();
        channel = SocketChannel.open();
        try {
            channel.socket().connect(address, (int) Math.max(1, Math.min(Integer.MAX_VALUE, timeout.toMillis())));
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
            channel.configureBlocking(false);
            key = channel.register(selector, SelectionKey.OP_READ);
        } catch (IOException e) {
            CloseHelper.quietCloseAll(channel, selector);
            throw e;
        }
    }

    /** Points the encoder at a new frame whose request id is filled in. {@link #end} completes it. */
    <T extends MessageEncoderFlyweight> T begin(T message) throws IOException {
        if (outEnd > BUFFER_BYTES - Frames.MAX_BYTES) {
            flush();
        }
        headerEncoder
                .wrap(out, outEnd + Frames.HEADER_OFFSET)
                .blockLength(message.sbeBlockLength())
                .templateId(message.sbeTemplateId())
                .schemaId(message.sbeSchemaId())
                .version(message.sbeSchemaVersion());
        message.wrap(out, outEnd + Frames.BODY_OFFSET);
        out.putLong(outEnd + Frames.BODY_OFFSET, ++lastRequestId, ByteOrder.LITTLE_ENDIAN);
        return message;
    }

    /** Queues the frame, and returns its request id. */
    long end(MessageEncoderFlyweight message) {
        outEnd = Frames.seal(out, outEnd, message.encodedLength());
        return lastRequestId;
    }

    void flush() throws IOException {
        outBytes.limit(outEnd).position(0);
        outEnd = 0;
        while (outBytes.hasRemaining()) {
            if (channel.write(outBytes) == 0) {
                await(SelectionKey.OP_WRITE, System.nanoTime() + timeoutNanos);
            }
        }
    }

    /** Steps to the next frame if all of it has been received. */
    boolean nextFrame() throws IOException {
        int available = inBytes.position() - nextFrameStart;
        if (available < Integer.BYTES) {
            return false;
        }
        int length = Frames.length(in, nextFrameStart);
        if (!Frames.isValidLength(length)) {
            throw new ProtocolException("the peer does not speak Headroom's protocol; check the port");
        }
        if (available < length) {
            return false;
        }
        frameStart = nextFrameStart;
        nextFrameStart += length;
        header.wrap(in, frameStart + Frames.HEADER_OFFSET);
        return true;
    }

    /** Waits for the next frame and steps to it. A time-out closes the connection. */
    void awaitFrame() throws IOException {
        if (nextFrame()) {
            return;
        }
        long deadline = System.nanoTime() + timeoutNanos;
        do {
            await(SelectionKey.OP_READ, deadline);
            receive();
        } while (!nextFrame());
    }

    /** Takes what the socket has, without waiting. */
    void receive() throws IOException {
        inBytes.flip().position(nextFrameStart).compact();
        nextFrameStart = 0;
        if (channel.read(inBytes) < 0) {
            throw new EOFException("the controller closed the connection");
        }
    }

    /** Points the decoder at the current frame, which must be of its kind. */
    <T extends MessageDecoderFlyweight> T decode(T message) throws IOException {
        int body = frameStart + Frames.BODY_OFFSET;
        if (header.templateId() == message.sbeTemplateId()) {
            message.wrap(in, body, header.blockLength(), header.version());
            return message;
        }
        if (header.templateId() == FaultDecoder.TEMPLATE_ID) {
            String why = new FaultDecoder()
                    .wrap(in, body, header.blockLength(), header.version())
                    .message();
            throw new ProtocolException("the controller turned the request down: " + UserText.plain(why));
        }
        throw new ProtocolException("expected message " + message.sbeTemplateId() + ", got " + header.templateId());
    }

    /** Sends one request and decodes its reply. */
    <T extends MessageDecoderFlyweight> T exchange(MessageEncoderFlyweight request, T reply) throws IOException {
        end(request);
        flush();
        awaitFrame();
        return decode(reply);
    }

    private void await(int operation, long deadline) throws IOException {
        key.interestOps(operation);
        while (true) {
            long leftMillis = TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime()) + 1;
            if (leftMillis <= 0 || Thread.currentThread().isInterrupted()) {
                // A late reply would be taken for that of the next request.
                close();
                throw new SocketTimeoutException(
                        "no answer from the controller within " + TimeUnit.NANOSECONDS.toMillis(timeoutNanos) + " ms");
            }
            if (selector.select(ready -> {}, leftMillis) > 0) {
                return;
            }
        }
    }

    @Override
    public void close() {
        CloseHelper.quietCloseAll(channel, selector);
    }
}

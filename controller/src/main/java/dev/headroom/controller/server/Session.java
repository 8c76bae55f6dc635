package dev.headroom.controller.server;

import dev.headroom.controller.engine.Owners;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.wire.Frames;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.function.Consumer;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * One client's connection. It cuts the stream into frames, and answers all frames of a read with one journal append
 * and one write. While the client is not taking its replies, its requests wait.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes its channel, and a failed close has no cure.
final class Session extends ChannelInboundHandlerAdapter {
    /** The most that one read brings; the server's receive buffers have this size. */
    static final int READ_BYTES = 16 * 1024;

    private final Dispatcher dispatcher;
    private final Replies replies;
    private final Consumer<Throwable> onFailure;
    private final byte[] received = new byte[READ_BYTES + Frames.MAX_BYTES];
    private final UnsafeBuffer receivedView = new UnsafeBuffer(received);
    private int receivedBytes;
    private int owner = Owners.UNKNOWN;
    private boolean answering;

    /** {@code onFailure} hears of errors after which engine and journal may differ. */
    Session(Dispatcher dispatcher, Consumer<Throwable> onFailure) {
        this.dispatcher = dispatcher;
        this.replies = dispatcher.replies();
        this.onFailure = onFailure;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        try {
            if (received.length - receivedBytes < bytes.readableBytes()) {
                // Only a client that has hung up is still read from while its requests wait.
                owner = Dispatcher.CLOSE;
            } else {
                int count = bytes.readableBytes();
                bytes.readBytes(received, receivedBytes, count);
                receivedBytes += count;
            }
        } finally {
            bytes.release();
        }
        answer(context);
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        if (!answering && context.channel().isWritable()) {
            answer(context);
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        close(context);
    }

    private void answer(ChannelHandlerContext context) {
        answering = true;
        try {
            int start = 0;
            int before;
            do {
                before = start;
                start = dispatchFrom(start, context.channel().isWritable());
                dispatcher.commit();
                send(context);
            } while (start > before && start < receivedBytes);
            receivedBytes -= start;
            System.arraycopy(received, start, received, 0, receivedBytes);
            context.channel().config().setAutoRead(context.channel().isWritable());
        } catch (RuntimeException | Error e) {
            owner = Dispatcher.CLOSE;
            replies.clear();
            onFailure.accept(e);
        } finally {
            answering = false;
        }
        if (owner == Dispatcher.CLOSE) {
            close(context);
        }
    }

    /** Dispatches whole frames until the replies fill their buffer, and returns where it stopped. */
    private int dispatchFrom(int from, boolean writable) {
        int start = from;
        while (writable && owner != Dispatcher.CLOSE && !replies.isFull() && receivedBytes - start >= Integer.BYTES) {
            int length = Frames.length(receivedView, start);
            if (!Frames.isValidLength(length)) {
                replies.fault(
                        0,
                        FaultCode.MALFORMED,
                        "a frame has " + Frames.MIN_BYTES + " to " + Frames.MAX_BYTES + " bytes, got "
                                + Integer.toUnsignedString(length));
                owner = Dispatcher.CLOSE;
            } else if (receivedBytes - start < length) {
                break;
            } else {
                owner = dispatcher.dispatch(owner, received, start, length);
                start += length;
            }
        }
        return start;
    }

    private void send(ChannelHandlerContext context) {
        int length = replies.length();
        if (length > 0) {
            ByteBuf out = context.alloc().directBuffer(length).writeBytes(replies.bytes(), 0, length);
            replies.clear();
            context.writeAndFlush(out, context.voidPromise());
        }
    }

    private static void close(ChannelHandlerContext context) {
        context.close();
    }
}

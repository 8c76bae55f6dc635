package dev.headroom.controller.server;

import dev.headroom.controller.engine.Owners;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.wire.Frames;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandler;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.ssl.SslHandler;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * One client's connection. It cuts the stream into frames, and answers those of a read with one journal append and one
 * write. Its requests wait, and it is not read from, while it does not take its replies or has had its turn.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes its channel, and a failed close has no cure.
final class Session extends Peer {
    /** The most that one read brings; the server's receive buffers have this size. */
    static final int READ_BYTES = 16 * 1024;

    /** Netty reads on where TLS needs more, or the client has hung up, so some reads must be able to wait. */
    private static final int MOST_WAITING_READS = 16;

    private static final long TURN_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    private static final int FRAMES_BETWEEN_LOOKS = 8;
    private static final int READING_PATIENCES = 3;

    private final DecisionThread decisions;
    private final Replies replies;
    private final Channel channel;
    private final Deque<ByteBuf> reads = new ArrayDeque<>(MOST_WAITING_READS + 1);
    private final byte[] received = new byte[READ_BYTES + Frames.MAX_BYTES];
    private final UnsafeBuffer receivedView = new UnsafeBuffer(received);
    private final Runnable nextTurn = this::takeTurn;
    private int start;
    private int end;
    private boolean answering;
    private boolean yielded;

    /** When it last made progress, or had nothing outstanding. */
    private long progressNanos = System.nanoTime();

    Session(DecisionThread decisions, Channel channel) {
        this.decisions = decisions;
        this.replies = decisions.replies();
        this.channel = channel;
    }

    ChannelInboundHandler handler() {
        return new ChannelInboundHandlerAdapter() {
            @Override
            public void channelRead(ChannelHandlerContext context, Object message) {
                reads.add((ByteBuf) message);
                closing |= reads.size() > MOST_WAITING_READS;
                answer();
            }

            @Override
            public void channelWritabilityChanged(ChannelHandlerContext context) {
                answer();
            }

            @Override
            public void channelInactive(ChannelHandlerContext context) {
                close();
            }

            @Override
            public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                close();
            }
        };
    }

    /** Closes a connection that has stalled in its handshake, in a frame, or in taking its replies. */
    void checkProgress(long nowNanos, long patienceNanos) {
        if (waiting || (owner != Owners.UNKNOWN && start == end && channel.isWritable())) {
            progressNanos = nowNanos;
        } else if (nowNanos - progressNanos > patienceNanos * (channel.isWritable() ? 1 : READING_PATIENCES)) {
            close();
        }
    }

    @Override
    void close() {
        closing = true;
        channel.close();
        for (ByteBuf read = reads.poll(); read != null; read = reads.poll()) {
            read.release();
        }
    }

    @Override
    @Nullable
    String certifiedName() {
        SslHandler tls = channel.pipeline().get(SslHandler.class);
        return tls == null ? null : Certificates.commonName(tls.engine().getSession());
    }

    /** Another client's replies are being gathered just now, so this has a buffer of its own. */
    @Override
    void dismiss(FaultCode code, String message) {
        Replies own = new Replies(Frames.MAX_BYTES).to(this);
        own.fault(0, code, message);
        closing = true;
        send(own);
        close();
    }

    @Override
    void resume(Consumer<Replies> reply) {
        waiting = false;
        reply.accept(replies.to(this));
        send(replies);
        answer();
    }

    private void takeTurn() {
        yielded = false;
        answer();
    }

    private void answer() {
        if (answering) {
            return;
        }
        answering = true;
        try {
            long began = decisions.advanceClock();
            while (isReady() && hasFrame()) {
                progressNanos = began;
                dispatchFrames(began);
                decisions.commit();
                send(replies);
                decisions.counters().answered(System.nanoTime() - began);
            }
            channel.config().setAutoRead(isReady());
        } catch (RuntimeException | Error e) {
            replies.clear();
            decisions.fail(e);
        } finally {
            answering = false;
        }
        if (closing) {
            close();
        }
    }

    private boolean isReady() {
        return !closing && !waiting && !yielded && channel.isWritable();
    }

    private void dispatchFrames(long began) {
        replies.to(this);
        for (int frames = 1; isReady() && !replies.isFull() && hasFrame(); frames++) {
            int length = Frames.length(receivedView, start);
            if (!Frames.isValidLength(length)) {
                replies.fatal(
                        this,
                        0,
                        FaultCode.MALFORMED,
                        "a frame has " + Frames.MIN_BYTES + " to " + Frames.MAX_BYTES + " bytes, got "
                                + Integer.toUnsignedString(length));
                return;
            }
            if (frames % Dispatcher.MOST_HINTS == 1) {
                decisions.dispatcher().lookAhead(this, receivedView, start, end);
            }
            decisions.dispatcher().dispatch(this, received, start, length);
            start += length;
            if (frames % FRAMES_BETWEEN_LOOKS == 0 && decisions.isShared() && System.nanoTime() - began > TURN_NANOS) {
                yielded = true;
                decisions.afterOthers(nextTurn);
            }
        }
    }

    /** Whether a whole frame, or the start of an impossible one, is at hand. It takes in waiting reads to find out. */
    private boolean hasFrame() {
        while (!isFrameAtHand() && !reads.isEmpty()) {
            System.arraycopy(received, start, received, 0, end - start);
            end -= start;
            start = 0;
            ByteBuf read = reads.element();
            int count = Math.min(read.readableBytes(), received.length - end);
            read.readBytes(received, end, count);
            end += count;
            if (!read.isReadable()) {
                reads.remove().release();
            }
        }
        return isFrameAtHand();
    }

    private boolean isFrameAtHand() {
        if (end - start < Integer.BYTES) {
            return false;
        }
        int length = Frames.length(receivedView, start);
        return length <= end - start || !Frames.isValidLength(length);
    }

    private void send(Replies from) {
        int length = from.length();
        if (length > 0) {
            ByteBuf out = channel.alloc().directBuffer(length).writeBytes(from.bytes(), 0, length);
            from.clear();
            channel.writeAndFlush(out, channel.voidPromise());
        }
    }
}

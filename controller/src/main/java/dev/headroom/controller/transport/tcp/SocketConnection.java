package dev.headroom.controller.transport.tcp;

import dev.headroom.controller.transport.Connection;
import dev.headroom.controller.transport.Framing;
import dev.headroom.controller.transport.SessionHost;
import dev.headroom.controller.transport.Watchdog;
import dev.headroom.controller.transport.shm.RingServer;
import dev.headroom.protocol.wire.Frames;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.ReferenceCountUtil;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * One client's socket. It keeps what it has read until the host takes it, and stops reading while that is more than a read's
 * worth. A client that has only shut its sending side still gets every reply.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes its channel, and a failed close has no cure.
final class SocketConnection implements Connection, Watchdog.Watched {
    /** The most that one read brings. */
    static final int READ_BYTES = 16 * 1024;

    /** When a client shuts its sending side, Netty reads all that the system holds for the socket, which is less than this. */
    private static final int MOST_WAITING_BYTES = 16 << 20;

    private static final WriteBufferWaterMark UNSENT_BYTES = new WriteBufferWaterMark(16 * 1024, 32 * 1024);
    private static final WriteBufferWaterMark NOTHING_UNSENT = new WriteBufferWaterMark(1, 1);
    private static final int USUAL_REPLY_BYTES = 2048;

    final DuplexChannel channel;
    final @Nullable SslHandler tls;
    private final boolean isTls12;
    private final SessionHost host;
    private final String peer;
    private final long session;
    private final Watchdog watchdog;
    private final Events events = new Events();

    /** NIO's Unix sockets close when they read the end of the input, so they read only while no reply is owed. */
    private final boolean outlivesInput;

    private final byte[] received = new byte[READ_BYTES + Frames.MAX_BYTES];
    private final UnsafeBuffer receivedView = new UnsafeBuffer(received);
    private int start;
    private int end;

    /** What was read after {@link #received} was full. */
    private @Nullable ByteBuf backlog;

    private @Nullable ByteBuf replies;
    private @Nullable String trouble;
    private boolean offering;
    private boolean inputEnded;
    private boolean closing;
    private boolean answered;
    private boolean progressed;

    /** Whom the first frame may ask for shared memory. */
    private @Nullable RingServer rings;

    SocketConnection(
            Channel channel,
            String peer,
            SessionHost host,
            Watchdog watchdog,
            @Nullable String certifiedName,
            @Nullable RingServer rings) {
        this.channel = (DuplexChannel) channel;
        tls = channel.pipeline().get(SslHandler.class);
        isTls12 = tls != null && tls.engine().getSession().getProtocol().equals("TLSv1.2");
        this.peer = peer;
        this.host = host;
        this.watchdog = watchdog;
        this.rings = rings;
        outlivesInput = channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        channel.config().setWriteBufferWaterMark(outlivesInput ? UNSENT_BYTES : NOTHING_UNSENT);
        session = host.open(this, certifiedName);
        channel.pipeline().addLast(events);
        watchdog.add(this);
    }

    @Override
    public String peer() {
        return peer;
    }

    @Override
    public void send(DirectBuffer frame, int length) {
        replies = replies == null ? channel.alloc().directBuffer(USUAL_REPLY_BYTES) : replies;
        replies.writeBytes(frame.byteArray(), frame.wrapAdjustment(), length);
    }

    @Override
    public void flush() {
        ByteBuf gathered = replies;
        if (gathered != null) {
            replies = null;
            answered = true;
            if (isTls12 && tls != null && tls.engine().isInboundDone()) {
                trouble = "it sent close_notify before it had its replies, and TLS 1.2 allows none after that";
            }
            channel.writeAndFlush(gathered, channel.voidPromise());
            // Requests wait while replies do, but pushed notices keep coming.
            if (channel.bytesBeforeWritable() > MOST_WAITING_BYTES) {
                drop("it does not read its notices");
            }
        }
    }

    @Override
    public boolean isBackedUp() {
        return !channel.isWritable() || (replies != null && replies.readableBytes() > READ_BYTES);
    }

    @Override
    public void resume() {
        if (offering || leaveForRings()) {
            return;
        }
        offering = true;
        while (!closing && channel.isWritable() && hasFrame() && host.isReady(session)) {
            start = host.serve(session, receivedView, start, end);
            progressed = true;
        }
        offering = false;
        if (inputEnded && !closing && !hasFrame() && isAnswered()) {
            trouble = start < end ? "it hung up in the middle of a frame" : trouble;
            close();
        }
        channel.config().setAutoRead(wantsInput());
    }

    /** Closing with input unread would reset the connection, and lose the replies on their way. So the client closes first. */
    @Override
    public void close() {
        closing = true;
        channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(sent -> {
            if (inputEnded || !sent.isSuccess()) {
                channel.close();
            } else if (tls == null) {
                channel.shutdownOutput();
            } else {
                tls.closeOutbound().addListener(told -> channel.shutdownOutput());
            }
        });
        channel.config().setAutoRead(wantsInput());
    }

    @Override
    public void drop(@Nullable String why) {
        trouble = trouble == null ? why : trouble;
        closing = true;
        channel.close();
    }

    @Override
    public Watchdog.Awaited awaited() {
        if (progressed) {
            progressed = false;
            return Watchdog.Awaited.NOTHING;
        }
        if (!channel.isWritable() || closing) {
            return Watchdog.Awaited.READING;
        }
        if ((answered && start == end) || !isAnswered()) {
            return Watchdog.Awaited.NOTHING;
        }
        return answered ? Watchdog.Awaited.REST_OF_FRAME : Watchdog.Awaited.HELLO;
    }

    /** If the first frame asks for shared memory, this session ends unused, and the channel is no longer this connection's. */
    private boolean leaveForRings() {
        RingServer offered = rings;
        if (offered == null || closing || !hasFrame()) {
            return false;
        }
        rings = null;
        if (inputEnded || !RingServer.isAskedFor(receivedView, start)) {
            return false;
        }
        channel.pipeline().remove(events);
        endSession();
        offered.accept(channel, Frames.requestId(receivedView, start));
        return true;
    }

    private void endSession() {
        closing = true;
        ReferenceCountUtil.release(backlog);
        ReferenceCountUtil.release(replies);
        backlog = null;
        replies = null;
        watchdog.remove(this);
        host.closed(session, trouble);
    }

    private boolean isAnswered() {
        return host.isReady(session) && !host.owesReplies(session);
    }

    private boolean wantsInput() {
        if (outlivesInput) {
            return !inputEnded && (closing || (backlog == null && end - start < READ_BYTES));
        }
        return channel.isOutputShutdown() || (channel.isWritable() && (closing || (!hasFrame() && isAnswered())));
    }

    private void take(ByteBuf read) {
        if (backlog == null) {
            fillFrom(read);
        }
        if (read.isReadable()) {
            backlog = backlog == null ? channel.alloc().directBuffer() : backlog;
            if (backlog.writeBytes(read).readableBytes() > MOST_WAITING_BYTES) {
                drop("it has over " + (MOST_WAITING_BYTES >> 20) + " MiB of requests waiting");
            }
        }
    }

    private boolean hasFrame() {
        if (backlog != null && Framing.next(receivedView, start, end) == 0) {
            fillFrom(backlog);
            if (!backlog.discardSomeReadBytes().isReadable()) {
                backlog.release();
                backlog = null;
            }
        }
        return Framing.next(receivedView, start, end) > 0;
    }

    private void fillFrom(ByteBuf bytes) {
        System.arraycopy(received, start, received, 0, end - start);
        end -= start;
        start = 0;
        int count = Math.min(bytes.readableBytes(), received.length - end);
        bytes.readBytes(received, end, count);
        end += count;
    }

    private final class Events extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            try {
                if (!closing) {
                    take((ByteBuf) message);
                }
            } finally {
                ReferenceCountUtil.release(message);
            }
        }

        /** Not after each read, since TLS gives one for each record. */
        @Override
        public void channelReadComplete(ChannelHandlerContext context) {
            resume();
        }

        @Override
        public void channelWritabilityChanged(ChannelHandlerContext context) {
            progressed = true;
            host.wantsTurn(session);
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext context, Object event) {
            if (event instanceof ChannelInputShutdownEvent) {
                SocketLoop.keepRegistered(channel);
            }
            if (!inputEnded
                    && (event instanceof ChannelInputShutdownEvent || event instanceof SslCloseCompletionEvent)) {
                inputEnded = true;
                if (closing) {
                    close();
                } else {
                    host.wantsTurn(session);
                }
            }
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) {
            if (!closing && hasFrame()) {
                trouble = "it hung up before it had its replies";
            }
            endSession();
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            drop(closing ? null : SocketServer.explain(cause));
        }
    }
}

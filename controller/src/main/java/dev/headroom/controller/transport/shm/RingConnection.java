package dev.headroom.controller.transport.shm;

import dev.headroom.controller.transport.Connection;
import dev.headroom.controller.transport.Framing;
import dev.headroom.controller.transport.SessionHost;
import dev.headroom.controller.transport.Watchdog;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.Rings;
import dev.headroom.protocol.wire.Spin;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.util.ReferenceCountUtil;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import org.agrona.DirectBuffer;
import org.agrona.ExpandableArrayBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * One client's rings, and the socket that wakes them. Requests are copied out before the host sees them, and the file is
 * touched only where a {@linkplain MappingFaults fault} can be caught.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes its channel, and a failed close has no cure.
final class RingConnection implements Connection, Watchdog.Watched {
    static final String PEER = "shared memory";

    /** A turn takes so many requests, so that a client with more in flight works on their replies during the next. */
    private static final int TURN_BYTES = 1200;

    private static final int BACKED_UP_BYTES = 16 * 1024;

    /** Requests wait while replies do, but pushed notices keep coming. So do the replies to what a cluster has been sent. */
    private static final int MOST_UNSENT_BYTES = 4 << 20;

    private final Channel channel;
    private final RingServer server;
    private final SessionHost host;
    private final Watchdog watchdog;
    private final long session;
    private final Spin spin = new Spin();

    private final ByteBuffer received = ByteBuffer.allocate(2 * Rings.recordBytes(Rings.RING_BYTES));
    private final UnsafeBuffer receivedView = new UnsafeBuffer(received.array());
    private int start;

    private final ExpandableArrayBuffer unsent = new ExpandableArrayBuffer(BACKED_UP_BYTES + 2 * Frames.MAX_BYTES);
    private int unsentStart;
    private int unsentEnd;

    /** Null until it is made, and once the connection has ended. */
    private @Nullable RingFile file;

    private @Nullable String trouble;
    private long trafficNanos;
    private boolean awake;
    private boolean joined;
    private boolean answered;
    private boolean progressed;
    private boolean blocked;
    private boolean closing;

    RingConnection(Channel channel, RingServer server, SessionHost host, Watchdog watchdog) {
        this.channel = channel;
        this.server = server;
        this.host = host;
        this.watchdog = watchdog;
        channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, false);
        channel.config().setWriteBufferWaterMark(new WriteBufferWaterMark(1, 1)).setAutoRead(true);
        session = host.open(this, null);
        channel.pipeline().addLast(new Events());
        watchdog.add(this);
    }

    /** False if the client has gone meanwhile. */
    boolean open(RingFile made) {
        file = made;
        if (!channel.isOpen()) {
            release();
        }
        return file != null;
    }

    /** Moves bytes both ways, and offers the host the requests. It takes and gives the time, to spare the clock. */
    long poll(long nowNanos) {
        int count = 0;
        long now = nowNanos;
        try {
            count = file == null || closing ? 0 : file.rings.read(room());
            now = MappingFaults.throwAnySince(nowNanos);
        } catch (ProtocolException | InternalError e) {
            fail(e);
        }
        if (blocked && write()) {
            count++;
        }
        if (count == 0 && !isOffering()) {
            return now;
        }
        spin.onTraffic(now - trafficNanos);
        resume();
        trafficNanos = System.nanoTime();
        return trafficNanos;
    }

    /** Asks the client for a wake-up. False if there has just been traffic after all. */
    boolean sleep() {
        long before = trafficNanos;
        touch(blocked ? rings -> rings.sleep(true) : rings -> rings.sleep(false));
        poll(System.nanoTime());
        awake = trafficNanos != before;
        spin.reset();
        if (awake) {
            touch(Rings::wake);
        }
        return !awake;
    }

    long trafficNanos() {
        return trafficNanos;
    }

    boolean shouldYield(long waitedNanos) {
        return spin.shouldYield(waitedNanos);
    }

    boolean hasSpunOut(long nowNanos) {
        return spin.isOver(nowNanos - trafficNanos);
    }

    boolean isEnded() {
        return file == null;
    }

    @Override
    public String peer() {
        return PEER;
    }

    @Override
    public void send(DirectBuffer frame, int length) {
        unsent.putBytes(unsentEnd, frame, 0, length);
        unsentEnd += length;
    }

    @Override
    public void flush() {
        answered = true;
        write();
        if (unsentEnd - unsentStart > MOST_UNSENT_BYTES) {
            drop("it does not read its notices");
        }
    }

    @Override
    public boolean isBackedUp() {
        return unsentEnd - unsentStart > BACKED_UP_BYTES;
    }

    @Override
    public void resume() {
        if (isOffering()) {
            int end = Math.max(
                    start + Framing.next(receivedView, start, received.position()),
                    Math.min(received.position(), start + TURN_BYTES));
            start = host.serve(session, receivedView, start, end);
            progressed = true;
        }
    }

    @Override
    public void close() {
        closing = true;
        if (!blocked) {
            channel.close();
        }
    }

    @Override
    public Watchdog.Awaited awaited() {
        touch(Rings::check);
        boolean unread = hasUnread();
        if (unread && !awake) {
            // A client that has wiped the controller's word sends no wake-up.
            wakeForClient();
        }
        if (progressed) {
            progressed = false;
            return Watchdog.Awaited.NOTHING;
        }
        if (blocked) {
            return Watchdog.Awaited.READING;
        }
        if ((answered && start == received.position() && !unread)
                || !host.isReady(session)
                || host.owesReplies(session)) {
            return Watchdog.Awaited.NOTHING;
        }
        return answered ? Watchdog.Awaited.REST_OF_FRAME : Watchdog.Awaited.HELLO;
    }

    @Override
    public void drop(@Nullable String why) {
        trouble = trouble == null ? why : trouble;
        closing = true;
        release();
        channel.close();
    }

    /** Writes what the ring has room for, and says whether that was anything. */
    private boolean write() {
        int from = unsentStart;
        boolean wakesClient = false;
        try {
            if (file != null) {
                unsentStart = file.rings.write(unsent, from, unsentEnd);
                wakesClient = unsentStart > from ? file.rings.mustWakeReader() : file.rings.mustWakeWriter();
            }
            MappingFaults.throwAny();
        } catch (ProtocolException | InternalError e) {
            fail(e);
        }
        // A socket that is full wakes its reader already.
        if (wakesClient && channel.isWritable()) {
            channel.writeAndFlush(channel.alloc().directBuffer(1).writeZero(1), channel.voidPromise());
        }
        boolean wrote = unsentStart > from;
        progressed |= wrote && blocked;
        blocked = unsentStart < unsentEnd;
        if (!blocked || unsentStart > BACKED_UP_BYTES) {
            unsent.putBytes(0, unsent, unsentStart, unsentEnd - unsentStart);
            unsentEnd -= unsentStart;
            unsentStart = 0;
        }
        if (closing) {
            close();
        }
        if (!awake && (blocked || wrote)) {
            wake();
        }
        return wrote;
    }

    private void wake() {
        trafficNanos = System.nanoTime();
        if (!awake && file != null) {
            awake = true;
            server.wake(this);
            touch(Rings::wake);
        }
    }

    /** A client that has written has mapped the file, which then needs no name. */
    private void wakeForClient() {
        wake();
        if (!joined && file != null) {
            joined = true;
            server.delete(file);
        }
    }

    private boolean isOffering() {
        return hasFrame() && !closing && !isBackedUp() && host.isReady(session);
    }

    private boolean hasFrame() {
        return Framing.next(receivedView, start, received.position()) > 0;
    }

    private ByteBuffer room() {
        if (start > 0) {
            System.arraycopy(received.array(), start, received.array(), 0, received.position() - start);
            received.position(received.position() - start);
            start = 0;
        }
        return received;
    }

    private boolean hasUnread() {
        try {
            boolean unread = file != null && file.rings.hasUnread();
            MappingFaults.throwAny();
            return unread;
        } catch (InternalError e) {
            fail(e);
            return false;
        }
    }

    private interface Touch {
        void on(Rings rings) throws ProtocolException;
    }

    private void touch(Touch touch) {
        try {
            if (file != null) {
                touch.on(file.rings);
            }
            MappingFaults.throwAny();
        } catch (ProtocolException | InternalError e) {
            fail(e);
        }
    }

    /** A fault leaves nonsense in place of what was read, so it may lie behind any other failure. */
    private void fail(Throwable failure) {
        String why = failure.getMessage();
        boolean isFault = failure instanceof InternalError;
        try {
            MappingFaults.throwAny();
        } catch (InternalError e) {
            isFault = true;
        }
        drop(isFault ? "it has shortened the file of its rings" : why);
    }

    private void release() {
        if (file != null) {
            server.discard(file);
            file = null;
        }
    }

    private final class Events extends ChannelInboundHandlerAdapter {
        @Override
        public void channelRead(ChannelHandlerContext context, Object wakeUp) {
            ReferenceCountUtil.release(wakeUp);
            poll(System.nanoTime());
            wakeForClient();
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) {
            poll(System.nanoTime());
            if (!closing && (hasFrame() || start < received.position() || hasUnread())) {
                trouble = hasFrame() ? "it hung up before it had its replies" : "it hung up in the middle of a frame";
            }
            closing = true;
            release();
            watchdog.remove(RingConnection.this);
            host.closed(session, trouble);
        }

        /** A client that closes with a wake-up unread resets the socket, which is no trouble. */
        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            channel.close();
        }
    }
}

package dev.headroom.controller.transport.local;

import dev.headroom.controller.transport.Connection;
import dev.headroom.controller.transport.SessionHost;
import dev.headroom.protocol.wire.Transport;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** The session of a client on another thread of this process. It must make one request at a time, and not subscribe. */
public final class LocalConnection implements Connection {
    private static final byte[] END = {};

    /** A single controller mostly answers sooner than a sleeping thread wakes. */
    private static final long SPIN_NANOS = TimeUnit.MICROSECONDS.toNanos(100);

    private final Executor decisionThread;
    private final SessionHost host;
    private final BlockingQueue<byte[]> replies = new LinkedBlockingQueue<>();

    // The decision thread's own.
    private final List<byte[]> gathered = new ArrayList<>();
    private final UnsafeBuffer request = new UnsafeBuffer(END);
    private int served;
    private long session;
    private boolean closed;

    private LocalConnection(Executor decisionThread, SessionHost host) {
        this.decisionThread = decisionThread;
        this.host = host;
    }

    /** Opens a session, and returns the client's end. For any thread. */
    public static Transport open(Executor decisionThread, SessionHost host) {
        LocalConnection connection = new LocalConnection(decisionThread, host);
        decisionThread.execute(() -> connection.session = host.open(connection, null));
        return connection.new ClientEnd();
    }

    @Override
    public String peer() {
        return "HTTP";
    }

    @Override
    public void send(DirectBuffer frame, int length) {
        byte[] copy = new byte[length];
        frame.getBytes(0, copy);
        gathered.add(copy);
    }

    @Override
    public void flush() {
        replies.addAll(gathered);
        gathered.clear();
    }

    @Override
    public boolean isBackedUp() {
        return false;
    }

    @Override
    public void resume() {
        while (served < request.capacity() && host.isReady(session)) {
            served = host.serve(session, request, served, request.capacity());
        }
    }

    @Override
    public void close() {
        decisionThread.execute(() -> {
            if (!closed) {
                closed = true;
                replies.add(END);
                host.closed(session, null);
            }
        });
    }

    private final class ClientEnd implements Transport {
        @Override
        public void write(ByteBuffer bytes, long deadline) {
            byte[] frame = new byte[bytes.remaining()];
            bytes.get(frame);
            decisionThread.execute(() -> {
                request.wrap(frame);
                served = 0;
                resume();
            });
        }

        @Override
        @SuppressWarnings("ThreadPriorityCheck") // The decision thread may need this core.
        public int read(ByteBuffer into, long deadline) throws IOException {
            for (long began = System.nanoTime(); replies.isEmpty() && System.nanoTime() - began < SPIN_NANOS; ) {
                Thread.yield();
            }
            try {
                return take(replies.poll(Transport.millisLeft(deadline), TimeUnit.MILLISECONDS), into);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw Transport.timedOut();
            }
        }

        @Override
        public int readNow(ByteBuffer into) {
            return take(replies.poll(), into);
        }

        @Override
        public void close() {
            LocalConnection.this.close();
        }

        private static int take(byte @Nullable [] reply, ByteBuffer into) {
            if (reply == null) {
                return 0;
            }
            into.put(reply);
            return reply.length == 0 ? -1 : reply.length;
        }
    }
}

package dev.headroom.controller.cluster;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.ControlledMessageHandler;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.concurrent.ringbuffer.OneToOneRingBuffer;
import org.agrona.concurrent.ringbuffer.RingBuffer;
import org.agrona.concurrent.ringbuffer.RingBufferDescriptor;

/** Carries what the replica has for this member's clients to the thread that serves them. */
final class ReplyQueue {
    static final int REPLY = 1;
    static final int DISMISSED = 2;
    static final int ANSWERED = 3;
    static final int APPLIED = 4;
    static final int TABLES_WANTED = 5;

    private static final int CAPACITY = 1 << 20;
    private static final int EVENTS_PER_READ = 256;
    private static final long FULL_PAUSE_NANOS = TimeUnit.MICROSECONDS.toNanos(100);

    /** Each event is its subject, which is a session, a stream or the number of a load, and then a frame or a text. */
    private final RingBuffer events = new OneToOneRingBuffer(
            new UnsafeBuffer(ByteBuffer.allocateDirect(CAPACITY + RingBufferDescriptor.TRAILER_LENGTH)));

    private final Runnable wakeReader;
    private boolean written;
    private volatile boolean abandoned;

    ReplyQueue(Runnable wakeReader) {
        this.wakeReader = wakeReader;
    }

    /** Waits while the queue is full. */
    void add(int event, long subject, DirectBuffer bytes, int length) {
        int at = events.tryClaim(event, Long.BYTES + length);
        while (at < 0) {
            if (abandoned) {
                return;
            }
            wakeReader.run();
            LockSupport.parkNanos(FULL_PAUSE_NANOS);
            at = events.tryClaim(event, Long.BYTES + length);
        }
        events.buffer().putLong(at, subject);
        events.buffer().putBytes(at + Long.BYTES, bytes, 0, length);
        events.commit(at);
        written = true;
    }

    void add(int event, long subject, String text) {
        DirectBuffer bytes = text.isEmpty() ? events.buffer() : new UnsafeBuffer(text.getBytes(StandardCharsets.UTF_8));
        add(event, subject, bytes, text.isEmpty() ? 0 : bytes.capacity());
    }

    /** For the writer, after a batch. */
    void flush() {
        if (written) {
            written = false;
            wakeReader.run();
        }
    }

    boolean isEmpty() {
        return events.size() == 0;
    }

    void read(ControlledMessageHandler handler) {
        events.controlledRead(handler, EVENTS_PER_READ);
    }

    /** The reader has stopped. */
    void abandon() {
        abandoned = true;
    }
}

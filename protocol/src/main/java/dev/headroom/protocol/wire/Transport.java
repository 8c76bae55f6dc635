package dev.headroom.protocol.wire;

import java.io.Closeable;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;

/** A stream of bytes whose every wait ends at a deadline of {@link System#nanoTime}. */
public interface Transport extends Closeable {

    /** What is left until the deadline, rounded up; throws once nothing is. */
    static int millisLeft(long deadline) throws SocketTimeoutException {
        long nanos = deadline - System.nanoTime();
        if (nanos <= 0 || Thread.currentThread().isInterrupted()) {
            throw timedOut();
        }
        return (int) Math.min(Integer.MAX_VALUE, TimeUnit.NANOSECONDS.toMillis(nanos) + 1);
    }

    static SocketTimeoutException timedOut() {
        return new SocketTimeoutException("the controller did not answer in time");
    }

    void write(ByteBuffer bytes, long deadline) throws IOException;

    /** Waits for bytes and takes them; -1 at the end of the stream. */
    int read(ByteBuffer into, long deadline) throws IOException;

    /** Takes the bytes that have come, if any. */
    int readNow(ByteBuffer into) throws IOException;

    @Override
    void close();
}

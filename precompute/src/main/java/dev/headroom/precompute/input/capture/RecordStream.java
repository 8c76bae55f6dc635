package dev.headroom.precompute.input.capture;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Takes a capture's bytes in pieces of stated lengths, in fixed memory. A piece that is cut off is an {@link EOFException}. */
final class RecordStream {
    private static final int MAX_RECORD_BYTES = 1 << 28;

    /** Enough for a packet's headers. */
    private static final int KEPT_BYTES = 4096;

    private final InputStream in;
    private final ByteBuffer fields = ByteBuffer.allocate(32);
    private final byte[] kept = new byte[KEPT_BYTES];
    private final byte[] passed = new byte[1 << 16];

    RecordStream(InputStream in) {
        this.in = in;
    }

    void order(ByteOrder order) {
        fields.order(order);
    }

    boolean hasMore() throws IOException {
        in.mark(1);
        boolean more = in.read() >= 0;
        in.reset();
        return more;
    }

    /** A few fields in the file's byte order, valid until the next are taken. */
    ByteBuffer fields(int bytes) throws IOException {
        fill(fields.array(), bytes);
        return fields;
    }

    /** The next few bytes, which are still to be taken. */
    Octets peek(int bytes) throws IOException {
        in.mark(bytes);
        Octets next = packet(bytes, bytes);
        in.reset();
        return next;
    }

    /** The start of a packet, valid until the next is taken. */
    Octets packet(int capturedBytes, int wireBytes) throws IOException {
        int count = Math.min(checked(capturedBytes), KEPT_BYTES);
        fill(kept, count);
        skip(capturedBytes - count);
        return new Octets(kept, 0, count, checked(wireBytes));
    }

    /** By reading, since a seek would pass the end of a file without a word. */
    void skip(int bytes) throws IOException {
        for (int left = checked(bytes); left > 0; left -= passed.length) {
            fill(passed, Math.min(left, passed.length));
        }
    }

    static int checked(int length) throws DamageException {
        if (length < 0 || length > MAX_RECORD_BYTES) {
            throw new DamageException("a length of " + Integer.toUnsignedString(length) + " bytes");
        }
        return length;
    }

    private void fill(byte[] into, int bytes) throws IOException {
        if (in.readNBytes(into, 0, bytes) < bytes) {
            throw new EOFException();
        }
    }
}

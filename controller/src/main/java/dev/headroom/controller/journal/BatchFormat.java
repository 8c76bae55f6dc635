package dev.headroom.controller.journal;

import java.nio.ByteOrder;
import java.util.zip.CRC32C;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * A Chronicle Queue excerpt holds one or more batches. Each is, little-endian: a magic number, the CRC-32C of all after it, its length, its
 * number in an unbroken sequence, its time, and the records. So it can be found and checked without trusting anything
 * around it; Chronicle's own reader would take a damaged header for the end of the queue.
 */
final class BatchFormat {
    static final int MAGIC = 0xB7_4A_52_48;
    static final int RECORDS_OFFSET = 28;

    /** Holds the largest record, which is the names of the largest switch. */
    static final int MAX_BYTES = 5 << 18;

    private static final int CHECKSUM_OFFSET = 4;
    private static final int LENGTH_OFFSET = 8;
    private static final int NUMBER_OFFSET = 12;
    private static final int MILLIS_OFFSET = 20;

    private final CRC32C checksum = new CRC32C();

    /** Fills in the head of a batch that starts the buffer. */
    void seal(UnsafeBuffer batch, int length, long number, long millis) {
        batch.putInt(0, MAGIC, ByteOrder.LITTLE_ENDIAN);
        batch.putInt(LENGTH_OFFSET, length, ByteOrder.LITTLE_ENDIAN);
        batch.putLong(NUMBER_OFFSET, number, ByteOrder.LITTLE_ENDIAN);
        batch.putLong(MILLIS_OFFSET, millis, ByteOrder.LITTLE_ENDIAN);
        batch.putInt(CHECKSUM_OFFSET, checksum(batch, 0, length), ByteOrder.LITTLE_ENDIAN);
    }

    /** The length of the whole, sound batch at this offset, or 0 if there is none. */
    int soundLength(UnsafeBuffer bytes, int offset, int end) {
        if (end - offset < RECORDS_OFFSET || bytes.getInt(offset, ByteOrder.LITTLE_ENDIAN) != MAGIC) {
            return 0;
        }
        int length = bytes.getInt(offset + LENGTH_OFFSET, ByteOrder.LITTLE_ENDIAN);
        boolean fits = length > RECORDS_OFFSET && length <= Math.min(MAX_BYTES, end - offset);
        return fits
                        && bytes.getInt(offset + CHECKSUM_OFFSET, ByteOrder.LITTLE_ENDIAN)
                                == checksum(bytes, offset, length)
                ? length
                : 0;
    }

    static long number(DirectBuffer bytes, int offset) {
        return bytes.getLong(offset + NUMBER_OFFSET, ByteOrder.LITTLE_ENDIAN);
    }

    static long millis(DirectBuffer bytes, int offset) {
        return bytes.getLong(offset + MILLIS_OFFSET, ByteOrder.LITTLE_ENDIAN);
    }

    private int checksum(UnsafeBuffer bytes, int offset, int length) {
        checksum.reset();
        checksum.update(bytes.byteArray(), offset + LENGTH_OFFSET, length - LENGTH_OFFSET);
        return (int) checksum.getValue();
    }
}

package dev.headroom.controller.journal;

import dev.headroom.controller.change.Change;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.Consumer;
import org.agrona.concurrent.UnsafeBuffer;

/** Finds the sound batches of one file in order, and steps over all else. */
final class BatchScanner implements Closeable {
    private final FileChannel file;
    private final UnsafeBuffer bytes;
    private final BatchFormat format = new BatchFormat();
    private long windowStart;
    private boolean atFileEnd;
    private int windowEnd;
    private int at;
    private int length;
    private boolean sawBroken;
    private boolean sawSeveralBroken;
    private long brokenNumber;

    /** {@code window} holds at least two of the largest batches. */
    BatchScanner(Path path, long from, UnsafeBuffer window) throws IOException {
        file = FileChannel.open(path, StandardOpenOption.READ);
        bytes = window;
        windowStart = from;
    }

    /** Moves to the next sound batch, and returns whether there is one. */
    boolean next() throws IOException {
        sawBroken = false;
        sawSeveralBroken = false;
        for (at += length; ; at += bytes.getLong(at) == 0 ? Long.BYTES : 1) {
            if (!atFileEnd && windowEnd - at < BatchFormat.MAX_BYTES) {
                slide();
            }
            if (windowEnd - at < Long.BYTES) {
                length = 0;
                return false;
            }
            if (bytes.getInt(at, ByteOrder.LITTLE_ENDIAN) == BatchFormat.MAGIC) {
                length = format.soundLength(bytes, at, windowEnd);
                if (length > 0) {
                    return true;
                }
                noteBroken();
            }
        }
    }

    /** Whether the last move passed the start of a batch that was not sound. */
    boolean sawBroken() {
        return sawBroken;
    }

    /** Whether it passed two in a row, which one torn write cannot explain. */
    boolean sawSeveralBroken() {
        return sawSeveralBroken;
    }

    long number() {
        return BatchFormat.number(bytes, at);
    }

    /** Where the batch starts in the file. */
    long position() {
        return windowStart + at;
    }

    long endPosition() {
        return position() + length;
    }

    /** False if one of them makes no sense. */
    boolean readRecords(Change entry, Consumer<Change> listener) {
        return entry.readAll(
                bytes, at + BatchFormat.RECORDS_OFFSET, at + length, BatchFormat.millis(bytes, at), listener);
    }

    @Override
    public void close() throws IOException {
        file.close();
    }

    /** A record may hold the magic number by chance, so only heads with consecutive numbers count as two batches. */
    private void noteBroken() {
        long number = windowEnd - at < BatchFormat.RECORDS_OFFSET ? 0 : number();
        sawSeveralBroken |= sawBroken && number == brokenNumber + 1;
        sawBroken = true;
        brokenNumber = number;
    }

    private void slide() throws IOException {
        windowStart += at;
        at = 0;
        ByteBuffer into = ByteBuffer.wrap(bytes.byteArray());
        while (into.hasRemaining() && !atFileEnd) {
            atFileEnd = file.read(into, windowStart + into.position()) < 0;
        }
        windowEnd = into.position();
    }
}

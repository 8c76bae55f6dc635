package dev.headroom.controller.journal;

import dev.headroom.protocol.BadInputException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntConsumer;
import java.util.zip.CRC32C;
import net.openhft.chronicle.bytes.Bytes;
import net.openhft.chronicle.queue.ExcerptAppender;
import net.openhft.chronicle.queue.ExcerptTailer;
import net.openhft.chronicle.queue.RollCycles;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueue;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueueBuilder;
import net.openhft.chronicle.wire.DocumentContext;
import org.agrona.CloseHelper;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** Checksummed batches of bytes in a Chronicle Queue. For one thread at a time. */
final class BatchLog implements Closeable {
    static final int MAX_BATCH_BYTES = 512 * 1024;

    /** Where a batch's records start, after its checksum. */
    static final int RECORDS_OFFSET = Integer.BYTES;

    private static final int BLOCK_BYTES = 16 << 20;

    static {
        System.setProperty("chronicle.analytics.disable", "true");
        System.setProperty("chronicle.announcer.disable", "true");
    }

    private final SingleChronicleQueue queue;
    private final byte[] batch = new byte[MAX_BATCH_BYTES];
    private final UnsafeBuffer buffer = new UnsafeBuffer(batch);
    private final CRC32C checksum = new CRC32C();
    private @Nullable ExcerptAppender appender;

    /** The caller holds the {@link FolderLock}. */
    BatchLog(Path folder) {
        // This file holds Chronicle's own lock, which a killed server may have left taken. It is rebuilt from the rest.
        try {
            Files.deleteIfExists(folder.resolve(SingleChronicleQueue.QUEUE_METADATA_FILE));
        } catch (IOException e) {
            throw BadInputException.cannot("use the journal", folder, e);
        }
        queue = SingleChronicleQueueBuilder.binary(folder)
                .rollCycle(RollCycles.FAST_DAILY)
                .blockSize(BLOCK_BYTES)
                .build();
    }

    /** Where batches are put together and read back. */
    UnsafeBuffer buffer() {
        return buffer;
    }

    /** Reads each batch into the buffer in turn, and passes on where it ends. */
    void readAll(IntConsumer onBatch) {
        try (ExcerptTailer tailer = queue.createTailer()) {
            while (true) {
                try (DocumentContext excerpt = tailer.readingDocument()) {
                    if (!excerpt.isPresent()) {
                        return;
                    }
                    onBatch.accept(load(excerpt));
                }
            }
        }
    }

    /** Appends the buffer up to {@code end}. */
    void append(int end) {
        if (appender == null) {
            appender = queue.createAppender();
        }
        buffer.putInt(0, checksumUpTo(end), ByteOrder.LITTLE_ENDIAN);
        try (DocumentContext excerpt = appender.writingDocument()) {
            excerpt.wire().bytes().writeInt(end).write(batch, 0, end);
        }
    }

    private int load(DocumentContext excerpt) {
        Bytes<?> bytes = excerpt.wire().bytes();
        // Chronicle may pad an excerpt, so the batch states its own length.
        int end = bytes.readInt();
        if (end <= RECORDS_OFFSET
                || end > batch.length
                || bytes.read(batch, 0, end) != end
                || buffer.getInt(0, ByteOrder.LITTLE_ENDIAN) != checksumUpTo(end)) {
            throw new IllegalStateException("batch " + Long.toHexString(excerpt.index()) + " fails its checksum");
        }
        return end;
    }

    private int checksumUpTo(int end) {
        checksum.reset();
        checksum.update(batch, RECORDS_OFFSET, end - RECORDS_OFFSET);
        return (int) checksum.getValue();
    }

    @Override
    public void close() {
        CloseHelper.closeAll(appender, queue);
    }
}

package dev.headroom.controller.journal;

import dev.headroom.controller.change.ChangeSink;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** Gathers records in a batch until {@link #commit}, after which they outlive the process. Its user sees to it that there is {@link #room}. */
final class BatchWriter implements ChangeSink {
    /** A batch is committed early at this size. */
    private static final int FULL_BATCH_BYTES = 64 * 1024;

    private final boolean sync;
    private final LastBatchFile committed;
    private final byte[] bytes = new byte[BatchFormat.MAX_BYTES];
    private final UnsafeBuffer batch = new UnsafeBuffer(bytes);
    private final BatchFormat format = new BatchFormat();
    private SegmentWriter segment;
    private long lastBatch;
    private long wallMillis;
    private int end = BatchFormat.RECORDS_OFFSET;

    BatchWriter(SegmentWriter segment, long lastBatch, LastBatchFile committed, boolean sync) {
        this.segment = segment;
        this.lastBatch = lastBatch;
        this.committed = committed;
        this.sync = sync;
    }

    /** The time that later batches carry. */
    void time(long nowWallMillis) {
        wallMillis = nowWallMillis;
    }

    @Override
    public void onChange(DirectBuffer record, int length) {
        System.arraycopy(record.byteArray(), record.wrapAdjustment(), bytes, end, length);
        end += length;
        if (end >= FULL_BATCH_BYTES) {
            // With a sync if so set, or a power cut could keep a later batch and lose this one.
            commit();
        }
    }

    void commit() {
        if (end == BatchFormat.RECORDS_OFFSET) {
            return;
        }
        format.seal(batch, end, ++lastBatch, wallMillis);
        segment.append(bytes, end);
        end = BatchFormat.RECORDS_OFFSET;
        if (sync) {
            force();
        }
        committed.set(lastBatch);
    }

    void force() {
        try {
            segment.force();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The bytes left in this generation. */
    long room() {
        return segment.room() - end;
    }

    SegmentWriter segment() {
        return segment;
    }

    void moveTo(SegmentWriter next) {
        commit();
        segment.endExcerpt();
        segment = next;
    }
}

package dev.headroom.controller.journal;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import net.openhft.chronicle.bytes.BytesStore;
import net.openhft.chronicle.queue.ExcerptAppender;
import net.openhft.chronicle.queue.RollCycles;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueue;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueueBuilder;
import net.openhft.chronicle.wire.DocumentContext;
import net.openhft.posix.PosixAPI;
import org.agrona.BitUtil;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * The Chronicle Queue of one generation. Its disk space is taken before the first append, because a write to a mapped
 * page that the disk cannot back kills the process. It is mapped in one piece, so appending never stops to map more.
 */
final class SegmentWriter implements Closeable {
    private static final long LEAST_BLOCK_BYTES = 4L * BatchFormat.MAX_BYTES;

    /** For Chronicle's header, first indexes and metadata file. */
    static final long OVERHEAD_BYTES = 512 * 1024;

    private static final int EXCERPT_BYTES = 64 * 1024;
    private static final int PAGE_BYTES = 4096;
    private static final ByteBuffer ZEROS = ByteBuffer.allocateDirect(16 * PAGE_BYTES);
    private static final long LEAST_TOUCHED_BYTES = 256 * 1024;

    static {
        // Chronicle would else load a file of this name from the working folder, or the one above.
        System.getProperties().putIfAbsent("system.properties", "/dev/null");
        System.setProperty("chronicle.analytics.disable", "true");
        System.setProperty("chronicle.announcer.disable", "true");
        System.setProperty("chronicle.disk.monitor.disable", "true");
        // Both slow the start for nothing: closing is off the decision thread already, and syncing is ours.
        System.setProperty("background.releaser", "false");
        PosixAPI.useNoOpPosixApi();
    }

    private final Generation generation;
    private final SingleChronicleQueue queue;
    private final ExcerptAppender appender;
    private final FileChannel file;
    private final long capacity;
    private final BytesStore<?, ?> mapped;
    private final AtomicLong position = new AtomicLong();

    /** Chronicle's work for an excerpt takes longer than a decision, so one stays open for many batches. */
    private @Nullable DocumentContext excerpt;

    private int excerptBytes;

    /** Where it was when pages were last touched. */
    private long touchedFrom;

    private SegmentWriter(Generation generation, SingleChronicleQueue queue, long bytes) throws IOException {
        this.generation = generation;
        this.queue = queue;
        appender = queue.createAppender();
        // It is made on one thread, and then used by another.
        appender.singleThreadedCheckDisabled(true);
        append(new byte[Long.BYTES], Long.BYTES);
        endExcerpt();
        capacity = position.get() + bytes;
        mapped = Objects.requireNonNull(appender.wire()).bytes().bytesStore();
        file = FileChannel.open(generation.file(), StandardOpenOption.WRITE);
    }

    /** Makes a generation with room for this many bytes of batches. It is slow, so not for the decision thread. */
    static SegmentWriter create(Generation generation, long bytes, boolean sync) throws IOException {
        if (Files.exists(generation.file())) {
            throw new IOException(generation.file() + " exists already");
        }
        SingleChronicleQueue queue = null;
        SegmentWriter writer = null;
        try {
            Files.createDirectories(generation.folder());
            queue = SingleChronicleQueueBuilder.binary(generation.folder())
                    .rollCycle(RollCycles.FAST_DAILY)
                    .timeProvider(() -> 0)
                    .blockSize(blockBytes(bytes))
                    .build();
            writer = new SegmentWriter(generation, queue, bytes);
            writer.takeSpace();
            if (sync) {
                writer.force();
                generation.forceNames();
            }
            return writer;
        } catch (IOException | RuntimeException | InternalError e) {
            CloseHelper.quietCloseAll(writer, queue);
            generation.delete();
            throw e instanceof IOException known ? known : new IOException(e.toString(), e);
        }
    }

    /** The length of a file with this much room. Chronicle maps a quarter more, which takes no space. */
    static long fileBytes(long bytes) {
        return blockBytes(bytes) * 5 / 4 + OVERHEAD_BYTES;
    }

    Generation generation() {
        return generation;
    }

    long room() {
        return capacity - position.getPlain();
    }

    /** The batch is in the file when this returns, though Chronicle's own readers see it only after {@link #endExcerpt}. */
    void append(byte[] batch, int length) {
        if (excerptBytes + length > EXCERPT_BYTES) {
            endExcerpt();
        }
        excerpt = excerpt == null ? appender.writingDocument() : excerpt;
        excerptBytes += length;
        position.setRelease(excerpt.wire().bytes().write(batch, 0, length).writePosition());
    }

    /** For the thread that appends, also before another closes this. */
    void endExcerpt() {
        CloseHelper.close(excerpt);
        excerpt = null;
        excerptBytes = 0;
    }

    /**
     * Takes the page faults of the coming appends on the calling thread, which must be the one that closes. It goes twice as far as was written since the last time, and says whether that was anything.
     */
    boolean touchAhead() {
        long from = position.get();
        boolean written = from > touchedFrom;
        if (written) {
            long end = Math.min(capacity, from + Math.max(LEAST_TOUCHED_BYTES, 2 * (from - touchedFrom)));
            for (long at = BitUtil.align(from + 1, (long) PAGE_BYTES); at < end; at += PAGE_BYTES) {
                // A write that changes nothing, even if an append gets here first.
                mapped.compareAndSwapInt(at, 0, 0);
            }
        }
        touchedFrom = from;
        return written;
    }

    /** A real sync of the file. Chronicle's own only logs a failure. */
    void force() throws IOException {
        file.force(false);
    }

    @Override
    public void close() throws IOException {
        close(0);
    }

    long position() {
        return position.get();
    }

    /** Also gives back the space that was not used, but for this much. */
    void close(long keptBytes) throws IOException {
        try (file) {
            CloseHelper.closeAll(appender, queue);
            file.truncate(position.get() + Math.max(keptBytes, OVERHEAD_BYTES / 4));
        }
        Files.deleteIfExists(generation.folder().resolve(SingleChronicleQueue.QUEUE_METADATA_FILE));
    }

    private static long blockBytes(long bytes) {
        return Math.max(LEAST_BLOCK_BYTES, BitUtil.align(bytes + OVERHEAD_BYTES, 1L << 20));
    }

    private void takeSpace() throws IOException {
        ByteBuffer zeros = ZEROS.duplicate();
        for (long at = BitUtil.align(position.get() + Long.BYTES, (long) PAGE_BYTES); at < capacity; ) {
            at += file.write(zeros.clear(), at);
        }
    }
}

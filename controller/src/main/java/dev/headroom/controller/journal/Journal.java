package dev.headroom.controller.journal;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.controller.change.JournalSpace;
import dev.headroom.controller.change.LiveState;
import dev.headroom.controller.change.NodeRecord;
import dev.headroom.controller.log.OperatorLog;
import dev.headroom.protocol.Limits;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.agrona.CloseHelper;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a service's changes, in bounded space. When a generation is used up it begins the next, and writes the live calls
 * into that a page at a time, between the changes. Room to confirm and release every live call is always held back. For one thread.
 */
public final class Journal implements Closeable {
    /** Kept free for a turn's changes, an index page of Chronicle's, and small records on a full disk. */
    private static final long SLACK_BYTES = 512 * 1024;

    /** A confirm, or an ending with its notice, in a batch of its own, with Chronicle's header, padding and index. */
    private static final int LONE_EVENT_BYTES = 72;

    /** The most that a name takes in a record, with what stands around it. */
    private static final int NAME_BYTES = Limits.MAX_NAME_BYTES + 40;

    /** Bytes of snapshot for each byte of changes, so that it is whole before its generation is full, at any load. */
    private static final int SNAPSHOT_PACE = 8;

    private static final long RETRY_MILLIS = 500;

    /** Whatever has deleted files may still be at it. */
    private static final int TRIES_AFTER_LOSS = 3;

    /** A stop keeps this much more than one start needs, since each start on a full disk may lose a little. */
    private static final long RESTART_BYTES = 8 * SegmentWriter.OVERHEAD_BYTES;

    private final Storage storage;

    private final OperatorLog log;
    private final Housekeeper housekeeper;
    private final BatchWriter batches;
    private final ChangeWriter records;
    private LiveState state;
    private NodeRecord node;
    private @Nullable CompletableFuture<SegmentWriter> next;
    private long nowMillis;
    private long retryAt;
    private boolean snapshotting;
    private long roomAtSnapshot;
    private long restatedBytes;
    private int cursor;

    /**
     * Begins a generation after those that were read, and completes its snapshot if the disk has room for that. It takes over
     * the lock, unless it throws.
     */
    public Journal(
            Storage storage,
            FolderLock lock,
            JournalReader.End read,
            LiveState state,
            NodeRecord node,
            long wallMillis,
            OperatorLog log) {
        this.storage = storage;
        this.state = state;
        this.node = node;
        this.log = log;
        LastBatchFile committed = new LastBatchFile(storage.folder());
        housekeeper = new Housekeeper(storage, lock, committed, log);
        batches = new BatchWriter(
                housekeeper.resumeAfter(read, nextBytes(), leastBytes()), read.lastBatch(), committed, storage.sync());
        records = new ChangeWriter(batches);
        batches.time(wallMillis);
        beginSnapshot();
        completeSnapshot();
        // Only now is the last batch's number replaced, so a loss that it showed is on record first.
        housekeeper.watch();
    }

    /** Loads Chronicle, by making a throw-away file in a data folder whose lock the caller holds. */
    public static void warmUp(Path dataFolder) {
        Generation scratch = new Generation(dataFolder.resolve("warm-up"), 0);
        try {
            scratch.delete();
            SegmentWriter.create(scratch, 0, false).close();
            scratch.delete();
        } catch (IOException e) {
            // The journal meets the same trouble, and says what it is.
        }
    }

    /** At least as many bytes of changes as of snapshot, or a large switch would do little but write snapshots. */
    static long generationBytes(Storage storage, long callBytes, int endings) {
        return callBytes
                + (long) LONE_EVENT_BYTES * endings
                + SLACK_BYTES
                + Math.max(storage.segmentBytes(), callBytes);
    }

    /** Gathers a record. Call {@link #commit} before any reply that depends on it is sent. */
    public void append(DirectBuffer record, int length) {
        batches.onChange(record, length);
    }

    /** Records what has changed about the node, if there is room. Every later snapshot repeats it. */
    public void record(NodeRecord changed) {
        node = changed;
        if (space() != JournalSpace.NONE) {
            records.node(changed);
        }
    }

    /** Batches carry the wall clock's time, and retries go by service time. */
    public void time(long serviceMillis, long wallMillis) {
        nowMillis = serviceMillis;
        batches.time(wallMillis);
    }

    /**
     * Begins a new generation if this one is used up, or if files have gone.
     *
     * @throws UncheckedIOException if changes can no longer be kept
     */
    public void makeRoom() {
        if (housekeeper.takeLoss()) {
            housekeeper.discard(next);
            next = null;
            for (int tries = 1; !roll(); tries++) {
                if (tries == TRIES_AFTER_LOSS) {
                    throw new UncheckedIOException(
                            new IOException("files of the journal are gone, and cannot be written anew"));
                }
                housekeeper.checkFilesNow();
            }
        }
        // The generation that was made ahead may be too small by now.
        if (spareBytes() <= 0 && nowMillis >= retryAt && roll() && spareBytes() <= 0) {
            roll();
        }
    }

    /**
     * Goes on with a state that does not follow from the records so far, from a new snapshot.
     *
     * @throws UncheckedIOException if there is no room for that
     */
    public void startOver(LiveState other, NodeRecord changed) {
        state = other;
        node = changed;
        housekeeper.discard(next);
        next = null;
        if (!roll()) {
            throw new UncheckedIOException(new IOException("a new journal file cannot be made"));
        }
        completeSnapshot();
    }

    /** It holds for a turn's worth of changes. */
    public JournalSpace space() {
        long spare = spareBytes();
        if (spare > 0) {
            return housekeeper.isDiskLow() ? JournalSpace.LOW : JournalSpace.AMPLE;
        }
        return spare > -SLACK_BYTES / 2 ? JournalSpace.SCARCE : JournalSpace.NONE;
    }

    /** Appends the records so far, and syncs them if so set. */
    public void commit() {
        while (hasWork() && restatedBytes < SNAPSHOT_PACE * (roomAtSnapshot - batches.room() - restatedBytes)) {
            step();
        }
        batches.commit();
        if (next == null && spareBytes() < storage.segmentBytes() / 2 && nowMillis >= retryAt) {
            next = prepare();
        }
    }

    /** Shows the latest batches to Chronicle's own readers, such as its dump. Recovery does not need it. */
    public void settle() {
        batches.segment().endExcerpt();
    }

    public boolean hasWork() {
        return snapshotting && spareBytes() > 0;
    }

    /** Writes a page of the snapshot. */
    public void step() {
        long room = batches.room();
        cursor = state.restateCalls(cursor, records);
        restatedBytes += room - batches.room();
        snapshotting = cursor != 0;
        if (!snapshotting) {
            records.mark(Change.Kind.SNAPSHOT_COMPLETE, 0);
            batches.commit();
            housekeeper.snapshotComplete(batches.segment().generation());
        }
    }

    /**
     * Writes anew what has gone, and ends the journal with a record that tells the next start that nothing is missing.
     *
     * @throws UncheckedIOException if that cannot be done
     */
    public void stop() {
        housekeeper.checkFilesNow();
        makeRoom();
        completeSnapshot();
        records.mark(Change.Kind.STOPPED, 0);
        batches.commit();
        batches.force();
    }

    /** What was not committed is dropped, as in a crash. It keeps the disk space that a start needs, in case the disk fills meanwhile. */
    @Override
    public void close() {
        CloseHelper.quietClose(this::settle);
        housekeeper.discard(next);
        housekeeper.retire(batches.segment(), state.callBytes() + leastBytes() + RESTART_BYTES);
        housekeeper.close();
    }

    /** Moves on to the next generation, waiting for it if need be. False if it could not be made. */
    private boolean roll() {
        // One that failed ahead of time says nothing of the disk as it is now.
        CompletableFuture<SegmentWriter> made = next == null || failureOf(next) != null ? prepare() : next;
        next = null;
        Throwable failure = failureOf(made);
        if (failure != null) {
            log.report("cannot begin a new journal file, so new calls are refused: " + failure.getMessage());
            retryAt = nowMillis + RETRY_MILLIS;
            return false;
        }
        SegmentWriter full = batches.segment();
        batches.moveTo(made.join());
        housekeeper.retire(full, 0);
        housekeeper.follow(batches.segment());
        beginSnapshot();
        return true;
    }

    /** What is still spare may all go to new calls, whose snapshot and reserve the next generation must then hold. */
    private CompletableFuture<SegmentWriter> prepare() {
        long bytes = nextBytes() + Math.max(0, Math.min(spareBytes(), storage.segmentBytes() / 2));
        return housekeeper.prepare(bytes, bytes);
    }

    private static @Nullable Throwable failureOf(CompletableFuture<SegmentWriter> prepared) {
        return prepared.handle((writer, failure) -> failure).join();
    }

    private void beginSnapshot() {
        records.mark(Change.Kind.SNAPSHOT_BEGUN, 0);
        records.node(node);
        state.restateSettings(records);
        // On a full disk, part of a snapshot would only use up the room.
        snapshotting = spareBytes() > state.callBytes();
        cursor = 0;
        roomAtSnapshot = batches.room();
        restatedBytes = 0;
    }

    private void completeSnapshot() {
        while (hasWork()) {
            step();
        }
        batches.commit();
    }

    private long spareBytes() {
        return batches.room()
                - (long) LONE_EVENT_BYTES * endings()
                - (long) NAME_BYTES * state.comingNames()
                - SLACK_BYTES;
    }

    /** For a generation that takes only confirms and releases. */
    private long leastBytes() {
        return (long) NAME_BYTES * state.names() + (long) LONE_EVENT_BYTES * endings() + SLACK_BYTES;
    }

    private long nextBytes() {
        return (long) NAME_BYTES * (state.names() + state.comingNames())
                + generationBytes(storage, state.callBytes(), endings());
    }

    /** Texts count as so many more. */
    private int endings() {
        return state.endings() + (int) ((state.endingTextBytes() + LONE_EVENT_BYTES - 1) / LONE_EVENT_BYTES);
    }
}

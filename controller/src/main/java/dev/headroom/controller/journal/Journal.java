package dev.headroom.controller.journal;

import dev.headroom.controller.sbe.CallEventEncoder;
import dev.headroom.controller.sbe.MarkEncoder;
import dev.headroom.controller.sbe.MessageHeaderEncoder;
import dev.headroom.controller.sbe.OwnerNamedEncoder;
import dev.headroom.controller.sbe.PathEventEncoder;
import dev.headroom.controller.sbe.TablesLoadedEncoder;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.HopEncoder;
import dev.headroom.protocol.wire.PathCodec;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Writes records. They gather in a batch until {@link #commit}, after which they outlive the process. For one thread.
 * Its user must see to it that there is {@link #room}.
 */
@SuppressWarnings("FutureReturnValueIgnored") // The housekeeper logs what goes wrong in its chores.
public final class Journal implements Closeable {
    /** Kept free for a batch, an index page of Chronicle's, and the odd small record. */
    public static final long SLACK_BYTES = 512 * 1024;

    /** A batch is committed early at this size. */
    private static final int FULL_BATCH_BYTES = 64 * 1024;

    /** A {@link #call} record in a batch of its own, with Chronicle's header, padding and index. */
    private static final int LONE_EVENT_BYTES = 56;

    private static final int RESTATED_BYTES =
            MessageHeaderEncoder.ENCODED_LENGTH + PathEventEncoder.BLOCK_LENGTH + PathCodec.GROUPS_BYTES + 1;
    private static final long RETRY_MILLIS = 500;

    private final Storage storage;
    private final Housekeeper housekeeper;
    private final byte[] bytes = new byte[BatchFormat.MAX_BYTES];
    private final UnsafeBuffer batch = new UnsafeBuffer(bytes);
    private final BatchFormat format = new BatchFormat();
    private final MessageHeaderEncoder header = new MessageHeaderEncoder();
    private final PathEventEncoder pathEvent = new PathEventEncoder();
    private final CallEventEncoder callEvent = new CallEventEncoder();
    private final MarkEncoder mark = new MarkEncoder();
    private final PathCodec paths = new PathCodec();
    private SegmentWriter writer;
    private @Nullable CompletableFuture<SegmentWriter> next;
    private long retryAt;
    private long lastBatch;
    private long millis;
    private boolean unsynced;
    private int end = BatchFormat.RECORDS_OFFSET;

    /** Begins a generation after those that were read, with this much room, or failing that with {@code leastBytes}. */
    public Journal(Storage storage, JournalReader.End read, long wantedBytes, long leastBytes) {
        this.storage = storage;
        lastBatch = read.lastBatch();
        housekeeper = new Housekeeper(storage);
        try {
            housekeeper.resumeAfter(read).join();
            writer = housekeeper
                    .prepare(wantedBytes)
                    .exceptionallyCompose(any -> housekeeper.prepare(leastBytes))
                    .join();
        } catch (CompletionException e) {
            housekeeper.close();
            throw e.getCause() instanceof UncheckedIOException known
                    ? BadInputException.cannot(
                            "start the journal", storage.folder(), Objects.requireNonNull(known.getCause()))
                    : e;
        }
        housekeeper.follow(writer);
        housekeeper.watch();
    }

    public static long snapshotBytes(int calls, long hops, int descriptors) {
        return (long) RESTATED_BYTES * calls
                + HopEncoder.ENCODED_LENGTH * hops
                + (long) PathCodec.DESCRIPTOR_BYTES * descriptors;
    }

    /** What is set aside so that every live call can be confirmed and released, however full the disk. */
    public static long reserveBytes(int calls, int held) {
        return (long) LONE_EVENT_BYTES * (calls + held);
    }

    /** At least as many bytes of changes as of snapshot, or a large switch would do little but write snapshots. */
    public static long generationBytes(Storage storage, long snapshotBytes, long reserveBytes) {
        return snapshotBytes + reserveBytes + SLACK_BYTES + Math.max(storage.segmentBytes(), snapshotBytes);
    }

    /** The time that later batches carry. */
    public void time(long nowMillis) {
        millis = nowMillis;
    }

    public void path(
            JournalEntry.Kind kind, int owner, long callId, long heldUntil, CallPath path, Outcome outcome, int link) {
        pathEvent
                .wrapAndApplyHeader(batch, end, header)
                .callId(callId)
                .heldUntil(heldUntil)
                .owner(owner)
                .link(link)
                .kind(kind.code())
                .outcome(outcome.code());
        recorded(paths.write(path, batch, pathEvent.limit(), PathEventEncoder.SCHEMA_VERSION));
    }

    public void call(JournalEntry.Kind kind, int owner, long callId) {
        recorded(callEvent
                .wrapAndApplyHeader(batch, end, header)
                .callId(callId)
                .owner(owner)
                .kind(kind.code())
                .limit());
    }

    public void mark(JournalEntry.Kind kind, int link) {
        recorded(mark.wrapAndApplyHeader(batch, end, header)
                .link(link)
                .kind(kind.code())
                .limit());
    }

    public void owner(int owner, String name, long epoch, long resyncedBy) {
        recorded(new OwnerNamedEncoder()
                .wrapAndApplyHeader(batch, end, header)
                .resyncedBy(resyncedBy)
                .epoch(epoch)
                .owner(owner)
                .name(name)
                .limit());
    }

    public void tables(long fingerprint, Directory directory) {
        TablesLoadedEncoder loaded =
                new TablesLoadedEncoder().wrapAndApplyHeader(batch, end, header).tables(fingerprint);
        TablesLoadedEncoder.LinksEncoder links =
                loaded.linksCount(directory.links().size());
        directory.links().forEach(name -> links.next().name(name));
        TablesLoadedEncoder.ClassesEncoder classes =
                loaded.classesCount(directory.classes().size());
        directory.classes().forEach(name -> classes.next().name(name));
        recorded(loaded.limit());
    }

    /** Appends the records so far, and syncs them if so set. Call it before any reply to them is sent. */
    public void commit() {
        append();
        if (unsynced && storage.sync()) {
            try {
                writer.force();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        unsynced = false;
    }

    /** The bytes left in this generation. */
    public long room() {
        return writer.room() - end;
    }

    public boolean isDiskLow() {
        return housekeeper.isDiskLow();
    }

    public boolean wantsPreparing() {
        return next == null && millis >= retryAt;
    }

    /** Has the next generation made in the background. */
    public void prepare(long wantedBytes) {
        next = housekeeper.prepare(wantedBytes);
    }

    /** Moves on to the prepared generation, waiting for it if need be. False if there is none, or it could not be made. */
    public boolean roll() {
        CompletableFuture<SegmentWriter> prepared = next;
        next = null;
        if (prepared == null
                || prepared.handle((made, failure) -> failure != null).join()) {
            retryAt = prepared == null ? retryAt : millis + RETRY_MILLIS;
            return false;
        }
        commit();
        housekeeper.retire(writer);
        writer = prepared.join();
        housekeeper.follow(writer);
        return true;
    }

    /** Says that this generation now holds every live call. The result completes once it is marked on the disk. */
    public CompletableFuture<Void> snapshotComplete() {
        mark(JournalEntry.Kind.SNAPSHOT_COMPLETE, 0);
        commit();
        return housekeeper.snapshotComplete(writer.generation());
    }

    /** Records that were not committed are dropped. */
    @Override
    public void close() {
        if (next != null) {
            next.thenCompose(housekeeper::discard).exceptionally(any -> null).join();
        }
        housekeeper.retire(writer);
        housekeeper.close();
    }

    private void recorded(int newEnd) {
        end = newEnd;
        if (end >= FULL_BATCH_BYTES) {
            // With a sync if so set, or a power cut could keep a later batch and lose this one.
            commit();
        }
    }

    private void append() {
        if (end > BatchFormat.RECORDS_OFFSET) {
            format.seal(batch, end, ++lastBatch, millis);
            writer.append(bytes, end);
            end = BatchFormat.RECORDS_OFFSET;
            unsynced = true;
        }
    }
}

package dev.headroom.controller.ledger;

import dev.headroom.controller.engine.CallFilter;
import dev.headroom.controller.engine.CallVisitor;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.Owners;
import dev.headroom.controller.journal.Journal;
import dev.headroom.controller.journal.JournalEntry;
import dev.headroom.controller.journal.JournalReader;
import dev.headroom.controller.journal.Storage;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import java.io.Closeable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the journal bounded. When a generation is used up it begins the next, and writes the live calls into that a
 * page at a time, between the changes. Room to confirm and release every live call is always held back.
 */
final class Archivist implements Closeable {
    private static final int PAGE_CALLS = 512;

    /** Bytes of snapshot for each byte of changes, so that it is whole before its generation is full, at any load. */
    private static final int SNAPSHOT_PACE = 8;

    /** The most that a name takes in a record, with what stands around it. */
    private static final int NAME_BYTES = Limits.MAX_NAME_BYTES + 24;

    private final Storage storage;
    private final Engine engine;
    private final Owners owners;
    private final Journal journal;
    private final CallFilter everyCall = new CallFilter();
    private final CallVisitor restater;
    private long fingerprint;
    private boolean snapshotting;
    private long roomAtSnapshot;
    private long restatedBytes;
    private int cursor;

    /** Begins a generation, and completes its snapshot if the disk has room for that. */
    Archivist(Storage storage, JournalReader.End read, Engine engine, Owners owners, long fingerprint, long nowMillis) {
        this.storage = storage;
        this.engine = engine;
        this.owners = owners;
        this.fingerprint = fingerprint;
        journal = new Journal(
                storage, read, nextBytes(), namesBytes(engine.directory()) + reserveBytes() + Journal.SLACK_BYTES);
        restater = (owner, callId, heldUntil, path) -> journal.path(
                JournalEntry.Kind.RESTATED, owner, callId, heldUntil, path, Outcome.ADMITTED, Outcome.NO_LINK);
        journal.time(nowMillis);
        beginSnapshot();
        CompletableFuture<?> marked = null;
        while (hasWork()) {
            marked = step();
        }
        journal.commit();
        if (marked != null) {
            marked.join();
        }
    }

    Journal journal() {
        return journal;
    }

    /** Whether a record that adds to the live calls may be written. */
    boolean hasRoom() {
        return spareBytes() > 0 || roll();
    }

    /** Whether a small record may be written, for which some of the slack will do. */
    boolean hasRoomForNote() {
        return hasRoom() || spareBytes() > -Journal.SLACK_BYTES / 2;
    }

    boolean hasRoomForNames(Directory directory) {
        return spareBytes() > namesBytes(directory) || (roll() && spareBytes() > namesBytes(directory));
    }

    void tablesLoaded(long newFingerprint) {
        fingerprint = newFingerprint;
        journal.tables(fingerprint, engine.directory());
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for a snapshot's mark.
    void commit() {
        while (hasWork() && restatedBytes < SNAPSHOT_PACE * (roomAtSnapshot - journal.room() - restatedBytes)) {
            step();
        }
        journal.commit();
        if (spareBytes() < storage.segmentBytes() / 2) {
            prepare();
        }
    }

    boolean hasWork() {
        return snapshotting && spareBytes() > 0;
    }

    /** Writes a page of the snapshot. After the last, returns what completes once the generation is marked. */
    @Nullable
    CompletableFuture<?> step() {
        long room = journal.room();
        cursor = engine.listCalls(everyCall, cursor, PAGE_CALLS, restater);
        restatedBytes += room - journal.room();
        snapshotting = cursor != 0;
        return snapshotting ? null : journal.snapshotComplete();
    }

    @Override
    public void close() {
        journal.close();
    }

    private boolean roll() {
        prepare();
        boolean rolled = journal.roll();
        if (rolled) {
            beginSnapshot();
        }
        return rolled;
    }

    /** What is still spare may all go to new calls, whose snapshot and reserve the next generation must then hold. */
    private void prepare() {
        if (journal.wantsPreparing()) {
            journal.prepare(nextBytes() + Math.max(0, Math.min(spareBytes(), storage.segmentBytes() / 2)));
        }
    }

    private void beginSnapshot() {
        journal.mark(JournalEntry.Kind.SNAPSHOT_BEGUN, 0);
        journal.tables(fingerprint, engine.directory());
        for (int owner = 0; owner < owners.names().size(); owner++) {
            journal.owner(owner, owners.names().get(owner), owners.epoch(owner), owners.resyncedBy(owner));
        }
        for (int link = 0; link < engine.directory().links().size(); link++) {
            if (engine.isDraining(link)) {
                journal.mark(JournalEntry.Kind.DRAINED, link);
            }
        }
        snapshotting = true;
        cursor = 0;
        roomAtSnapshot = journal.room();
        restatedBytes = 0;
    }

    private long spareBytes() {
        return journal.room() - reserveBytes() - Journal.SLACK_BYTES;
    }

    private long reserveBytes() {
        return Journal.reserveBytes(engine.liveCalls(), engine.heldCalls());
    }

    private long nextBytes() {
        long snapshotBytes = Journal.snapshotBytes(engine.liveCalls(), engine.liveHops(), engine.liveDescriptors());
        return namesBytes(engine.directory()) + Journal.generationBytes(storage, snapshotBytes, reserveBytes());
    }

    private long namesBytes(Directory directory) {
        return (long) NAME_BYTES
                * (directory.links().size()
                        + directory.classes().size()
                        + owners.names().size());
    }
}

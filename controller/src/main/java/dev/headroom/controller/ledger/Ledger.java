package dev.headroom.controller.ledger;

import dev.headroom.controller.engine.CallFilter;
import dev.headroom.controller.engine.CallVisitor;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.Links;
import dev.headroom.controller.engine.Owners;
import dev.headroom.controller.journal.Journal;
import dev.headroom.controller.journal.JournalEntry;
import dev.headroom.controller.journal.JournalReader;
import dev.headroom.controller.journal.Rebuilder;
import dev.headroom.controller.journal.Storage;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.CallSpec;
import java.io.Closeable;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * Carries out each command on the engine and records what it changed. Nothing is durable until {@link #commit}, so no
 * reply may go out before that. For one thread.
 */
public final class Ledger implements Closeable {
    /** Bounds the pause that a page of releases causes, even if each has a descriptor to weigh. */
    private static final int RELEASES_PER_PAGE = 256;

    private final FolderLock lock;
    private final Engine engine;
    private final Owners owners;
    private final Archivist archivist;
    private final Journal journal;
    private final List<String> notes;
    private final CallFilter undeclared = new CallFilter();
    private final CallVisitor releaseRecorder = this::recordRelease;
    private JournalEntry.Kind releaseKind = JournalEntry.Kind.RELEASED;
    private TableSet tables;
    private @Nullable Reloading reloading;
    private boolean expiriesDue;
    private long now;

    private record Reloading(TableSet tables, Directory directory, Consumer<Optional<String>> onEnd) {}

    private Ledger(FolderLock lock, TableSet tables, Storage storage, int maxCalls, long nowMillis) {
        this.lock = lock;
        this.tables = tables;
        engine = new Engine(tables.tables(), maxCalls);
        Rebuilder rebuilder = new Rebuilder(engine);
        JournalReader.End read = JournalReader.readForRecovery(storage, rebuilder);
        rebuilder.finish(storage.folder());
        owners = rebuilder.owners();
        notes = read.notes();
        archivist = new Archivist(storage, read, engine, owners, tables.fingerprint(), nowMillis);
        journal = archivist.journal();
        now = nowMillis;
    }

    /** Opens or starts the journal in a data folder, and brings back its calls. */
    public static Ledger open(TableSet tables, Storage storage, int maxCalls, long nowMillis) {
        FolderLock lock = FolderLock.take(storage.folder());
        try {
            return new Ledger(lock, tables, storage, maxCalls, nowMillis);
        } catch (RuntimeException | Error e) {
            lock.close();
            throw e;
        }
    }

    /** For asking; a command given to it directly would not be recorded. */
    public Engine engine() {
        return engine;
    }

    public Owners owners() {
        return owners;
    }

    public TableSet tables() {
        return tables;
    }

    /** What the recovery had to drop. */
    public List<String> notes() {
        return notes;
    }

    public long now() {
        return now;
    }

    /** Sets the clock, which must not go back, and lets holds run out. */
    public void advanceTo(long nowMillis) {
        now = nowMillis;
        journal.time(now);
        releaseKind = JournalEntry.Kind.EXPIRED;
        expiriesDue = engine.expire(now, RELEASES_PER_PAGE, releaseRecorder);
    }

    public boolean isDiskFull() {
        return journal.isDiskLow() || !archivist.hasRoom();
    }

    /** {@code holdMillis} is 0 for a call that needs no confirming. */
    public Outcome admit(int owner, long callId, CallPath path, long holdMillis) {
        boolean diskFull = isDiskFull();
        if (diskFull && engine.heldUntil(owner, callId) < 0) {
            return Outcome.DISK_FULL;
        }
        long heldUntil = holdMillis == 0 ? Engine.NEVER : now + Math.min(holdMillis, Limits.MAX_HOLD_MILLIS);
        Outcome outcome = engine.admit(owner, callId, path, heldUntil);
        if (outcome != Outcome.ALREADY_ADMITTED && !diskFull) {
            JournalEntry.Kind kind = outcome.isRefusal() ? JournalEntry.Kind.REFUSED : JournalEntry.Kind.ADMITTED;
            journal.path(kind, owner, callId, heldUntil, path, outcome, engine.refusingLink());
        }
        return outcome;
    }

    public Outcome ask(CallPath path) {
        return isDiskFull() ? Outcome.DISK_FULL : engine.ask(path);
    }

    public Outcome modify(int owner, long callId, CallPath path) {
        long heldUntil = engine.heldUntil(owner, callId);
        if (heldUntil < 0) {
            return Outcome.UNKNOWN_CALL;
        }
        if (isDiskFull()) {
            // A repeat needs no record, and must not be told that the call has its old path.
            boolean repeat = engine.admit(owner, callId, path, heldUntil) == Outcome.ALREADY_ADMITTED;
            return repeat ? Outcome.MODIFIED : Outcome.DISK_FULL;
        }
        Outcome outcome = engine.modify(owner, callId, path);
        JournalEntry.Kind kind = outcome.isRefusal() ? JournalEntry.Kind.MODIFY_REFUSED : JournalEntry.Kind.MODIFIED;
        journal.path(kind, owner, callId, heldUntil, path, outcome, engine.refusingLink());
        return outcome;
    }

    public Outcome confirm(int owner, long callId) {
        if (engine.heldUntil(owner, callId) > 0) {
            journal.call(JournalEntry.Kind.CONFIRMED, owner, callId);
        }
        return engine.confirm(owner, callId);
    }

    public Outcome release(int owner, long callId, boolean byOperator) {
        Outcome outcome = engine.release(owner, callId);
        if (outcome == Outcome.RELEASED) {
            journal.call(
                    byOperator ? JournalEntry.Kind.RELEASED_BY_OPERATOR : JournalEntry.Kind.RELEASED, owner, callId);
        }
        return outcome;
    }

    /** Releases a page of calls for an operator, and returns the cursor to go on with, or 0. */
    public int releaseCalls(CallFilter filter, int cursor) {
        releaseKind = JournalEntry.Kind.RELEASED_BY_OPERATOR;
        return engine.releaseCalls(filter, cursor, RELEASES_PER_PAGE, releaseRecorder);
    }

    /**
     * The number of the owner with this name, or {@link Owners#UNKNOWN} if it is new and there is no room for it. Once all
     * numbers are taken, it gets that of an owner that has no call and is not {@code connected}.
     */
    public int owner(String name, IntPredicate connected) {
        int owner = owners.find(name);
        if (owner != Owners.UNKNOWN || !archivist.hasRoomForNote()) {
            return owner;
        }
        owner = owners.names().size() < Limits.MAX_OWNERS
                ? owners.names().size()
                : IntStream.range(0, Limits.MAX_OWNERS)
                        .filter(other -> engine.liveCalls(other) == 0 && !connected.test(other))
                        .findFirst()
                        .orElse(Owners.UNKNOWN);
        if (owner != Owners.UNKNOWN) {
            setOwner(owner, name, 1, 0);
        }
        return owner;
    }

    /** Raises the owner's epoch. False if there is no room to record that. */
    public boolean beginResync(int owner, long session) {
        if (!archivist.hasRoomForNote()) {
            return false;
        }
        setOwner(owner, owners.names().get(owner), owners.epoch(owner) + 1, session);
        engine.beginResync(owner);
        return true;
    }

    /** The call is up, whatever the limits say. If it cannot be placed so, any reservation that it has is kept. */
    public Outcome declare(int owner, long callId, CallPath path) {
        Outcome outcome = archivist.hasRoom() ? engine.install(owner, callId, path, Engine.NEVER) : Outcome.DISK_FULL;
        if (outcome == Outcome.ADMITTED || outcome == Outcome.MODIFIED) {
            journal.path(JournalEntry.Kind.DECLARED, owner, callId, Engine.NEVER, path, outcome, Outcome.NO_LINK);
        } else if (outcome.isRefusal()) {
            confirm(owner, callId);
        }
        return outcome;
    }

    /** Releases a page of the calls that the owner has not declared, and returns the cursor to go on with, or 0. */
    public int endResync(int owner, int cursor) {
        releaseKind = JournalEntry.Kind.RELEASED_BY_RESYNC;
        return engine.releaseCalls(undeclared.undeclared(owner), cursor, RELEASES_PER_PAGE, releaseRecorder);
    }

    /** False if there is no room to record it. */
    public boolean drain(int link, boolean draining) {
        if (engine.isDraining(link) != draining && archivist.hasRoomForNote()) {
            engine.drain(link, draining);
            journal.mark(draining ? JournalEntry.Kind.DRAINED : JournalEntry.Kind.UNDRAINED, link);
        }
        return engine.isDraining(link) == draining;
    }

    /**
     * Starts a move to other tables, which {@link #work} carries on. {@code links} were made from them and the engine's
     * directory. {@code onEnd} is told, after a commit, why they were refused if they were.
     */
    public void beginReload(TableSet next, Links links, Consumer<Optional<String>> onEnd) {
        engine.beginReload(links);
        reloading = new Reloading(next, links.directory(), onEnd);
    }

    public boolean hasWork() {
        return expiriesDue || reloading != null || archivist.hasWork();
    }

    /** Does a short step of whatever is under way, and commits it. */
    @SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for a snapshot's mark.
    public void work() {
        if (expiriesDue) {
            advanceTo(now);
        }
        if (archivist.hasWork()) {
            archivist.step();
        }
        Reloading current = reloading;
        Optional<String> refusal = current == null ? Optional.empty() : continueReload(current);
        commit();
        if (current != null && reloading == null) {
            current.onEnd.accept(refusal);
        }
    }

    public void commit() {
        archivist.commit();
    }

    /** Ends the journal with a record of its own, so that damage to the last change is never taken for a torn write. */
    public void stop() {
        commit();
        journal.mark(JournalEntry.Kind.STOPPED, 0);
        journal.commit();
    }

    /** What was not committed is dropped, as in a crash. */
    @Override
    public void close() {
        CloseHelper.closeAll(archivist, lock);
    }

    private Optional<String> continueReload(Reloading current) {
        if (!archivist.hasRoomForNames(current.directory)) {
            engine.cancelReload();
            reloading = null;
            return Optional.of("the journal has no room for new tables; free some disk space");
        }
        Engine.Reload state = engine.continueReload();
        reloading = state == Engine.Reload.UNDER_WAY ? current : null;
        if (state == Engine.Reload.DONE) {
            tables = current.tables;
            archivist.tablesLoaded(tables.fingerprint());
        }
        return state != Engine.Reload.REFUSED
                ? Optional.empty()
                : Optional.of(
                        "these tables have no place for live calls, or none at the clr that they asked for, such as one with "
                                + CallSpec.of(engine.orphan(), engine.directory())
                                        .describe() + "; release those first");
    }

    private void setOwner(int owner, String name, long epoch, long resyncedBy) {
        owners.set(owner, name, epoch, resyncedBy);
        journal.owner(owner, name, epoch, resyncedBy);
    }

    private void recordRelease(int owner, long callId, long heldUntil, CallPath path) {
        journal.call(releaseKind, owner, callId);
    }
}

package dev.headroom.controller.node;

import dev.headroom.controller.change.JournalSpace;
import dev.headroom.controller.change.NodeRecord;
import dev.headroom.controller.cluster.Founding;
import dev.headroom.controller.cluster.History;
import dev.headroom.controller.cluster.Host;
import dev.headroom.controller.journal.FolderLock;
import dev.headroom.controller.journal.Journal;
import dev.headroom.controller.journal.JournalReader;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.ServiceListener;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.SplittableRandom;
import org.agrona.CloseHelper;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/** The journal of a cluster's member. It follows the log from where it had stopped, so a replay repeats nothing in it. */
final class MemberJournal implements History, Closeable {
    private final Setup setup;
    private final TableStore store;
    private final ServiceListener listener;
    private final Storage storage;
    private final FolderLock lock;
    private final JournalReader.End read;

    private final long seed;

    private volatile long origin;
    private NodeRecord recorded = NodeRecord.UNKNOWN;
    private long lastMillis;
    private @Nullable Journal journal;

    /** The service whose changes are being recorded. */
    private @Nullable Service followed;

    private long position;
    private long clockOffsetMillis;
    private boolean changed;

    /** {@code listener} is for services that get no input. */
    MemberJournal(Setup setup, TableStore store, ServiceListener listener) {
        this.setup = setup;
        this.store = store;
        this.listener = listener;
        Storage given = setup.storage();
        // Damage to it loses only history, and the cluster's log is what is synced.
        storage = new Storage(
                given.folder(), false, given.segmentBytes(), given.historyBytes(), false, given.freeBytes());
        lock = FolderLock.take(given.folder());
        try {
            read = JournalReader.readForRecovery(
                    new Storage(given.folder(), false, given.segmentBytes(), given.historyBytes(), true), change -> {
                        recorded = change.node();
                        lastMillis = change.millis();
                    });
        } catch (RuntimeException | Error e) {
            lock.close();
            throw e;
        }
        origin = recorded.cluster();
        seed = read.lastBatch() == 0 ? 0 : new SplittableRandom(lastMillis).nextLong() + read.lastBatch() | 1;
    }

    @Override
    public void warmUp() {
        Journal.warmUp(storage.folder());
    }

    @Override
    public long origin() {
        return origin;
    }

    @Override
    public long seed() {
        return seed;
    }

    @Override
    public boolean hasCalls() {
        return new Recovery(setup, store).finish(this, listener).engine().liveCalls() > 0;
    }

    @Override
    public Founding founding() {
        Recovery recovery = new Recovery(setup, store);
        recovery.notes.forEach(setup.platform().log()::report);
        Service service = recovery.finish(this, listener);
        if (seed != 0) {
            setup.platform()
                    .log()
                    .announce("offering the cluster the " + service.engine().liveCalls() + " calls in "
                            + storage.folder());
        }
        return new Founding(service.snapshot(), seed, recovery.clock.nowMillis() - recovery.clock.wallMillis());
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // A service that is restored or founded anew is another object.
    public void beginEntry(Service service, long cluster, long end, long wallMillis, long offsetMillis) {
        if (wallMillis != lastMillis || service != followed) {
            commit();
        }
        lastMillis = wallMillis;
        clockOffsetMillis = offsetMillis;
        if (service != followed) {
            followed = null;
            if (cluster == recorded.cluster() && end <= recorded.logPosition()) {
                return;
            }
            follow(service, new NodeRecord(-offsetMillis, 0, 0, 0, false, cluster, end - 1));
        }
        position = end;
        Objects.requireNonNull(journal).time(wallMillis + offsetMillis, wallMillis);
    }

    @Override
    public void makeRoom() {
        if (journal != null && followed != null) {
            journal.makeRoom();
            if (journal.space() != JournalSpace.AMPLE) {
                throw new UncheckedIOException(new IOException(Host.DISK_FULL));
            }
        }
    }

    @Override
    public void onChange(DirectBuffer record, int length) {
        if (journal != null && followed != null) {
            journal.append(record, length);
            changed = true;
        }
    }

    @Override
    public boolean catchUp() {
        if (journal == null || followed == null) {
            return false;
        }
        if (journal.hasWork()) {
            journal.step();
        }
        commit();
        journal.settle();
        return journal.hasWork();
    }

    /** For when the replica has stopped. */
    @Override
    public void close() {
        commit();
        store.close();
        CloseHelper.close(journal == null ? lock : journal);
    }

    private void follow(Service service, NodeRecord from) {
        recorded = from;
        if (journal == null) {
            journal = new Journal(
                    storage,
                    lock,
                    read,
                    service.durableState(),
                    from,
                    lastMillis,
                    setup.platform().log());
        } else {
            journal.startOver(service.durableState(), from);
        }
        followed = service;
        origin = from.cluster();
    }

    private void commit() {
        if (journal != null && changed) {
            changed = false;
            recorded = new NodeRecord(-clockOffsetMillis, 0, 0, 0, false, recorded.cluster(), position);
            journal.record(recorded);
            journal.commit();
        }
    }
}

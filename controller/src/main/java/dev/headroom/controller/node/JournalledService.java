package dev.headroom.controller.node;

import dev.headroom.controller.change.NodeRecord;
import dev.headroom.controller.cluster.Host;
import dev.headroom.controller.journal.FolderLock;
import dev.headroom.controller.journal.Journal;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.Decider;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.ServiceListener;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.nio.file.Files;
import java.util.List;
import java.util.function.ObjLongConsumer;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/** A service in this process, with its journal and its clock. */
final class JournalledService implements Decider {
    private final Service service;
    private final Journal journal;
    private final ServiceClock clock;
    private final TableStore store;
    private final List<String> notes;
    private final String startFile;
    private final ObjLongConsumer<Service> chores;
    private TableSet tables;
    private long startTables;
    private NodeRecord recorded;

    /** Opens or starts the journal in a data folder, and brings back its calls. {@code chores} get the service and the time in each turn of its own. */
    JournalledService(Setup setup, TableStore store, ServiceListener listener, ObjLongConsumer<Service> chores) {
        Storage storage = setup.storage();
        this.chores = chores;
        this.store = store;
        startFile = setup.tables().file();
        startTables = setup.tables().fingerprint();
        FolderLock lock = FolderLock.take(storage.folder());
        try {
            if (Files.exists(storage.folder().resolve(Host.CLUSTER_FOLDER))) {
                throw new BadInputException(UserText.plain(storage.folder()
                        + " is the folder of a cluster's member; give --cluster and --member, or delete "
                        + storage.folder().resolve(Host.CLUSTER_FOLDER) + " to go on alone from its journal"));
            }
            Recovery recovery = new Recovery(setup, store);
            clock = recovery.clock;
            tables = recovery.tables;
            notes = recovery.notes;
            service = recovery.finish(this::append, listener);
            recorded = clock.record(startTables, storage.sync());
            journal = new Journal(
                    storage,
                    lock,
                    recovery.read,
                    service.durableState(),
                    recorded,
                    clock.wallMillis(),
                    setup.platform().log());
        } catch (RuntimeException | Error e) {
            lock.close();
            throw e;
        }
        keepTables();
        // Holds that ran out meanwhile end before any client is heard.
        beginTurn();
        while (service.hasWork()) {
            step();
        }
        commit();
        settle();
    }

    Service service() {
        return service;
    }

    /** What the start found that the operator should know. */
    List<String> notes() {
        return notes;
    }

    /** Tells the service the time and the journal's space. */
    @Override
    public long beginTurn() {
        long nanos = clock.update();
        journal.time(clock.nowMillis(), clock.wallMillis());
        tellSpace();
        if (clock.hasMovedSince(recorded)) {
            clock.countSleep();
            recordNode();
        }
        service.time(clock.nowMillis());
        return nanos;
    }

    @Override
    public void open(long session, @Nullable String certifiedName) {
        service.open(session, certifiedName);
    }

    @Override
    public boolean isReady(long session) {
        return service.isReady(session);
    }

    @Override
    public boolean owesReplies(long session) {
        return false;
    }

    @Override
    public void prefetch(long session, DirectBuffer frames, int from, int end) {
        service.prefetch(session, frames, from, end);
    }

    @Override
    public boolean request(long session, DirectBuffer bytes, int offset, int length) {
        return service.request(session, bytes, offset, length);
    }

    @Override
    public String ownerOf(long session) {
        return service.ownerOf(session);
    }

    /** It waits for a reload that is under way, which may have read the file before its last change. */
    @Override
    public boolean reload(String file) {
        if (service.isReloading()) {
            return false;
        }
        service.reload(file);
        return true;
    }

    @Override
    public void doChores(long nowNanos) {
        chores.accept(service, nowNanos);
    }

    @Override
    public boolean hasWork() {
        return service.hasWork() || journal.hasWork();
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // Each reload makes a new set, and comparing contents would be slow.
    public void step() {
        tellSpace();
        service.step();
        if (service.tables() != tables) {
            tables = service.tables();
            if (tables.file().equals(startFile)) {
                startTables = tables.fingerprint();
                recordNode();
            }
            keepTables();
        }
        if (journal.hasWork()) {
            journal.step();
        }
    }

    /** Makes the turn's changes durable. */
    @Override
    public void commit() {
        journal.commit();
    }

    @Override
    public void settle() {
        journal.settle();
    }

    @Override
    public void stop() {
        beginTurn();
        journal.stop();
        store.checkCopy();
    }

    @Override
    public void close(long session) {
        service.close(session);
    }

    @Override
    public void close() {
        store.close();
        journal.close();
    }

    private void append(DirectBuffer record, int length) {
        journal.append(record, length);
    }

    private void tellSpace() {
        journal.makeRoom();
        service.space(journal.space());
    }

    private void recordNode() {
        recorded = clock.record(startTables, recorded.synced());
        journal.record(recorded);
    }

    private void keepTables() {
        store.setNeeded(tables.fingerprint() == startTables ? null : tables);
    }
}

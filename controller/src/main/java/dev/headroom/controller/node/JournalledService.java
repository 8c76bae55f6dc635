package dev.headroom.controller.node;

import dev.headroom.controller.change.NodeRecord;
import dev.headroom.controller.journal.FolderLock;
import dev.headroom.controller.journal.Journal;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.ServiceListener;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.Closeable;
import java.util.List;
import java.util.Set;
import org.agrona.DirectBuffer;

/** A service with its journal and its clock. It is used in turns: {@link #beginTurn}, some inputs, and {@link #commit}. */
final class JournalledService implements Closeable {
    private final Service service;
    private final Journal journal;
    private final ServiceClock clock;
    private final TableStore store;
    private final List<String> notes;
    private final String startFile;
    private TableSet tables;
    private long startTables;
    private NodeRecord recorded;

    /** Opens or starts the journal in a data folder, and brings back its calls. {@code given} are the tables on the command line. */
    JournalledService(
            TableSet given,
            Storage storage,
            int maxCalls,
            Set<String> operators,
            Platform platform,
            TableStore store,
            ServiceListener listener) {
        this.store = store;
        startFile = given.file();
        startTables = given.fingerprint();
        FolderLock lock = FolderLock.take(storage.folder());
        try {
            Recovery recovery = new Recovery(given, storage, maxCalls, store, platform.clocks());
            clock = recovery.clock;
            tables = recovery.tables;
            notes = recovery.notes;
            try {
                service = recovery.rebuilder.finish(tables, clock.nowMillis(), operators, this::append, listener);
            } catch (BadInputException e) {
                throw new BadInputException(UserText.plain(storage.folder().toString()) + ": " + e.getMessage());
            }
            recorded = clock.record(startTables, storage.sync());
            journal = new Journal(
                    storage, lock, recovery.read, service.durableState(), recorded, clock.wallMillis(), platform.log());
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

    /** Tells the service the time and the journal's space, and returns the steady clock's time. */
    long beginTurn() {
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

    boolean hasWork() {
        return service.hasWork() || journal.hasWork();
    }

    /** Does a short step of whatever is under way. */
    @SuppressWarnings("ReferenceEquality") // Each reload makes a new set, and comparing contents would be slow.
    void step() {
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

    /** Makes the turn's changes durable. Only then may its replies be sent. */
    void commit() {
        journal.commit();
    }

    /** For when the replies have left, and before a wait. */
    void settle() {
        journal.settle();
    }

    void stop() {
        beginTurn();
        journal.stop();
        store.checkCopy();
    }

    /** What was not committed is dropped, as in a crash. */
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

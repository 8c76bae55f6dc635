package dev.headroom.controller.service;

import dev.headroom.controller.Outputs;
import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.wire.Frames;
import java.util.Set;
import java.util.function.Consumer;
import org.agrona.DirectBuffer;
import org.agrona.ExpandableArrayBuffer;

/**
 * A service with a journal in memory, and perhaps a twin that is restored from a snapshot now and then. The twin gets the
 * same inputs, and must give the same bytes.
 */
final class Twins {
    static final Set<String> OPERATORS = Set.of("owner-0");

    final Outputs outputs = new Outputs();
    Service service;

    private final int maxCalls;
    private final Consumer<Change> observer;
    private final Change change = new Change();
    private final Outputs twinOutputs = new Outputs();
    private final ExpandableArrayBuffer journal = new ExpandableArrayBuffer();
    private final ChangeWriter restated = new ChangeWriter(this::keep);
    private Service twin;
    private int journalEnd;

    /** Where the journal's unfinished snapshot begins; else -1. */
    private int snapshotStart = -1;

    private int snapshotCursor;

    /** {@code observer} gets each change as it is made. */
    Twins(TableSet tables, int maxCalls, Consumer<Change> observer) {
        this.maxCalls = maxCalls;
        this.observer = observer;
        restart(tables, 1);
    }

    void give(Consumer<Service> input) {
        outputs.clear();
        input.accept(service);
        if (twin != null) {
            twinOutputs.clear();
            input.accept(twin);
            if (!outputs.sameAs(twinOutputs) || service.hasWork() != twin.hasWork()) {
                throw new AssertionError("the twin's output differs");
            }
        }
    }

    Outputs request(long session, DirectBuffer frame) {
        give(each -> each.request(session, frame, 0, Frames.length(frame, 0)));
        return outputs;
    }

    /** An old twin must be in the same state as the service, however long it has run. */
    void restoreTwin() {
        DirectBuffer snapshot = service.snapshot();
        if (twin != null && !twin.snapshot().equals(snapshot)) {
            throw new AssertionError("the twin's snapshot differs");
        }
        twin = Service.restore(snapshot, twinOutputs, twinOutputs);
    }

    /** Writes a page of the journal's snapshot between the changes, and drops what a whole one makes needless. */
    void restatePage() {
        if (snapshotStart < 0) {
            snapshotStart = journalEnd;
            service.durableState().restateSettings(restated);
        }
        snapshotCursor = service.durableState().restateCalls(snapshotCursor, restated);
        if (snapshotCursor == 0) {
            journalEnd -= snapshotStart;
            System.arraycopy(journal.byteArray(), snapshotStart, journal.byteArray(), 0, journalEnd);
            snapshotStart = -1;
        }
    }

    /** A crash, and a start from the journal. If that throws, the service goes on as it was. */
    void restart(TableSet tables, long now) {
        Rebuilder rebuilder =
                new Rebuilder(Engine.withoutTables(maxCalls), tables.tables().directory());
        new Change().readAll(journal, 0, journalEnd, 0, rebuilder);
        service = rebuilder.finish(tables, now, OPERATORS, this::record, outputs);
        twin = null;
        snapshotStart = -1;
        snapshotCursor = 0;
        restatePage();
    }

    private void record(DirectBuffer record, int length) {
        keep(record, length);
        outputs.onChange(record, length);
        change.readAll(record, 0, length, 0, observer);
    }

    private void keep(DirectBuffer record, int length) {
        journal.putBytes(journalEnd, record, 0, length);
        journalEnd += length;
    }
}

package dev.headroom.controller.service;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.controller.change.JournalSpace;
import dev.headroom.controller.change.LiveState;
import dev.headroom.controller.engine.CallFilter;
import dev.headroom.controller.engine.CallVisitor;
import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What the service's commands share. */
final class State implements LiveState {
    private static final int RESTATED_PER_PAGE = 512;

    final Engine engine;
    final Owners owners;
    TableSet tables;

    /** The tables that the engine is being moved to. */
    @Nullable
    PreparedTables coming;

    JournalSpace space = JournalSpace.AMPLE;
    long now;
    long requests;

    private final CallFilter everyCall = new CallFilter();
    private final CallVisitor restater = this::restate;
    private @Nullable ChangeWriter restatingTo;

    State(Engine engine, Owners owners, TableSet tables, long now) {
        this.engine = engine;
        this.owners = owners;
        this.tables = tables;
        this.now = now;
    }

    boolean isDiskFull() {
        return space != JournalSpace.AMPLE;
    }

    boolean hasRoomForNote() {
        return space.isAtLeast(JournalSpace.SCARCE);
    }

    void recordTables(ChangeWriter out) {
        out.tables(tables.fingerprint(), tables.file(), engine.directory());
    }

    @Override
    public void restateSettings(ChangeWriter out) {
        recordTables(out);
        owners.restate(out);
        for (int link = 0; link < engine.directory().links().size(); link++) {
            if (engine.isDraining(link)) {
                out.mark(Change.Kind.DRAINED, link);
            }
        }
    }

    @Override
    public int restateCalls(int cursor, ChangeWriter out) {
        restatingTo = out;
        return engine.listCalls(everyCall, cursor, RESTATED_PER_PAGE, restater);
    }

    @Override
    public int names() {
        return names(engine.directory()) + owners.count();
    }

    @Override
    public int comingNames() {
        return coming == null ? 0 : names(coming.links.directory());
    }

    @Override
    public long callBytes() {
        return ChangeWriter.restatedBytes(engine.liveCalls(), engine.liveHops(), engine.liveDescriptors());
    }

    @Override
    public int endings() {
        return engine.liveCalls() + engine.heldCalls();
    }

    private void restate(int owner, long callId, long heldUntil, CallPath path) {
        Objects.requireNonNull(restatingTo)
                .path(Change.Kind.RESTATED, owner, callId, heldUntil, path, Outcome.ADMITTED, Outcome.NO_LINK);
    }

    private static int names(Directory directory) {
        return directory.links().size() + directory.classes().size();
    }
}

package dev.headroom.controller.service;

import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.controller.change.JournalSpace;
import dev.headroom.controller.engine.Handover;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.sbe.FaultCode;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Puts other tables in force: it asks for them, moves the calls over in steps, and then answers whoever asked. */
final class Reloader {
    /** In place of a session's id: the node itself asked. */
    private static final long NO_SESSION = -1;

    private final State state;
    private final Sessions sessions;
    private final LinkReports linkReports;
    private final ChangeWriter changes;
    private final Replies replies;
    private final ServiceListener listener;
    private boolean underWay;
    private long asker;
    private long requestId;

    Reloader(
            State state,
            Sessions sessions,
            LinkReports linkReports,
            ChangeWriter changes,
            Replies replies,
            ServiceListener listener) {
        this.state = state;
        this.sessions = sessions;
        this.linkReports = linkReports;
        this.changes = changes;
        this.replies = replies;
        this.listener = listener;
    }

    boolean isUnderWay() {
        return underWay;
    }

    void begin(String file, @Nullable Session session, long id) {
        if (underWay) {
            refuse(session, id, "another reload is under way; try again");
            return;
        }
        underWay = true;
        asker = session == null ? NO_SESSION : session.id;
        requestId = id;
        if (session != null) {
            session.waiting = true;
        }
        listener.onTablesWanted(file, state.engine.directory());
    }

    void loaded(PreparedTables tables) {
        state.coming = tables;
        state.engine.handover().begin(tables.links);
    }

    void failed(String reason) {
        refuse(end(), requestId, reason);
    }

    boolean hasWork() {
        return state.coming != null;
    }

    void step() {
        Handover handover = state.engine.handover();
        if (!state.space.isAtLeast(JournalSpace.LOW)) {
            handover.cancel();
            failed("the journal has no room for new tables; free some disk space");
            return;
        }
        switch (handover.step()) {
            case UNDER_WAY -> {}
            case DONE -> finish(Objects.requireNonNull(state.coming).tables);
            case REFUSED ->
                failed(
                        "these tables have no place for live calls, or none at the clr that they asked for, such as one with "
                                + CallSpec.of(handover.orphan(), state.engine.directory())
                                        .describe() + "; release those first");
        }
    }

    void write(DataOutput out) throws IOException {
        out.writeBoolean(underWay);
        out.writeLong(asker);
        out.writeLong(requestId);
        out.writeBoolean(state.coming != null);
        if (state.coming != null) {
            Snapshot.writeTables(state.coming.tables, out);
            out.writeInt(state.engine.handover().cursor());
            Snapshot.writePath(state.engine.handover().orphan(), out);
        }
    }

    void read(DataInput in) throws IOException {
        underWay = in.readBoolean();
        asker = in.readLong();
        requestId = in.readLong();
        if (in.readBoolean()) {
            PreparedTables coming = new PreparedTables(Snapshot.readTables(in), state.engine.directory());
            state.coming = coming;
            state.engine.handover().resume(coming.links, in.readInt(), Snapshot.readPath(in));
        }
    }

    private void finish(TableSet tables) {
        Session session = end();
        state.tables = tables;
        state.recordTables(changes);
        linkReports.startOver();
        listener.onReloaded(tables);
        if (session != null) {
            replies.status(session, requestId);
        }
    }

    /** Returns the session that asked, if it is still open. */
    private @Nullable Session end() {
        underWay = false;
        state.coming = null;
        Session session = sessions.find(asker);
        if (session != null) {
            session.waiting = false;
        }
        return session;
    }

    private void refuse(@Nullable Session session, long id, String reason) {
        listener.onReloadRefused(reason);
        if (session != null) {
            replies.fault(session, id, FaultCode.RELOAD_REFUSED, reason);
        }
    }
}

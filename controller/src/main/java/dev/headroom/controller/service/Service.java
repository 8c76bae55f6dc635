package dev.headroom.controller.service;

import dev.headroom.controller.change.ChangeSink;
import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.controller.change.JournalSpace;
import dev.headroom.controller.change.LiveState;
import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.sbe.AdmitDecoder;
import dev.headroom.protocol.sbe.BeginResyncDecoder;
import dev.headroom.protocol.sbe.EndResyncDecoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.MessageHeaderDecoder;
import dev.headroom.protocol.wire.Frames;
import java.nio.ByteOrder;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The controller's state machine. Whatever can change an answer comes in through a method here, and the same inputs give the
 * same replies and changes, also after a {@link #snapshot} is restored. Every input takes a short time. For one thread.
 */
public final class Service {
    /** How many frames one {@link #prefetch} covers. */
    public static final int PREFETCHED_FRAMES = 64;

    private static final int CALL_ID_OFFSET = Frames.BODY_OFFSET + AdmitDecoder.callIdEncodingOffset();

    final State state;
    final Sessions sessions;
    final LinkReports linkReports;
    final Reloader reloader;
    final Notifier notifier;

    private final Request request = new Request();

    private final CallRequests callRequests;
    private final ManagementRequests managementRequests;

    /** A service comes from {@link Rebuilder#finish} or {@link #restore}. */
    Service(State state, Set<String> operators, ChangeSink sink, ServiceListener listener) {
        this.state = state;
        state.operators = operators;
        ChangeWriter changes = new ChangeWriter(sink);
        Replies replies = new Replies(state, listener);

        sessions = new Sessions(state, changes, replies, listener);
        notifier = new Notifier(state, sessions, changes, replies);
        state.engine.onEnding(notifier);
        Calls calls = new Calls(state, changes, notifier);
        linkReports = new LinkReports(state, sessions, replies);
        reloader = new Reloader(state, sessions, linkReports, changes, replies, listener);
        callRequests = new CallRequests(state, calls, replies);
        managementRequests = new ManagementRequests(state, calls, linkReports, reloader, changes, replies);
    }

    /** The service that wrote this snapshot, as it was then. */
    public static Service restore(DirectBuffer snapshot, ChangeSink changes, ServiceListener listener) {
        return Snapshot.read(snapshot, changes, listener);
    }

    /** The frame for a client that gets no session. */
    public static byte[] refusal(String reason) {
        return Replies.loneFault(Frames.FIRST_VERSION, 0, FaultCode.NO_RESOURCE, reason);
    }

    /** The frame for a request of this version that a cluster has not got to. */
    public static byte[] noMajority(int version, long requestId, String reason) {
        return version > Frames.FIRST_VERSION
                ? Replies.loneFault(Frames.VERSION, requestId, FaultCode.NO_MAJORITY, reason)
                : Replies.loneFault(Frames.FIRST_VERSION, requestId, FaultCode.NO_RESOURCE, reason);
    }

    /** Its whole state, with its tables, its sessions and the work under way. */
    public DirectBuffer snapshot() {
        return Snapshot.write(this);
    }

    /**
     * A client has connected.
     *
     * @param session 0 or more, and never used before
     * @param certifiedName the name in its certificate, empty if that has none; null where a client says who it is
     */
    public void open(long session, @Nullable String certifiedName) {
        sessions.add(new Session(session, certifiedName));
    }

    /** A connection has ended. Its owner's calls stay up. */
    public void close(long id) {
        Session session = sessions.find(id);
        if (session != null) {
            sessions.remove(session);
        }
    }

    /** The same for each session whose id is chosen. */
    public void closeAll(LongPredicate chosen) {
        sessions.all().stream().filter(session -> chosen.test(session.id)).forEach(sessions::remove);
    }

    /** Sets the owners that get the operator role from now on. Sessions keep the role that they have. */
    public void operators(Set<String> names) {
        state.operators = names;
    }

    /** Whether a session is open, and its last request is under way. */
    public boolean isWaiting(long id) {
        Session session = sessions.find(id);
        return session != null && session.waiting;
    }

    /** Whether a session is open, and has had the reply to its last request. */
    public boolean isReady(long id) {
        Session session = sessions.find(id);
        return session != null && !session.waiting;
    }

    /**
     * Carries out the request of a session that {@link #isReady}. The bytes are one frame, or the length field of an
     * impossible one.
     *
     * @return whether it was about one call, which is mostly quick
     */
    public boolean request(long id, DirectBuffer bytes, int offset, int length) {
        Session session = sessions.find(id);
        if (session == null || session.waiting) {
            throw new IllegalStateException("session " + id + " is not ready for a request");
        }
        if (length < Frames.MIN_BYTES) {
            sessions.dismiss(
                    session,
                    0,
                    FaultCode.MALFORMED,
                    "a frame has " + Frames.MIN_BYTES + " to " + Frames.MAX_BYTES + " bytes, got "
                            + Integer.toUnsignedString(Frames.length(bytes, offset)));
            return false;
        }
        state.requests++;
        request.wrap(bytes, offset, length, session.version);
        try {
            return serve(session);
        } catch (Request.Malformed e) {
            sessions.dismiss(
                    session,
                    request.id(),
                    FaultCode.MALFORMED,
                    "the frame is shorter than message " + request.templateId() + " needs");
            return false;
        }
    }

    /** A hint that these frames are coming. It changes no answer, so it needs no check of their kind. */
    public void prefetch(long id, DirectBuffer frames, int from, int end) {
        Session session = sessions.find(id);
        int at = from;
        for (int hints = 0;
                session != null && hints < PREFETCHED_FRAMES && at + CALL_ID_OFFSET + Long.BYTES <= end;
                hints++) {
            state.engine.prefetch(session.owner, frames.getLong(at + CALL_ID_OFFSET, ByteOrder.LITTLE_ENDIAN));
            at += Frames.length(frames, at) & (Frames.MAX_BYTES - 1);
        }
    }

    /** Sets the service time, in milliseconds, which never goes back. Holds, leases and reports run out by it. */
    public void time(long nowMillis) {
        state.now = Math.max(state.now, nowMillis);
        state.engine.time(state.now);
        state.engine.expiry().step();
    }

    /** Sets the time after an outage, in which nobody could renew a lease. Each starts anew. */
    public void resume(long nowMillis) {
        state.now = Math.max(state.now, nowMillis);
        state.engine.time(state.now);
        IntStream.range(0, Limits.MAX_OWNERS).forEach(state.engine::renewAll);
    }

    /** Changes may have been lost. Every session ends, so that each owner learns from its next Welcome that it must resync. */
    public void noteLoss() {
        sessions.noteLoss();
    }

    public long nowMillis() {
        return state.now;
    }

    public void space(JournalSpace space) {
        state.space = space;
    }

    /** Begins a reload that no client has asked for. */
    public void reload(String file) {
        reloader.begin(file, null, 0);
    }

    /** The answer to {@link ServiceListener#onTablesWanted}. */
    public void tablesLoaded(PreparedTables tables) {
        reloader.loaded(tables);
    }

    public void tablesFailed(String reason) {
        reloader.failed(reason);
    }

    public boolean isReloading() {
        return reloader.isUnderWay();
    }

    public boolean hasWork() {
        return state.engine.expiry().hasWork()
                || state.engine.rates().hasWork()
                || notifier.hasWork()
                || linkReports.hasWork()
                || reloader.hasWork();
    }

    /** Does a step of each kind of work that is under way. */
    public void step() {
        state.engine.expiry().step();
        state.engine.rates().step();
        notifier.step();
        if (linkReports.hasWork()) {
            linkReports.step();
        }
        if (reloader.hasWork()) {
            reloader.step();
        }
    }

    /** What a journal keeps of it: not the sessions, which end with the process, nor their work. */
    public LiveState durableState() {
        return state;
    }

    /** For looking at; a command given to it directly would not be recorded. */
    public Engine engine() {
        return state.engine;
    }

    public TableSet tables() {
        return state.tables;
    }

    public LinkCondition condition(int link) {
        return state.condition(link);
    }

    /** The calls that have ended for this reason since the start. */
    public long endings(Reason reason) {
        return state.endings[reason.code()];
    }

    /** The notices that are not acknowledged. */
    public int notices() {
        return state.notices.size();
    }

    public boolean isDiskFull() {
        return state.isDiskFull();
    }

    /** The name of a session's owner; empty before its Hello. */
    public String ownerOf(long id) {
        Session session = sessions.find(id);
        return session == null || session.owner == Session.NO_OWNER
                ? ""
                : state.owners.get(session.owner).name();
    }

    private boolean serve(Session session) throws Request.Malformed {
        if (request.schemaId() != MessageHeaderDecoder.SCHEMA_ID) {
            sessions.dismiss(
                    session,
                    request.id(),
                    FaultCode.MALFORMED,
                    "the schema id must be " + MessageHeaderDecoder.SCHEMA_ID);
        } else if (session.owner == Session.NO_OWNER) {
            sessions.hello(session, request);
        } else if (!request.isInVersion()) {
            managementRequests.refuse(session, request);
        } else if (callRequests.serve(session, request)) {
            return request.templateId() != EndResyncDecoder.TEMPLATE_ID && state.engine.preempted() <= 1;
        } else if (request.templateId() == BeginResyncDecoder.TEMPLATE_ID) {
            sessions.beginResync(session, request.id());
        } else if (!notifier.serve(session, request)) {
            managementRequests.serve(session, request);
        }
        return false;
    }
}

package dev.headroom.controller.server;

import com.sun.management.ThreadMXBean;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.Owners;
import dev.headroom.controller.journal.Journal;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.sbe.AdmitDecoder;
import dev.headroom.protocol.sbe.AskDecoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.GetCallsDecoder;
import dev.headroom.protocol.sbe.GetLinkDecoder;
import dev.headroom.protocol.sbe.GetNamesDecoder;
import dev.headroom.protocol.sbe.GetStatusDecoder;
import dev.headroom.protocol.sbe.HelloDecoder;
import dev.headroom.protocol.sbe.MessageHeaderDecoder;
import dev.headroom.protocol.sbe.ReleaseDecoder;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import dev.headroom.protocol.wire.Frames;
import java.lang.management.ManagementFactory;
import java.util.List;

/** Turns each request into an engine command, a journal record if it changed anything, and a reply. */
final class Dispatcher {
    /** Returned for the owner of a connection that must be closed. */
    static final int CLOSE = -2;

    private final Tables tables;
    private final Directory directory;
    private final long fingerprint;
    private final Engine engine;
    private final Owners owners;
    private final Journal journal;
    private final Replies replies = new Replies();
    private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private final Request request = new Request();
    private final CallPath path = new CallPath();
    private final AdmitDecoder admit = new AdmitDecoder();
    private final AskDecoder ask = new AskDecoder();
    private final ReleaseDecoder release = new ReleaseDecoder();
    private final GetLinkDecoder getLink = new GetLinkDecoder();
    private final GetCallsDecoder getCalls = new GetCallsDecoder();
    private long requests;

    Dispatcher(Tables tables, Engine engine, Owners owners, Journal journal) {
        this.tables = tables;
        this.directory = tables.directory();
        this.fingerprint = TableFile.fingerprint(tables);
        this.engine = engine;
        this.owners = owners;
        this.journal = journal;
    }

    Replies replies() {
        return replies;
    }

    /** Makes the changes behind the pending replies durable. */
    void commit() {
        journal.commit();
    }

    /**
     * Answers one frame from a connection whose owner is {@code owner}, or {@link Owners#UNKNOWN} before its handshake.
     * Returns the owner from now on, or {@link #CLOSE}.
     */
    int dispatch(int owner, byte[] bytes, int offset, int length) {
        requests++;
        request.wrap(bytes, offset, length);
        if (request.schemaId() != MessageHeaderDecoder.SCHEMA_ID) {
            return close(FaultCode.MALFORMED, "the schema id must be " + MessageHeaderDecoder.SCHEMA_ID);
        }
        try {
            if (owner == Owners.UNKNOWN) {
                return handshake();
            }
            serve(owner);
            return owner;
        } catch (Request.Malformed e) {
            return close(FaultCode.MALFORMED, "the frame is shorter than message " + request.templateId() + " needs");
        }
    }

    private int handshake() throws Request.Malformed {
        if (request.templateId() != HelloDecoder.TEMPLATE_ID) {
            return close(FaultCode.HANDSHAKE_NEEDED, "send Hello first");
        }
        HelloDecoder hello = request.decode(new HelloDecoder());
        request.requireText();
        if (hello.version() < 1) {
            return close(FaultCode.BAD_VERSION, "there is no version 0; this controller speaks " + Frames.VERSION);
        }
        String name = hello.owner();
        if (!Limits.isName(name)) {
            return close(FaultCode.BAD_OWNER, UserText.quote(name) + " cannot name an owner; " + Limits.NAME_RULE);
        }
        int owner = owners.find(name);
        if (owner == Owners.UNKNOWN) {
            if (owners.isFull()) {
                return close(
                        FaultCode.BAD_OWNER, "there are " + Limits.MAX_OWNERS + " owners already; use one of them");
            }
            owner = owners.add(name);
            journal.ownerAdded(name);
        }
        replies.welcome(request.id());
        return owner;
    }

    private void serve(int owner) throws Request.Malformed {
        switch (request.templateId()) {
            case AdmitDecoder.TEMPLATE_ID -> admit(owner);
            case ReleaseDecoder.TEMPLATE_ID -> release(owner);
            case AskDecoder.TEMPLATE_ID -> ask();
            case GetStatusDecoder.TEMPLATE_ID ->
                replies.status(request.id(), engine, fingerprint, requests, threads.getCurrentThreadAllocatedBytes());
            case GetLinkDecoder.TEMPLATE_ID ->
                describeLink(request.decode(getLink).link());
            case GetNamesDecoder.TEMPLATE_ID -> listNames(request.decode(new GetNamesDecoder()));
            case GetCallsDecoder.TEMPLATE_ID ->
                replies.callPage(request.id(), engine, owner, (int)
                        Math.min(Limits.MAX_CALLS, request.decode(getCalls).cursor()));
            default ->
                replies.fault(
                        request.id(),
                        FaultCode.UNKNOWN_MESSAGE,
                        "message " + request.templateId() + " is not a request that may follow Hello");
        }
    }

    private void admit(int owner) throws Request.Malformed {
        long callId = request.decode(admit).callId();
        if (readPath()) {
            Outcome outcome = engine.admit(owner, callId, path);
            if (outcome == Outcome.ADMITTED) {
                journal.admitted(owner, callId, path);
            }
            replies.answer(request.id(), outcome, engine.refusingLink());
        }
    }

    private void ask() throws Request.Malformed {
        request.decode(ask);
        if (readPath()) {
            replies.answer(request.id(), engine.ask(path), engine.refusingLink());
        }
    }

    /** False, with the refusal given, for a path of too many hops. */
    private boolean readPath() throws Request.Malformed {
        boolean read = request.readPath(path);
        if (!read) {
            replies.answer(request.id(), Outcome.BAD_PATH, Outcome.NO_LINK);
        }
        return read;
    }

    private void release(int owner) throws Request.Malformed {
        long callId = request.decode(release).callId();
        Outcome outcome = engine.release(owner, callId);
        if (outcome == Outcome.RELEASED) {
            journal.released(owner, callId);
        }
        replies.answer(request.id(), outcome, Outcome.NO_LINK);
    }

    private void describeLink(int link) {
        if (link < tables.links().size()) {
            replies.linkState(request.id(), engine, link, tables.tableOf(link).classIds());
        } else {
            replies.fault(request.id(), FaultCode.UNKNOWN_LINK, "no link has the id " + link);
        }
    }

    private void listNames(GetNamesDecoder wanted) {
        List<String> names = switch (wanted.kind()) {
            case LINK -> directory.links();
            case CLASS -> directory.classes();
            default -> List.of();
        };
        replies.names(request.id(), names, wanted.first());
    }

    private int close(FaultCode code, String message) {
        replies.fault(request.id(), code, message);
        return CLOSE;
    }
}

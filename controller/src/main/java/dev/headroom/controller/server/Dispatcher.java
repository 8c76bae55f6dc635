package dev.headroom.controller.server;

import dev.headroom.controller.engine.Owners;
import dev.headroom.controller.ledger.Ledger;
import dev.headroom.controller.metrics.Counters;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.AdmitDecoder;
import dev.headroom.protocol.sbe.AskDecoder;
import dev.headroom.protocol.sbe.BeginResyncDecoder;
import dev.headroom.protocol.sbe.ConfirmDecoder;
import dev.headroom.protocol.sbe.DeclareDecoder;
import dev.headroom.protocol.sbe.EndResyncDecoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.MessageHeaderDecoder;
import dev.headroom.protocol.sbe.ModifyDecoder;
import dev.headroom.protocol.sbe.ReleaseDecoder;
import dev.headroom.protocol.wire.Frames;
import java.nio.ByteOrder;
import org.agrona.concurrent.UnsafeBuffer;

/** Turns each request into a command to the ledger, and a reply. */
final class Dispatcher {
    /** How many frames one {@link #lookAhead} covers. */
    static final int MOST_HINTS = 64;

    private static final int CALL_ID_OFFSET = Frames.BODY_OFFSET + AdmitDecoder.callIdEncodingOffset();

    private final Ledger ledger;
    private final Replies replies;
    private final Counters counters;
    private final Membership membership;
    private final Administration administration;
    private final Request request = new Request();
    private final CallPath path = new CallPath();
    private final AdmitDecoder admit = new AdmitDecoder();
    private final AskDecoder ask = new AskDecoder();
    private final ModifyDecoder modify = new ModifyDecoder();
    private final DeclareDecoder declare = new DeclareDecoder();
    private final ConfirmDecoder confirm = new ConfirmDecoder();
    private final ReleaseDecoder release = new ReleaseDecoder();

    Dispatcher(
            Ledger ledger, Replies replies, Counters counters, Membership membership, Administration administration) {
        this.counters = counters;
        this.ledger = ledger;
        this.replies = replies;
        this.membership = membership;
        this.administration = administration;
    }

    /** Tells the engine of the calls in these frames. It needs no check of their kind, since a wrong hint does no harm. */
    void lookAhead(Peer peer, UnsafeBuffer frames, int from, int end) {
        int at = from;
        for (int hints = 0; hints < MOST_HINTS && at + CALL_ID_OFFSET + Long.BYTES <= end; hints++) {
            ledger.engine().prefetch(peer.owner, frames.getLong(at + CALL_ID_OFFSET, ByteOrder.LITTLE_ENDIAN));
            at += Frames.length(frames, at) & (Frames.MAX_BYTES - 1);
        }
    }

    void dispatch(Peer peer, byte[] bytes, int offset, int length) {
        counters.received();
        request.wrap(bytes, offset, length, peer.version);
        try {
            if (request.schemaId() != MessageHeaderDecoder.SCHEMA_ID) {
                replies.fatal(
                        peer,
                        request.id(),
                        FaultCode.MALFORMED,
                        "the schema id must be " + MessageHeaderDecoder.SCHEMA_ID);
            } else if (peer.owner == Owners.UNKNOWN) {
                membership.hello(peer, request);
            } else {
                serve(peer);
            }
        } catch (Request.Malformed e) {
            replies.fatal(
                    peer,
                    request.id(),
                    FaultCode.MALFORMED,
                    "the frame is shorter than message " + request.templateId() + " needs");
        }
    }

    private void serve(Peer peer) throws Request.Malformed {
        int owner = peer.owner;
        switch (request.templateId()) {
            case AdmitDecoder.TEMPLATE_ID -> {
                request.decode(admit);
                answer(
                        Counters.Kind.ADMIT,
                        request.readPath(path)
                                ? ledger.admit(owner, admit.callId(), path, admit.holdMillis())
                                : Outcome.BAD_PATH);
            }
            case ReleaseDecoder.TEMPLATE_ID ->
                answer(
                        Counters.Kind.RELEASE,
                        ledger.release(owner, request.decode(release).callId(), false));
            case AskDecoder.TEMPLATE_ID -> {
                request.decode(ask);
                answer(Counters.Kind.ASK, request.readPath(path) ? ledger.ask(path) : Outcome.BAD_PATH);
            }
            case ModifyDecoder.TEMPLATE_ID -> {
                request.decode(modify);
                answer(
                        Counters.Kind.MODIFY,
                        request.readPath(path) ? ledger.modify(owner, modify.callId(), path) : Outcome.BAD_PATH);
            }
            case ConfirmDecoder.TEMPLATE_ID ->
                answer(
                        Counters.Kind.CONFIRM,
                        ledger.confirm(owner, request.decode(confirm).callId()));
            case DeclareDecoder.TEMPLATE_ID -> declare(peer);
            case BeginResyncDecoder.TEMPLATE_ID -> membership.beginResync(peer, request);
            case EndResyncDecoder.TEMPLATE_ID -> membership.endResync(peer, request);
            default -> administration.serve(peer, request);
        }
    }

    private void declare(Peer peer) throws Request.Malformed {
        request.decode(declare);
        if (membership.isResyncing(peer, request)) {
            if (!request.readPath(path)) {
                // An empty path is refused too, and in the same way keeps what the call has.
                path.clear();
            }
            answer(Counters.Kind.DECLARE, ledger.declare(peer.owner, declare.callId(), path));
        }
    }

    private void answer(Counters.Kind kind, Outcome outcome) {
        boolean byLink = outcome.isRefusal() && outcome != Outcome.DISK_FULL && outcome != Outcome.BAD_PATH;
        int link = byLink ? ledger.engine().refusingLink() : Outcome.NO_LINK;
        replies.answer(request.id(), outcome, link);
        counters.decided(kind, outcome, link);
    }
}

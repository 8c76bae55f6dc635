package dev.headroom.controller.service;

import dev.headroom.controller.engine.CallFilter;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.AdmitDecoder;
import dev.headroom.protocol.sbe.AskDecoder;
import dev.headroom.protocol.sbe.ConfirmDecoder;
import dev.headroom.protocol.sbe.DeclareDecoder;
import dev.headroom.protocol.sbe.EndResyncDecoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.ModifyDecoder;
import dev.headroom.protocol.sbe.ReleaseDecoder;
import dev.headroom.protocol.sbe.RenewAllDecoder;
import dev.headroom.protocol.sbe.RenewDecoder;

/** The requests of an owner about its own calls. They allocate nothing, unless they have a text. */
final class CallRequests {
    private final State state;
    private final Calls calls;
    private final Replies replies;
    private final RequestedCall call;
    private final CallPath path = new CallPath();
    private final CallFilter undeclared = new CallFilter();
    private final AdmitDecoder admit = new AdmitDecoder();
    private final AskDecoder ask = new AskDecoder();
    private final ModifyDecoder modify = new ModifyDecoder();
    private final DeclareDecoder declare = new DeclareDecoder();
    private final ConfirmDecoder confirm = new ConfirmDecoder();
    private final RenewDecoder renew = new RenewDecoder();
    private final ReleaseDecoder release = new ReleaseDecoder();
    private final EndResyncDecoder endResync = new EndResyncDecoder();

    CallRequests(State state, Calls calls, Replies replies) {
        this.state = state;
        this.calls = calls;
        this.replies = replies;
        call = new RequestedCall(state.engine, replies);
    }

    /** False for a request of another kind. */
    boolean serve(Session session, Request request) throws Request.Malformed {
        int owner = session.owner;
        switch (request.templateId()) {
            case AdmitDecoder.TEMPLATE_ID -> {
                boolean hasPath = request.decode(admit, path);
                if (call.read(session, request, CallCommand.ADMIT, owner, admit.callId())) {
                    answer(
                            session,
                            request,
                            CallCommand.ADMIT,
                            hasPath ? calls.admit(owner, call, path, admit.holdMillis()) : Outcome.BAD_PATH);
                }
            }
            case ReleaseDecoder.TEMPLATE_ID ->
                serveWithoutPath(
                        session,
                        request,
                        CallCommand.RELEASE,
                        request.decode(release).callId());
            case AskDecoder.TEMPLATE_ID ->
                answer(
                        session,
                        request,
                        CallCommand.ASK,
                        request.decode(ask, path) ? calls.ask(owner, path) : Outcome.BAD_PATH);
            case ModifyDecoder.TEMPLATE_ID -> modify(session, request);
            case ConfirmDecoder.TEMPLATE_ID ->
                serveWithoutPath(
                        session,
                        request,
                        CallCommand.CONFIRM,
                        request.decode(confirm).callId());
            case RenewDecoder.TEMPLATE_ID ->
                serveWithoutPath(
                        session,
                        request,
                        CallCommand.RENEW,
                        request.decode(renew).callId());
            case RenewAllDecoder.TEMPLATE_ID -> {
                state.engine.renewAll(owner);
                answer(session, request, CallCommand.RENEW, Outcome.RENEWED);
            }
            case DeclareDecoder.TEMPLATE_ID -> declare(session, request);
            case EndResyncDecoder.TEMPLATE_ID -> endResync(session, request);
            default -> {
                return false;
            }
        }
        return true;
    }

    private void serveWithoutPath(Session session, Request request, CallCommand command, long callId)
            throws Request.Malformed {
        if (call.read(session, request, command, session.owner, callId)) {
            Outcome outcome = command == CallCommand.RELEASE
                    ? calls.release(session.owner, call)
                    : command == CallCommand.CONFIRM
                            ? calls.confirm(session.owner, call.number)
                            : calls.renew(session.owner, call.number);
            answer(session, request, command, outcome);
        }
    }

    private void modify(Session session, Request request) throws Request.Malformed {
        boolean hasPath = request.decode(modify, path);
        if (call.read(session, request, CallCommand.MODIFY, session.owner, modify.callId())) {
            answer(
                    session,
                    request,
                    CallCommand.MODIFY,
                    hasPath ? calls.modify(session.owner, call, path) : Outcome.BAD_PATH);
        }
    }

    private void declare(Session session, Request request) throws Request.Malformed {
        if (!request.decode(declare, path)) {
            // An empty path is refused too, and in the same way keeps what the call has.
            path.clear();
        }
        if (isResyncing(session, request)
                && call.read(session, request, CallCommand.DECLARE, session.owner, declare.callId())) {
            answer(session, request, CallCommand.DECLARE, calls.declare(session.owner, call, path));
        }
    }

    private void endResync(Session session, Request request) throws Request.Malformed {
        int cursor = Request.cursor(request.decode(endResync).cursor());
        if (isResyncing(session, request)) {
            int before = state.engine.liveCalls();
            int next = calls.releaseUndeclared(undeclared.undeclared(session.owner), cursor);
            replies.released(session, request.id(), next, before - state.engine.liveCalls());
        }
    }

    /** Else the request gets a fault. */
    private boolean isResyncing(Session session, Request request) {
        if (!session.resyncing) {
            replies.fault(session, request.id(), FaultCode.NO_RESYNC, "send BeginResync on this connection first");
        }
        return session.resyncing;
    }

    private void answer(Session session, Request request, CallCommand command, Outcome outcome) {
        if (outcome == Outcome.ADMITTED
                || outcome == Outcome.FITS
                || (outcome == Outcome.MODIFIED && command == CallCommand.MODIFY)) {
            replies.taken(session, request.id(), command, outcome);
        } else {
            replies.answer(session, request.id(), command, outcome, calls.refusingLink(outcome));
        }
    }
}

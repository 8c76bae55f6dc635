package dev.headroom.controller.service;

import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.controller.change.Owner;
import dev.headroom.controller.engine.CallFilter;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.DrainDecoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.GetCallsDecoder;
import dev.headroom.protocol.sbe.GetClusterDecoder;
import dev.headroom.protocol.sbe.GetLinkDecoder;
import dev.headroom.protocol.sbe.GetNamesDecoder;
import dev.headroom.protocol.sbe.GetStatusDecoder;
import dev.headroom.protocol.sbe.NameKind;
import dev.headroom.protocol.sbe.ReleaseCallsDecoder;
import dev.headroom.protocol.sbe.ReleaseOtherDecoder;
import dev.headroom.protocol.sbe.ReloadDecoder;
import dev.headroom.protocol.sbe.ReportLoadDecoder;
import dev.headroom.protocol.sbe.SetCapacityDecoder;
import dev.headroom.protocol.wire.Frames;
import java.util.List;

/** The requests that look at the controller, and those of operators. */
final class ManagementRequests {
    /** In place of an owner's number: the request has had a fault. */
    private static final int REFUSED = -1;

    /** No call has this owner. */
    private static final int NOBODY = Limits.MAX_OWNERS;

    private final State state;
    private final Calls calls;
    private final LinkReports linkReports;
    private final Reloader reloader;
    private final LinkRequests linkRequests;
    private final Replies replies;
    private final RequestedCall call;
    private final CallFilter filter = new CallFilter();
    private final GetLinkDecoder getLink = new GetLinkDecoder();
    private final GetCallsDecoder getCalls = new GetCallsDecoder();

    ManagementRequests(
            State state,
            Calls calls,
            LinkReports linkReports,
            Reloader reloader,
            ChangeWriter changes,
            Replies replies) {
        this.state = state;
        this.calls = calls;
        this.linkReports = linkReports;
        this.reloader = reloader;
        linkRequests = new LinkRequests(state, linkReports, changes, replies);
        this.replies = replies;
        call = new RequestedCall(state.engine, replies);
    }

    void serve(Session session, Request request) throws Request.Malformed {
        switch (request.templateId()) {
            case GetStatusDecoder.TEMPLATE_ID -> replies.status(session, request.id());
            case GetClusterDecoder.TEMPLATE_ID -> replies.cluster(session, request.id());
            case GetLinkDecoder.TEMPLATE_ID ->
                describe(session, request, request.decode(getLink).link());
            case GetNamesDecoder.TEMPLATE_ID -> listNames(session, request, request.decode(new GetNamesDecoder()));
            case GetCallsDecoder.TEMPLATE_ID -> listCalls(session, request, request.decode(getCalls));
            case ReleaseCallsDecoder.TEMPLATE_ID,
                    ReleaseOtherDecoder.TEMPLATE_ID,
                    DrainDecoder.TEMPLATE_ID,
                    SetCapacityDecoder.TEMPLATE_ID,
                    ReportLoadDecoder.TEMPLATE_ID,
                    ReloadDecoder.TEMPLATE_ID -> {
                if (isOperator(session, request)) {
                    operate(session, request);
                }
            }
            default -> refuse(session, request);
        }
    }

    void refuse(Session session, Request request) {
        replies.fault(
                session,
                request.id(),
                FaultCode.UNKNOWN_MESSAGE,
                "message " + request.templateId() + " is not a request that may follow Hello in version "
                        + session.version);
    }

    private void operate(Session session, Request request) throws Request.Malformed {
        switch (request.templateId()) {
            case ReleaseCallsDecoder.TEMPLATE_ID ->
                releaseAll(session, request, request.decode(new ReleaseCallsDecoder()));
            case ReleaseOtherDecoder.TEMPLATE_ID ->
                release(session, request, request.decode(new ReleaseOtherDecoder()));
            case DrainDecoder.TEMPLATE_ID, SetCapacityDecoder.TEMPLATE_ID, ReportLoadDecoder.TEMPLATE_ID ->
                linkRequests.serve(session, request);
            default -> {
                ReloadDecoder wanted = request.decode(new ReloadDecoder());
                request.requireText();
                reloader.begin(wanted.file(), session, request.id());
            }
        }
    }

    private void describe(Session session, Request request, int link) {
        if (link < state.engine.directory().links().size()) {
            linkReports.begin(session, request.id(), link);
        } else {
            replies.fault(session, request.id(), FaultCode.UNKNOWN_LINK, "no link has the id " + link);
        }
    }

    private void listNames(Session session, Request request, GetNamesDecoder wanted) {
        Directory directory = state.engine.directory();
        if (wanted.kind() != NameKind.OWNER) {
            List<String> names = wanted.kind() == NameKind.LINK
                    ? directory.links()
                    : wanted.kind() == NameKind.CLASS ? directory.classes() : List.of();
            replies.names(session, request.id(), names, wanted.first());
        } else if (isOperator(session, request)) {
            session.ownersSeen = wanted.first() == 0 ? state.owners.nextSerial() : session.ownersSeen;
            replies.ownerNames(session, request.id(), wanted.first());
        }
    }

    private void listCalls(Session session, Request request, GetCallsDecoder wanted) {
        boolean own = wanted.owner() == Frames.OWN || wanted.owner() == Owners.idOf(state.owners.get(session.owner));
        int owner = own && !session.operator
                ? session.owner
                : isOperator(session, request) ? numberOf(session, request, wanted.owner()) : REFUSED;
        if (owner != REFUSED) {
            replies.callPage(session, request.id(), filter.of(owner, wanted.link()), Request.cursor(wanted.cursor()));
        }
    }

    private void releaseAll(Session session, Request request, ReleaseCallsDecoder wanted) {
        int owner = numberOf(session, request, wanted.owner());
        if (owner != REFUSED) {
            int before = state.engine.liveCalls();
            int next = calls.releaseByOperator(filter.of(owner, wanted.link()), Request.cursor(wanted.cursor()));
            replies.released(session, request.id(), next, before - state.engine.liveCalls());
        }
    }

    private void release(Session session, Request request, ReleaseOtherDecoder wanted) throws Request.Malformed {
        int owner = numberOf(session, request, wanted.owner());
        if (owner >= NOBODY) {
            replies.answer(session, request.id(), CallCommand.RELEASE, Outcome.UNKNOWN_CALL, Outcome.NO_LINK);
        } else if (owner != REFUSED && call.read(session, request, CallCommand.RELEASE, owner, wanted.callId())) {
            replies.answer(
                    session,
                    request.id(),
                    CallCommand.RELEASE,
                    calls.releaseByOperator(owner, call.number),
                    Outcome.NO_LINK);
        }
    }

    /** Once the ids have come round, one is taken only from a session that has fetched its new name. */
    private int numberOf(Session session, Request request, int id) {
        if (id >= state.owners.idsUsed()) {
            return id == Frames.OWN ? session.owner : id == Frames.ANY ? CallFilter.ANY : NOBODY;
        }
        Owner owner = state.owners.withId(id);
        if (owner == null || owner.serial() >= Math.max(Frames.OWNER_IDS, session.ownersSeen)) {
            replies.fault(
                    session,
                    request.id(),
                    FaultCode.BAD_OWNER,
                    "the owner id " + id + " is stale; fetch the owners' names again");
            return REFUSED;
        }
        return owner.number();
    }

    /** Else the request gets a fault. */
    private boolean isOperator(Session session, Request request) {
        if (!session.operator) {
            replies.fault(
                    session,
                    request.id(),
                    FaultCode.NOT_OPERATOR,
                    "that needs the operator role; connect as an owner that serve --operators names");
        }
        return session.operator;
    }
}

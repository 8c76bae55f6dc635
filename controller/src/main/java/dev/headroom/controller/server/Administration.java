package dev.headroom.controller.server;

import dev.headroom.controller.engine.CallFilter;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.Links;
import dev.headroom.controller.ledger.Ledger;
import dev.headroom.controller.ledger.TableSet;
import dev.headroom.controller.metrics.Counters;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.sbe.DrainDecoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.GetCallsDecoder;
import dev.headroom.protocol.sbe.GetLinkDecoder;
import dev.headroom.protocol.sbe.GetNamesDecoder;
import dev.headroom.protocol.sbe.GetStatusDecoder;
import dev.headroom.protocol.sbe.NameKind;
import dev.headroom.protocol.sbe.ReleaseCallsDecoder;
import dev.headroom.protocol.sbe.ReleaseOtherDecoder;
import dev.headroom.protocol.sbe.ReloadDecoder;
import dev.headroom.protocol.wire.Frames;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** The requests that look at the controller, and those of operators. */
final class Administration {
    private final Ledger ledger;
    private final Engine engine;
    private final Replies replies;
    private final Counters counters;
    private final Executor decisionThread;
    private final CallFilter filter = new CallFilter();
    private final GetLinkDecoder getLink = new GetLinkDecoder();
    private final GetCallsDecoder getCalls = new GetCallsDecoder();
    private boolean reloading;

    Administration(Ledger ledger, Replies replies, Counters counters, Executor decisionThread) {
        this.counters = counters;
        this.ledger = ledger;
        this.engine = ledger.engine();
        this.replies = replies;
        this.decisionThread = decisionThread;
    }

    void serve(Peer peer, Request request) throws Request.Malformed {
        switch (request.templateId()) {
            case GetStatusDecoder.TEMPLATE_ID -> replies.status(request.id(), ledger, counters.requests());
            case GetLinkDecoder.TEMPLATE_ID ->
                describe(request, request.decode(getLink).link());
            case GetNamesDecoder.TEMPLATE_ID -> listNames(peer, request, request.decode(new GetNamesDecoder()));
            case GetCallsDecoder.TEMPLATE_ID -> listCalls(peer, request, request.decode(getCalls));
            case ReleaseCallsDecoder.TEMPLATE_ID,
                    ReleaseOtherDecoder.TEMPLATE_ID,
                    DrainDecoder.TEMPLATE_ID,
                    ReloadDecoder.TEMPLATE_ID -> {
                if (isOperator(peer, request)) {
                    operate(peer, request);
                }
            }
            default ->
                replies.fault(
                        request.id(),
                        FaultCode.UNKNOWN_MESSAGE,
                        "message " + request.templateId() + " is not a request that may follow Hello");
        }
    }

    private void operate(Peer peer, Request request) throws Request.Malformed {
        switch (request.templateId()) {
            case ReleaseCallsDecoder.TEMPLATE_ID -> {
                ReleaseCallsDecoder wanted = request.decode(new ReleaseCallsDecoder());
                int before = engine.liveCalls();
                int next = ledger.releaseCalls(
                        filter.of(ownerOf(peer, wanted.owner()), wanted.link()), Request.cursor(wanted.cursor()));
                replies.released(request.id(), next, before - engine.liveCalls());
            }
            case ReleaseOtherDecoder.TEMPLATE_ID -> {
                ReleaseOtherDecoder wanted = request.decode(new ReleaseOtherDecoder());
                int owner = ownerOf(peer, wanted.owner());
                Outcome outcome =
                        owner < Limits.MAX_OWNERS ? ledger.release(owner, wanted.callId(), true) : Outcome.UNKNOWN_CALL;
                replies.answer(request.id(), outcome, Outcome.NO_LINK);
                counters.decided(Counters.Kind.RELEASE, outcome, Outcome.NO_LINK);
            }
            case DrainDecoder.TEMPLATE_ID -> drain(request, request.decode(new DrainDecoder()));
            default -> {
                ReloadDecoder wanted = request.decode(new ReloadDecoder());
                request.requireText();
                reload(peer, request.id(), wanted.file());
            }
        }
    }

    private void describe(Request request, int link) {
        if (link < engine.directory().links().size()) {
            replies.linkState(request.id(), engine.link(link), engine.isDraining(link));
        } else {
            replies.fault(request.id(), FaultCode.UNKNOWN_LINK, "no link has the id " + link);
        }
    }

    private void drain(Request request, DrainDecoder wanted) {
        if (engine.link(wanted.link()) == null) {
            replies.fault(request.id(), FaultCode.UNKNOWN_LINK, "that link is not in the tables in force");
        } else if (ledger.drain(wanted.link(), wanted.draining() != 0)) {
            describe(request, wanted.link());
        } else {
            replies.fault(request.id(), FaultCode.NO_RESOURCE, "the journal has no room; free some disk space");
        }
    }

    private void listNames(Peer peer, Request request, GetNamesDecoder wanted) {
        if (wanted.kind() != NameKind.OWNER || isOperator(peer, request)) {
            List<String> names = switch (wanted.kind()) {
                case LINK -> engine.directory().links();
                case CLASS -> engine.directory().classes();
                case OWNER -> ledger.owners().names();
                default -> List.of();
            };
            replies.names(request.id(), names, wanted.first());
        }
    }

    private void listCalls(Peer peer, Request request, GetCallsDecoder wanted) {
        int owner = ownerOf(peer, wanted.owner());
        if (owner == peer.owner || isOperator(peer, request)) {
            replies.callPage(request.id(), ledger, filter.of(owner, wanted.link()), Request.cursor(wanted.cursor()));
        }
    }

    /** The file is read and prepared on another thread, and the calls then move over between other requests. */
    private void reload(Peer peer, long requestId, String file) {
        if (reloading) {
            replies.fault(requestId, FaultCode.RELOAD_REFUSED, "another reload is under way; try again");
            return;
        }
        reloading = true;
        peer.waiting = true;
        Consumer<Optional<String>> onEnd = refusal -> {
            reloading = false;
            peer.resume(later -> refusal.ifPresentOrElse(
                    why -> later.fault(requestId, FaultCode.RELOAD_REFUSED, why),
                    () -> later.status(requestId, ledger, counters.requests())));
        };
        Directory known = engine.directory();
        Thread loader = new Thread(() -> decisionThread.execute(load(file, known, onEnd)), "headroom-reload");
        loader.setDaemon(true);
        loader.start();
    }

    /** Returns what the decision thread must do next. */
    private Runnable load(String file, Directory known, Consumer<Optional<String>> onEnd) {
        try {
            TableSet tables = TableSet.read(Path.of(file));
            Links links = new Links(tables.tables(), known);
            return () -> ledger.beginReload(tables, links, onEnd);
        } catch (RuntimeException | OutOfMemoryError e) {
            String why = e instanceof BadInputException
                    ? e.getMessage()
                    : "cannot load " + UserText.quote(file) + ": " + UserText.plain(e.toString());
            return () -> onEnd.accept(Optional.ofNullable(why));
        }
    }

    private static int ownerOf(Peer peer, int owner) {
        return owner == Frames.OWN ? peer.owner : owner;
    }

    /** Else the request gets a fault. */
    private boolean isOperator(Peer peer, Request request) {
        if (!peer.operator) {
            replies.fault(
                    request.id(),
                    FaultCode.NOT_OPERATOR,
                    "that needs the operator role; connect as an owner that serve --operators names");
        }
        return peer.operator;
    }
}

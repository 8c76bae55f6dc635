package dev.headroom.controller.server;

import dev.headroom.controller.engine.Owners;
import dev.headroom.controller.ledger.Ledger;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.sbe.EndResyncDecoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.HelloDecoder;
import dev.headroom.protocol.wire.Frames;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Who is connected as whom: the handshake, resyncs, and fencing. */
final class Membership {
    private final Ledger ledger;
    private final Replies replies;
    private final Set<String> operators;
    private final Collection<? extends Peer> peers;

    Membership(Ledger ledger, Replies replies, Set<String> operators, Collection<? extends Peer> peers) {
        this.ledger = ledger;
        this.replies = replies;
        this.operators = operators;
        this.peers = peers;
    }

    void hello(Peer peer, Request request) throws Request.Malformed {
        if (request.templateId() != HelloDecoder.TEMPLATE_ID) {
            replies.fatal(peer, request.id(), FaultCode.HANDSHAKE_NEEDED, "send Hello first");
            return;
        }
        HelloDecoder hello = request.decode(new HelloDecoder());
        request.requireText();
        String claimed = hello.owner();
        String name = Objects.requireNonNullElse(peer.certifiedName(), claimed);
        peer.version = Math.max(Frames.FIRST_VERSION, Math.min(Frames.VERSION, hello.version()));
        replies.to(peer);
        if (hello.version() < Frames.FIRST_VERSION) {
            replies.fatal(
                    peer,
                    request.id(),
                    FaultCode.BAD_VERSION,
                    "there is no version 0; this controller speaks " + Frames.FIRST_VERSION + " to " + Frames.VERSION);
        } else if (!Limits.isName(name)) {
            replies.fatal(
                    peer,
                    request.id(),
                    FaultCode.BAD_OWNER,
                    UserText.quote(name) + " cannot name an owner; " + Limits.NAME_RULE);
        } else if (!claimed.isEmpty() && !claimed.equals(name)) {
            replies.fatal(
                    peer,
                    request.id(),
                    FaultCode.BAD_OWNER,
                    "the certificate is that of " + UserText.quote(name) + ", not " + UserText.quote(claimed));
        } else {
            welcome(peer, request.id(), name, hello);
        }
    }

    void beginResync(Peer peer, Request request) {
        if (!ledger.beginResync(peer.owner, peer.sessionId)) {
            replies.fault(request.id(), FaultCode.NO_RESOURCE, "the journal has no room; free some disk space");
            return;
        }
        peer.resyncing = true;
        // A fenced client acts on this, so it must be true after a crash too.
        ledger.commit();
        others(peer).forEach(other -> other.dismiss(FaultCode.FENCED, "another connection has resynced this owner"));
        replies.welcome(request.id(), ledger.owners().epoch(peer.owner));
    }

    void endResync(Peer peer, Request request) throws Request.Malformed {
        int cursor = Request.cursor(request.decode(new EndResyncDecoder()).cursor());
        if (isResyncing(peer, request)) {
            int before = ledger.engine().liveCalls();
            int next = ledger.endResync(peer.owner, cursor);
            replies.released(request.id(), next, before - ledger.engine().liveCalls());
        }
    }

    /** Else the request gets a fault. */
    boolean isResyncing(Peer peer, Request request) {
        if (!peer.resyncing) {
            replies.fault(request.id(), FaultCode.NO_RESYNC, "send BeginResync on this connection first");
        }
        return peer.resyncing;
    }

    private void welcome(Peer peer, long requestId, String name, HelloDecoder hello) {
        int owner = ledger.owner(name, number -> peers.stream().anyMatch(other -> other.owner == number));
        if (owner == Owners.UNKNOWN) {
            replies.fatal(
                    peer, requestId, FaultCode.NO_RESOURCE, "there is no room for another owner; use a known one");
        } else if (ledger.owners().isFenced(owner, hello.epoch(), hello.session())) {
            replies.fatal(peer, requestId, FaultCode.FENCED, "another connection has resynced " + UserText.quote(name));
        } else {
            peer.owner = owner;
            peer.sessionId = hello.session();
            peer.operator = operators.contains(name);
            // With no fault: if this Hello is the late one, the live client loses only its connection.
            others(peer).stream()
                    .filter(other -> peer.sessionId != 0 && other.sessionId == peer.sessionId)
                    .forEach(Peer::close);
            replies.welcome(requestId, ledger.owners().epoch(owner));
        }
    }

    /** The owner's other connections. */
    @SuppressWarnings("ReferenceEquality")
    private List<? extends Peer> others(Peer peer) {
        return peers.stream()
                .filter(other -> other != peer && other.owner == peer.owner)
                .toList();
    }
}

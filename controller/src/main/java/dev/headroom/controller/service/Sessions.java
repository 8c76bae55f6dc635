package dev.headroom.controller.service;

import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.controller.change.Owner;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.HelloDecoder;
import dev.headroom.protocol.wire.Frames;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.agrona.collections.Int2ObjectHashMap;
import org.agrona.collections.Long2ObjectHashMap;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/** Who is connected as whom: the handshake, and the fence that a resync puts up. */
final class Sessions {
    private final State state;

    private final ChangeWriter changes;
    private final Replies replies;
    private final ServiceListener listener;
    private final Long2ObjectHashMap<Session> open = new Long2ObjectHashMap<>();

    /** By owner's number, in the order of their ids. */
    private final Int2ObjectHashMap<NavigableMap<Long, Session>> ofOwner = new Int2ObjectHashMap<>();

    /** The ids of those that get notices pushed, rising. */
    private final LongArrayList subscribers = new LongArrayList();

    private @Nullable Session latest;

    Sessions(State state, ChangeWriter changes, Replies replies, ServiceListener listener) {
        this.state = state;

        this.changes = changes;
        this.replies = replies;
        this.listener = listener;
    }

    /** Null for one that is closed. */
    @Nullable
    Session find(long id) {
        if (latest == null || latest.id != id) {
            latest = open.get(id);
        }
        return latest;
    }

    /** In the order of their ids. */
    List<Session> all() {
        return open.values().stream()
                .sorted(Comparator.comparingLong(session -> session.id))
                .toList();
    }

    LongArrayList subscribers() {
        return subscribers;
    }

    /** The subscriber with the next id, going round; null if there is none. */
    @Nullable
    Session subscriberAfter(long id) {
        return subscribers.isEmpty() ? null : open.get(subscribers.getLong(subscribersUpTo(id) % subscribers.size()));
    }

    void subscribe(Session session, long toldUpTo) {
        session.toldUpTo = toldUpTo;
        if (!subscribers.containsLong(session.id)) {
            subscribers.addLong(subscribersUpTo(session.id), session.id);
        }
    }

    void add(Session session) {
        open.put(session.id, session);
        if (session.toldUpTo != Session.NOT_SUBSCRIBED) {
            subscribe(session, session.toldUpTo);
        }
        if (session.owner != Session.NO_OWNER) {
            ofOwner.computeIfAbsent(session.owner, owner -> new TreeMap<>()).put(session.id, session);
        }
    }

    void remove(Session session) {
        open.remove(session.id);
        subscribers.removeLong(session.id);
        latest = null;
        Map<Long, Session> siblings = ofOwner.get(session.owner);
        if (siblings != null && siblings.remove(session.id) != null && siblings.isEmpty()) {
            ofOwner.remove(session.owner);
        }
    }

    /** Sends a fault, and closes the session. */
    void dismiss(Session session, long requestId, FaultCode code, String message) {
        replies.fault(session, requestId, code, message);
        dismiss(session, message);
    }

    void hello(Session session, Request request) throws Request.Malformed {
        if (request.templateId() != HelloDecoder.TEMPLATE_ID) {
            dismiss(session, request.id(), FaultCode.HANDSHAKE_NEEDED, "send Hello first");
            return;
        }
        HelloDecoder hello = request.decode(new HelloDecoder());
        request.requireText();
        String claimed = hello.owner();
        String name = Objects.requireNonNullElse(session.certifiedName, claimed);
        session.version = Math.max(Frames.FIRST_VERSION, Math.min(Frames.VERSION, hello.version()));
        if (hello.version() < Frames.FIRST_VERSION) {
            dismiss(
                    session,
                    request.id(),
                    FaultCode.BAD_VERSION,
                    "there is no version 0; this controller speaks " + Frames.FIRST_VERSION + " to " + Frames.VERSION);
        } else if (!Limits.isName(name)) {
            dismiss(
                    session,
                    request.id(),
                    FaultCode.BAD_OWNER,
                    UserText.quote(name) + " cannot name an owner; " + Limits.NAME_RULE);
        } else if (!claimed.isEmpty() && !claimed.equals(name)) {
            dismiss(
                    session,
                    request.id(),
                    FaultCode.BAD_OWNER,
                    "the certificate is that of " + UserText.quote(name) + ", not " + UserText.quote(claimed));
        } else {
            welcome(session, request.id(), name, hello);
        }
    }

    void noteLoss() {
        state.owners.noteLoss();
        state.owners.restate(changes);
        all().forEach(session -> dismiss(session, "changes may have been lost, so its owner must resync"));
    }

    void beginResync(Session session, long requestId) {
        if (!state.hasRoomForNote()) {
            replies.noRoom(session, requestId);
            return;
        }
        Owner owner = state.owners.get(session.owner).resyncingIn(session.clientSession);
        record(owner);
        if (state.notices.hasDropped(session.owner)) {
            state.notices.setDropped(session.owner, false);
            state.notices.restateCounts(session.owner, changes);
        }
        state.engine.beginResync(session.owner);
        session.resyncing = true;
        siblings(session).forEach(other -> dismiss(other, 0, FaultCode.FENCED, fenced(owner)));
        replies.welcome(session, requestId, owner.epoch(), false);
    }

    private void welcome(Session session, long requestId, String name, HelloDecoder hello) {
        Owner known = state.owners.named(name);
        Owner owner = known != null || !state.hasRoomForNote() ? known : state.owners.newcomer(name, this::isIdle);
        if (owner == null) {
            dismiss(session, requestId, FaultCode.NO_RESOURCE, "there is no room for another owner; use a known one");
            return;
        }
        if (known != null && known.fences(hello.epoch(), hello.session())) {
            dismiss(session, requestId, FaultCode.FENCED, fenced(owner));
            return;
        }
        // A client with an epoch that was never recorded here knows of changes that are lost.
        boolean knowsMore = hello.epoch() > (known == null ? 0 : known.epoch());
        if (state.hasRoomForNote() && (known == null || knowsMore)) {
            owner = knowsMore ? owner.afterLoss(hello.epoch()) : owner;
            if (known == null) {
                state.notices.reset(owner.number());
            }
            record(owner);
        }
        session.owner = owner.number();
        session.clientSession = hello.session();
        session.operator = state.operators.contains(name);
        add(session);
        // With no fault: if this Hello is the late one, the live client loses only its connection.
        siblings(session).stream()
                .filter(other -> session.clientSession != 0 && other.clientSession == session.clientSession)
                .forEach(other -> dismiss(other, "its client has connected again"));
        replies.welcome(session, requestId, owner.epoch(), state.mustResync(owner.number()) || knowsMore);
    }

    private void dismiss(Session session, String reason) {
        remove(session);
        listener.onDismissed(session.id, reason);
    }

    private int subscribersUpTo(long id) {
        int low = 0;
        for (int high = subscribers.size(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (subscribers.getLong(middle) <= id) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private void record(Owner owner) {
        state.owners.put(owner);
        changes.owner(owner);
    }

    private boolean isIdle(int owner) {
        return state.engine.liveCalls(owner) == 0 && !ofOwner.containsKey(owner);
    }

    /** The owner's other sessions. */
    private List<Session> siblings(Session session) {
        return Objects.requireNonNull(ofOwner.get(session.owner)).values().stream()
                .filter(other -> other.id != session.id)
                .toList();
    }

    private static String fenced(Owner owner) {
        return "another connection has resynced " + UserText.quote(owner.name());
    }
}

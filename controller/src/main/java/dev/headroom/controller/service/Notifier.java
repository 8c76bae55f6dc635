package dev.headroom.controller.service;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.controller.change.Notice;
import dev.headroom.controller.engine.Call;
import dev.headroom.controller.engine.EngineListener;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.sbe.AckNoticesDecoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.GetNoticesDecoder;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/** Records the calls that end without their owners' asking, and tells the owners. It allocates only for texts. */
final class Notifier implements EngineListener {
    /** How many subscribers one step looks at, unless it pushes a page first. */
    private static final int LOOKS_PER_STEP = 256;

    private final State state;
    private final Notices notices;
    private final Sessions sessions;
    private final ChangeWriter changes;
    private final Replies replies;
    private final Notice notice = new Notice();
    private final GetNoticesDecoder getNotices = new GetNoticesDecoder();
    private final AckNoticesDecoder ackNotices = new AckNoticesDecoder();

    /** Subscribers are looked at in turn, until so many in a row have had nothing coming. */
    private int looksLeft;

    /** The session that was looked at last. */
    private long looked;

    Notifier(State state, Sessions sessions, ChangeWriter changes, Replies replies) {
        this.state = state;
        this.notices = state.notices;
        this.sessions = sessions;
        this.changes = changes;
        this.replies = replies;
    }

    @Override
    public void onEnding(Call call, Reason reason, int link, boolean stays) {
        String text = call.text();
        int loser = notices.makeRoom(call.owner(), !text.isEmpty());
        if (loser != Notices.NONE) {
            notices.restateCounts(loser, changes);
        }
        notices.add(notice.set(
                        call.owner(),
                        notices.last(call.owner()) + 1,
                        call.id(),
                        reason,
                        link,
                        stays ? call.graceUntil() : 0)
                .callText(text));
        changes.notice(stays ? Change.Kind.DISPLACED : kindOf(reason), notice, call.displacedHops());
        state.endings[reason.code()] += stays ? 0 : 1;
        looksLeft = sessions.subscribers().size();
    }

    /** With no room for it, a restart brings back a rate that is at worst a report or a shedding behind. */
    @Override
    public void onSetting(int link) {
        if (state.hasRoomForNote()) {
            changes.rate(link, state.engine.rates().setting(link));
        }
    }

    /** False for a request of another kind. */
    boolean serve(Session session, Request request) throws Request.Malformed {
        if (request.templateId() == GetNoticesDecoder.TEMPLATE_ID) {
            long after = request.decode(getNotices).after();
            long reached = replies.notices(session, request.id(), after < 0 ? Long.MAX_VALUE : after, false);
            if (getNotices.subscribe() != 0) {
                sessions.subscribe(session, reached);
                looksLeft = sessions.subscribers().size();
            }
        } else if (request.templateId() == AckNoticesDecoder.TEMPLATE_ID) {
            acknowledge(session, request.id(), request.decode(ackNotices).upTo());
        } else {
            return false;
        }
        return true;
    }

    boolean hasWork() {
        return looksLeft > 0;
    }

    void step() {
        for (int looks = 0; looks < LOOKS_PER_STEP && looksLeft > 0; looks++) {
            Session session = sessions.subscriberAfter(looked);
            looksLeft--;
            looked = session == null ? looked : session.id;
            if (session != null && session.toldUpTo < notices.last(session.owner)) {
                session.toldUpTo = replies.notices(session, 0, session.toldUpTo, true);
                looksLeft = session.toldUpTo < notices.last(session.owner)
                        ? sessions.subscribers().size()
                        : looksLeft;
                return;
            }
        }
    }

    void write(DataOutput out) throws IOException {
        out.writeInt(looksLeft);
        out.writeLong(looked);
    }

    void read(DataInput in) throws IOException {
        looksLeft = in.readInt();
        looked = in.readLong();
    }

    private void acknowledge(Session session, long requestId, long upTo) {
        long last = notices.last(session.owner);
        if (upTo < 0 || upTo > last) {
            replies.fault(
                    session,
                    requestId,
                    FaultCode.BAD_VALUE,
                    "there is no notice " + Long.toUnsignedString(upTo) + " yet; acknowledge up to " + last
                            + " at most");
            return;
        }
        if (upTo > notices.forgotten(session.owner)) {
            if (!state.hasRoomForNote()) {
                replies.noRoom(session, requestId);
                return;
            }
            notices.forget(session.owner, upTo);
            notices.restateCounts(session.owner, changes);
        }
        replies.notices(session, requestId, last, false);
    }

    private static Change.Kind kindOf(Reason reason) {
        return switch (reason) {
            case PREEMPTED -> Change.Kind.PREEMPTED;
            case SHED -> Change.Kind.SHED;
            case EXPIRED -> Change.Kind.EXPIRED;
            case RELEASED_BY_OPERATOR -> Change.Kind.RELEASED_BY_OPERATOR;
        };
    }
}

package dev.headroom.controller.service;

import dev.headroom.controller.change.Notice;
import dev.headroom.controller.change.Owner;
import dev.headroom.controller.engine.Call;
import dev.headroom.controller.engine.CallFilter;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.LinkView;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.AnswerEncoder;
import dev.headroom.protocol.sbe.CallPageEncoder;
import dev.headroom.protocol.sbe.ClusterEncoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.FaultEncoder;
import dev.headroom.protocol.sbe.GroupSizeEncodingEncoder;
import dev.headroom.protocol.sbe.LinkStateEncoder;
import dev.headroom.protocol.sbe.MessageHeaderEncoder;
import dev.headroom.protocol.sbe.NamesEncoder;
import dev.headroom.protocol.sbe.NoticesEncoder;
import dev.headroom.protocol.sbe.ReleasedEncoder;
import dev.headroom.protocol.sbe.StatusEncoder;
import dev.headroom.protocol.sbe.WelcomeEncoder;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.PathCodec;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.agrona.collections.IntArrayList;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** Encodes each reply in its session's version, and hands it to the listener. */
final class Replies {
    static final String NO_ROOM = "the journal has no room; free some disk space";

    private static final int MAX_TEXT_CHARS = 1000;

    // A page of the longest names, or of the longest paths, still fits in a frame.
    private static final int NAMES_PER_PAGE = 56;
    private static final int CALLS_PER_PAGE = 28;
    private static final int CALLS_WITH_TEXT_PER_PAGE = 10;
    private static final int NOTICE_ENTRY = NoticesEncoder.EntriesEncoder.sbeBlockLength() + Short.BYTES;
    private static final int LONGEST_NOTICE_ENTRY = NOTICE_ENTRY + Limits.MAX_CALL_TEXT_BYTES;

    /** Most ids of owners may be out of use, and an entry with no name is short. */
    private static final int OWNERS_PER_PAGE = 1000;

    private static final int LONGEST_NAME_ENTRY = 2 * Short.BYTES + Limits.MAX_NAME_BYTES;

    /** Nearly every reply is an Answer, so its header is written once. */
    private static final class AnswerFrame {
        private final UnsafeBuffer frame = new UnsafeBuffer(new byte[Frames.BODY_OFFSET + AnswerEncoder.BLOCK_LENGTH]);
        private final AnswerEncoder fields = new AnswerEncoder();
        private final int length;

        AnswerFrame(int version) {
            MessageHeaderEncoder header = new MessageHeaderEncoder();
            int bytes = version == Frames.FIRST_VERSION
                    ? AnswerEncoder.preemptedEncodingOffset()
                    : AnswerEncoder.BLOCK_LENGTH;
            fields.wrapAndApplyHeader(frame, Frames.HEADER_OFFSET, header);
            header.blockLength(bytes).version(version);
            length = Frames.seal(frame, 0, bytes);
        }
    }

    private final State state;
    private final ServiceListener listener;
    private final UnsafeBuffer frame = new UnsafeBuffer(new byte[Frames.MAX_BYTES]);
    private final MessageHeaderEncoder header = new MessageHeaderEncoder();
    private final AnswerFrame firstAnswer = new AnswerFrame(Frames.FIRST_VERSION);
    private final AnswerFrame latestAnswer = new AnswerFrame(Frames.VERSION);
    private final StatusEncoder status = new StatusEncoder();
    private final ReleasedEncoder released = new ReleasedEncoder();
    private final LinkStateEncoder linkState = new LinkStateEncoder();
    private final CallPageEncoder callPage = new CallPageEncoder();
    private final PathCodec paths = new PathCodec();
    private final NoticesEncoder noticePage = new NoticesEncoder();
    private final Notice notice = new Notice();
    private final GroupSizeEncodingEncoder group = new GroupSizeEncodingEncoder();
    private final Consumer<Call> callWriter = this::writeCall;
    private CallPageEncoder.@Nullable CallsEncoder listedCalls;
    private int listingVersion;

    Replies(State state, ServiceListener listener) {
        this.state = state;
        this.listener = listener;
    }

    /** A fault that belongs to no session. */
    static byte[] loneFault(int version, long requestId, FaultCode code, String reason) {
        UnsafeBuffer own = new UnsafeBuffer(new byte[Frames.MAX_BYTES]);
        MessageHeaderEncoder ownHeader = new MessageHeaderEncoder();
        int length = Frames.seal(own, 0, encodeFault(own, ownHeader, requestId, code, reason));
        ownHeader.version(version);
        return Arrays.copyOf(own.byteArray(), length);
    }

    void answer(Session to, long requestId, CallCommand command, Outcome outcome, int link) {
        Outcome known = outcome == Outcome.OWNER_LIMIT && isFirstVersion(to) ? Outcome.CALL_LIMIT : outcome;
        sendAnswer(to, requestId, known, link, 0, 0);
        listener.onDecision(command, outcome, link);
    }

    /** The answer to a path that the engine has just taken, or would take. */
    void taken(Session to, long requestId, CallCommand command, Outcome outcome) {
        Engine engine = state.engine;
        int link = engine.refusingLink();
        sendAnswer(
                to,
                requestId,
                outcome,
                isFirstVersion(to) ? Outcome.NO_LINK : link,
                engine.preempted(),
                link == Outcome.NO_LINK ? 0 : engine.wouldRefuse().code());
        listener.onDecision(command, outcome, Outcome.NO_LINK);
    }

    /** Sends a page of the owner's notices after a number, and returns the number up to which it has then had them all. */
    long notices(Session to, long requestId, long after, boolean pushed) {
        Notices notices = state.notices;
        NoticesEncoder.EntriesEncoder entries = noticePage
                .wrapAndApplyHeader(frame, Frames.HEADER_OFFSET, header)
                .requestId(requestId)
                .last(notices.last(to.owner))
                .pushed(flag(pushed))
                .mustResync(flag(state.mustResync(to.owner)))
                .entriesCount(Frames.MAX_BYTES / NOTICE_ENTRY);
        int place = notices.firstAfter(to.owner, after);
        for (;
                place != Notices.NONE && noticePage.limit() + LONGEST_NOTICE_ENTRY <= Frames.MAX_BYTES;
                place = notices.next(place)) {
            notices.read(place, notice);
            entries.next()
                    .number(notice.number())
                    .callId(notice.callId())
                    .graceMillis(millisUntil(notice.graceUntil()))
                    .link(notice.link())
                    .reason(notice.reason().code());
            noticePage.limit(Frames.putText(frame, noticePage.limit(), notice.callText()));
        }
        entries.resetCountToIndex();
        send(to, noticePage.encodedLength());
        return place == Notices.NONE ? notices.last(to.owner) : notice.number();
    }

    void welcome(Session to, long requestId, long epoch, boolean mustResync) {
        new WelcomeEncoder()
                .wrapAndApplyHeader(frame, Frames.HEADER_OFFSET, header)
                .requestId(requestId)
                .version(to.version)
                .epoch(epoch)
                .mustResync(flag(mustResync));
        header.blockLength(Frames.welcomeBlockBytes(to.version));
        send(to, Frames.welcomeBlockBytes(to.version));
    }

    void fault(Session to, long requestId, FaultCode code, String message) {
        send(to, encodeFault(frame, header, requestId, code, message));
    }

    void noRoom(Session to, long requestId) {
        fault(to, requestId, FaultCode.NO_RESOURCE, NO_ROOM);
    }

    /** The figures of the process are 0, for the listener to fill in. */
    void status(Session to, long requestId) {
        status.wrapAndApplyHeader(frame, Frames.HEADER_OFFSET, header)
                .requestId(requestId)
                .tables(state.tables.fingerprint())
                .requests(state.requests)
                .allocatedBytes(0)
                .calls(state.engine.liveCalls())
                .maxCalls(state.engine.maxCalls())
                .diskFull(flag(state.isDiskFull()))
                .collections(0)
                .tablesFile(shortened(state.tables.file()));
        send(to, status.encodedLength());
    }

    /** {@code rooms} has an entry for each class of the link, which has none if it is not in force. */
    void linkState(Session to, long requestId, int linkId, IntArrayList rooms) {
        LinkView link = state.engine.link(linkId);
        LinkCondition condition = state.condition(linkId);
        linkState
                .wrapAndApplyHeader(frame, Frames.HEADER_OFFSET, header)
                .requestId(requestId)
                .signalledCalls(link == null ? 0 : link.signalledCalls())
                .draining(flag(condition.draining()))
                .overLimit(flag(link != null && link.isOverLimit()))
                .capacityBps(condition.capacityBps())
                .loadBps(link == null ? 0 : Math.round(link.loadBps()))
                .configuredBps(condition.configuredBps())
                .measuredBps(condition.measuredBps())
                .backgroundBps(condition.backgroundBps())
                .wouldRefuse(condition.wouldRefuse())
                .displacedCalls(condition.displacedCalls())
                .overbooked(flag(condition.overbooked()))
                .enforced(flag(condition.enforced()));
        if (isFirstVersion(to)) {
            header.blockLength(LinkStateEncoder.configuredBpsEncodingOffset());
            linkState.limit(Frames.BODY_OFFSET + LinkStateEncoder.configuredBpsEncodingOffset());
        }
        LinkStateEncoder.ClassesEncoder classes = linkState.classesCount(rooms.size());
        for (int classIndex = 0; link != null && classIndex < rooms.size(); classIndex++) {
            int classId = link.classId(classIndex);
            classes.next()
                    .calls(link.calls(classId))
                    .room(condition.draining() ? 0 : rooms.getInt(classIndex))
                    .trafficClass(classId);
        }
        send(to, linkState.encodedLength());
    }

    /** That of a single controller. A member of a cluster completes it. */
    void cluster(Session to, long requestId) {
        ClusterEncoder cluster = new ClusterEncoder()
                .wrapAndApplyHeader(frame, Frames.HEADER_OFFSET, header)
                .requestId(requestId)
                .member(ClusterEncoder.memberNullValue())
                .leader(ClusterEncoder.leaderNullValue());
        cluster.membersCount(0);
        send(to, cluster.encodedLength());
    }

    void released(Session to, long requestId, int cursor, int calls) {
        released.wrapAndApplyHeader(frame, Frames.HEADER_OFFSET, header)
                .requestId(requestId)
                .cursor(cursor)
                .calls(calls);
        send(to, released.encodedLength());
    }

    void names(Session to, long requestId, List<String> names, int first) {
        namePage(to, requestId, names::get, first, Math.min(names.size(), first + NAMES_PER_PAGE));
    }

    void ownerNames(Session to, long requestId, int first) {
        IntFunction<String> names = id ->
                Optional.ofNullable(state.owners.withId(id)).map(Owner::name).orElse("");
        namePage(to, requestId, names, first, Math.min(state.owners.idsUsed(), first + OWNERS_PER_PAGE));
    }

    void callPage(Session to, long requestId, CallFilter filter, int cursor) {
        listingVersion = to.version;
        listedCalls = callPage.wrapAndApplyHeader(frame, Frames.HEADER_OFFSET, header)
                .requestId(requestId)
                .callsCount(CALLS_PER_PAGE);
        if (isFirstVersion(to)) {
            group.wrap(frame, Frames.BODY_OFFSET + CallPageEncoder.BLOCK_LENGTH)
                    .blockLength(CallPageEncoder.CallsEncoder.termsEncodingOffset());
        }
        int most = state.engine.counts().texts().count() == 0 ? CALLS_PER_PAGE : CALLS_WITH_TEXT_PER_PAGE;
        callPage.cursor(state.engine.pages().list(filter, cursor, most, callWriter));
        listedCalls.resetCountToIndex();
        send(to, callPage.encodedLength());
    }

    private void namePage(Session to, long requestId, IntFunction<String> names, int first, int end) {
        NamesEncoder page = new NamesEncoder()
                .wrapAndApplyHeader(frame, Frames.HEADER_OFFSET, header)
                .requestId(requestId);
        NamesEncoder.EntriesEncoder entries = page.entriesCount(Math.max(0, end - first));
        for (int id = first; id < end && page.limit() + LONGEST_NAME_ENTRY <= Frames.MAX_BYTES; id++) {
            entries.next().id(id).name(names.apply(id));
        }
        entries.resetCountToIndex();
        send(to, page.encodedLength());
    }

    private void writeCall(Call call) {
        int termsAt = callPage.limit() + CallPageEncoder.CallsEncoder.termsEncodingOffset();
        Objects.requireNonNull(listedCalls)
                .next()
                .callId(call.id())
                .owner(Owners.idOf(state.owners.get(call.owner())))
                .holdMillis(millisUntil(call.heldUntil()))
                .graceMillis(millisUntil(call.graceUntil()));
        paths.writeTerms(call.path().terms(), frame, termsAt);
        int pathAt = listingVersion == Frames.FIRST_VERSION ? termsAt : callPage.limit();
        int pathEnd = paths.write(call.path(), frame, pathAt, listingVersion);
        callPage.limit(listingVersion == Frames.FIRST_VERSION ? pathEnd : Frames.putText(frame, pathEnd, call.text()));
    }

    /** 0 only where there is no deadline. */
    private long millisUntil(long deadline) {
        return deadline == Engine.NEVER ? 0 : Math.max(1, deadline - state.now);
    }

    private void sendAnswer(Session to, long requestId, Outcome outcome, int link, int preempted, int wouldRefuse) {
        AnswerFrame answer = isFirstVersion(to) ? firstAnswer : latestAnswer;
        answer.fields
                .requestId(requestId)
                .outcome(outcome.code())
                .cause(outcome.cause())
                .link(link)
                .preempted(preempted)
                .wouldRefuse((short) wouldRefuse);
        listener.onReply(to.id, answer.frame, answer.length);
    }

    private static boolean isFirstVersion(Session session) {
        return session.version == Frames.FIRST_VERSION;
    }

    private void send(Session to, int messageBytes) {
        header.version(to.version);
        listener.onReply(to.id, frame, Frames.seal(frame, 0, messageBytes));
    }

    private static int encodeFault(
            UnsafeBuffer into, MessageHeaderEncoder header, long requestId, FaultCode code, String message) {
        return new FaultEncoder()
                .wrapAndApplyHeader(into, Frames.HEADER_OFFSET, header)
                .requestId(requestId)
                .code(code)
                .message(shortened(message))
                .encodedLength();
    }

    private static short flag(boolean set) {
        return (short) (set ? 1 : 0);
    }

    /** Short enough for a frame, whatever the characters. */
    private static String shortened(String text) {
        return text.length() > MAX_TEXT_CHARS ? text.substring(0, MAX_TEXT_CHARS) : text;
    }
}

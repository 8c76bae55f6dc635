package dev.headroom.controller.server;

import com.sun.management.ThreadMXBean;
import dev.headroom.controller.engine.CallFilter;
import dev.headroom.controller.engine.CallVisitor;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.LinkView;
import dev.headroom.controller.ledger.Ledger;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.AnswerEncoder;
import dev.headroom.protocol.sbe.CallPageEncoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.FaultEncoder;
import dev.headroom.protocol.sbe.LinkStateEncoder;
import dev.headroom.protocol.sbe.MessageHeaderEncoder;
import dev.headroom.protocol.sbe.NamesEncoder;
import dev.headroom.protocol.sbe.ReleasedEncoder;
import dev.headroom.protocol.sbe.StatusEncoder;
import dev.headroom.protocol.sbe.WelcomeEncoder;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.PathCodec;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Objects;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** Encodes the replies to one read, back to back. One instance serves every connection of the decision thread. */
final class Replies {
    private static final int MAX_TEXT_CHARS = 1000;

    // A page of the longest names, or of the longest paths, still fits in a frame.
    private static final int NAMES_PER_PAGE = 56;
    private static final int CALLS_PER_PAGE = 31;

    private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    private final byte[] bytes;
    private final UnsafeBuffer buffer;
    private final MessageHeaderEncoder header = new MessageHeaderEncoder();
    private final AnswerEncoder answer = new AnswerEncoder();
    private final StatusEncoder status = new StatusEncoder();
    private final LinkStateEncoder linkState = new LinkStateEncoder();
    private final CallPageEncoder callPage = new CallPageEncoder();
    private final PathCodec paths = new PathCodec();
    private final CallVisitor callWriter = this::writeCall;
    private CallPageEncoder.@Nullable CallsEncoder listedCalls;
    private int end;
    private int version = Frames.FIRST_VERSION;

    private long now;

    Replies(int capacity) {
        bytes = new byte[capacity];
        buffer = new UnsafeBuffer(bytes);
    }

    /** The replies from here on are in this peer's version. */
    Replies to(Peer peer) {
        version = peer.version;
        return this;
    }

    byte[] bytes() {
        return bytes;
    }

    int length() {
        return end;
    }

    boolean isFull() {
        return end > bytes.length - Frames.MAX_BYTES;
    }

    void clear() {
        end = 0;
    }

    void answer(long requestId, Outcome outcome, int link) {
        answer.wrapAndApplyHeader(buffer, start(), header)
                .requestId(requestId)
                .outcome(outcome.code())
                .cause(outcome.cause())
                .link(link);
        seal(answer.encodedLength());
    }

    void welcome(long requestId, long epoch) {
        new WelcomeEncoder()
                .wrapAndApplyHeader(buffer, start(), header)
                .requestId(requestId)
                .version(version)
                .epoch(epoch)
                .mustResync(flag(false));
        int blockBytes = Frames.welcomeBlockBytes(version);
        header.blockLength(blockBytes);
        seal(blockBytes);
    }

    void fault(long requestId, FaultCode code, String message) {
        seal(new FaultEncoder()
                .wrapAndApplyHeader(buffer, start(), header)
                .requestId(requestId)
                .code(code)
                .message(shortened(message))
                .encodedLength());
    }

    /** A fault after which the connection is closed. */
    void fatal(Peer peer, long requestId, FaultCode code, String message) {
        fault(requestId, code, message);
        peer.closing = true;
    }

    void status(long requestId, Ledger ledger, long requests) {
        status.wrapAndApplyHeader(buffer, start(), header)
                .requestId(requestId)
                .tables(ledger.tables().fingerprint())
                .requests(requests)
                .allocatedBytes(threads.getCurrentThreadAllocatedBytes())
                .calls(ledger.engine().liveCalls())
                .maxCalls(ledger.engine().maxCalls())
                .diskFull(flag(ledger.isDiskFull()))
                .collections(ManagementFactory.getGarbageCollectorMXBeans().stream()
                        .mapToLong(GarbageCollectorMXBean::getCollectionCount)
                        .sum())
                .tablesFile(shortened(ledger.tables().file()));
        seal(status.encodedLength());
    }

    /** {@code link} is null for one that is no longer in force. */
    void linkState(long requestId, @Nullable LinkView link, boolean draining) {
        LinkStateEncoder.ClassesEncoder classes = linkState
                .wrapAndApplyHeader(buffer, start(), header)
                .requestId(requestId)
                .signalledCalls(link == null ? 0 : link.signalledCalls())
                .draining(flag(draining))
                .overLimit(flag(link != null && link.isOverLimit()))
                .capacityBps(link == null ? 0 : Math.round(link.capacityBps()))
                .loadBps(link == null ? 0 : Math.round(link.loadBps()))
                .classesCount(link == null ? 0 : link.classCount());
        for (int classIndex = 0; link != null && classIndex < link.classCount(); classIndex++) {
            int classId = link.classId(classIndex);
            classes.next()
                    .calls(link.calls(classId))
                    .room(draining ? 0 : link.room(classId))
                    .trafficClass(classId);
        }
        seal(linkState.encodedLength());
    }

    void released(long requestId, int cursor, int calls) {
        seal(new ReleasedEncoder()
                .wrapAndApplyHeader(buffer, start(), header)
                .requestId(requestId)
                .cursor(cursor)
                .calls(calls)
                .encodedLength());
    }

    void names(long requestId, List<String> names, int first) {
        int count = Math.max(0, Math.min(NAMES_PER_PAGE, names.size() - first));
        NamesEncoder page =
                new NamesEncoder().wrapAndApplyHeader(buffer, start(), header).requestId(requestId);
        NamesEncoder.EntriesEncoder entries = page.entriesCount(count);
        for (int id = first; id < first + count; id++) {
            entries.next().id(id).name(names.get(id));
        }
        seal(page.encodedLength());
    }

    void callPage(long requestId, Ledger ledger, CallFilter filter, int cursor) {
        now = ledger.now();
        listedCalls = callPage.wrapAndApplyHeader(buffer, start(), header)
                .requestId(requestId)
                .callsCount(CALLS_PER_PAGE);
        callPage.cursor(ledger.engine().listCalls(filter, cursor, CALLS_PER_PAGE, callWriter));
        listedCalls.resetCountToIndex();
        seal(callPage.encodedLength());
    }

    private void writeCall(int owner, long callId, long heldUntil, CallPath path) {
        Objects.requireNonNull(listedCalls)
                .next()
                .callId(callId)
                .owner(owner)
                .holdMillis(heldUntil == Engine.NEVER ? 0 : Math.max(1, heldUntil - now));
        callPage.limit(paths.write(path, buffer, callPage.limit(), version));
    }

    private static short flag(boolean set) {
        return (short) (set ? 1 : 0);
    }

    /** Short enough for a frame, whatever the characters. */
    private static String shortened(String text) {
        return text.length() > MAX_TEXT_CHARS ? text.substring(0, MAX_TEXT_CHARS) : text;
    }

    private int start() {
        return end + Frames.HEADER_OFFSET;
    }

    private void seal(int messageBytes) {
        header.version(version);
        end = Frames.seal(buffer, end, messageBytes);
    }
}

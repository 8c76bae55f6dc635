package dev.headroom.controller.server;

import dev.headroom.controller.engine.CallVisitor;
import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.AnswerEncoder;
import dev.headroom.protocol.sbe.CallPageEncoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.FaultEncoder;
import dev.headroom.protocol.sbe.LinkStateEncoder;
import dev.headroom.protocol.sbe.MessageHeaderEncoder;
import dev.headroom.protocol.sbe.NamesEncoder;
import dev.headroom.protocol.sbe.StatusEncoder;
import dev.headroom.protocol.sbe.WelcomeEncoder;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.PathCodec;
import java.util.List;
import java.util.Objects;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** Encodes the replies to one read, back to back. One instance serves every connection of the decision thread. */
final class Replies {
    private static final int CAPACITY = 64 * 1024;

    // A page of the longest names, or of the longest paths, still fits in a frame.
    private static final int NAMES_PER_PAGE = 56;
    private static final int CALLS_PER_PAGE =
            (Frames.MAX_BYTES - 2 * Frames.MIN_BYTES) / (Long.BYTES + PathCodec.MAX_BYTES);

    private final byte[] bytes = new byte[CAPACITY];
    private final UnsafeBuffer buffer = new UnsafeBuffer(bytes);
    private final MessageHeaderEncoder header = new MessageHeaderEncoder();
    private final AnswerEncoder answer = new AnswerEncoder();
    private final StatusEncoder status = new StatusEncoder();
    private final LinkStateEncoder linkState = new LinkStateEncoder();
    private final CallPageEncoder callPage = new CallPageEncoder();
    private final PathCodec paths = new PathCodec();
    private final CallVisitor callWriter = this::writeCall;
    private CallPageEncoder.@Nullable CallsEncoder listedCalls;
    private int end;

    byte[] bytes() {
        return bytes;
    }

    int length() {
        return end;
    }

    boolean isFull() {
        return end > CAPACITY - Frames.MAX_BYTES;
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

    void welcome(long requestId) {
        seal(new WelcomeEncoder()
                .wrapAndApplyHeader(buffer, start(), header)
                .requestId(requestId)
                .version(Frames.VERSION)
                .encodedLength());
    }

    void fault(long requestId, FaultCode code, String message) {
        seal(new FaultEncoder()
                .wrapAndApplyHeader(buffer, start(), header)
                .requestId(requestId)
                .code(code)
                .message(message)
                .encodedLength());
    }

    void status(long requestId, Engine engine, long tables, long requests, long allocatedBytes) {
        status.wrapAndApplyHeader(buffer, start(), header)
                .requestId(requestId)
                .tables(tables)
                .requests(requests)
                .allocatedBytes(allocatedBytes)
                .calls(engine.liveCalls())
                .maxCalls(engine.maxCalls());
        seal(status.encodedLength());
    }

    void linkState(long requestId, Engine engine, int link, List<Integer> classIds) {
        LinkStateEncoder.ClassesEncoder classes = linkState
                .wrapAndApplyHeader(buffer, start(), header)
                .requestId(requestId)
                .signalledCalls(engine.signalledCalls(link))
                .classesCount(classIds.size());
        for (int slot = 0; slot < classIds.size(); slot++) {
            int classId = classIds.get(slot);
            classes.next()
                    .calls(engine.calls(link, classId))
                    .room(engine.room(link, classId))
                    .trafficClass(classId);
        }
        seal(linkState.encodedLength());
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

    void callPage(long requestId, Engine engine, int owner, int cursor) {
        listedCalls = callPage.wrapAndApplyHeader(buffer, start(), header)
                .requestId(requestId)
                .callsCount(CALLS_PER_PAGE);
        callPage.cursor(engine.listCalls(owner, cursor, CALLS_PER_PAGE, callWriter));
        listedCalls.resetCountToIndex();
        seal(callPage.encodedLength());
    }

    private void writeCall(long callId, CallPath path) {
        Objects.requireNonNull(listedCalls).next().callId(callId);
        callPage.limit(paths.write(path, buffer, callPage.limit()));
    }

    private int start() {
        return end + Frames.HEADER_OFFSET;
    }

    private void seal(int messageBytes) {
        end = Frames.seal(buffer, end, messageBytes);
    }
}

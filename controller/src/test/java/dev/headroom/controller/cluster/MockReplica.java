package dev.headroom.controller.cluster;

import dev.headroom.controller.Outputs;
import dev.headroom.controller.service.CallCommand;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.AnswerDecoder;
import dev.headroom.protocol.sbe.FaultDecoder;
import dev.headroom.protocol.sbe.NoticesDecoder;
import dev.headroom.protocol.sbe.StatusDecoder;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import dev.headroom.protocol.wire.Frames;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/** One copy of the replicated service, with all that it has given out. */
final class MockReplica implements ReplicatedService.Listener {
    /** {@code text} is an outcome's name, a fault's message, "welcome", "status" or "other". */
    record Reply(long requestId, String text) {}

    /** A member is asked for a file. */
    record Wanted(int member, long stream, long load, String file) {}

    final Outputs outputs = new Outputs();
    final List<Wanted> wanted = new ArrayList<>();

    /** The sessions whose requests are done, one entry for each request. */
    final List<Long> answered = new ArrayList<>();

    final ReplicatedService state;
    private final Map<Long, List<Reply>> replies = new HashMap<>();

    MockReplica() {
        state = new ReplicatedService(this);
    }

    MockReplica(byte[] snapshot) {
        try {
            state = ReplicatedService.read(new UnsafeBuffer(snapshot), this);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    byte[] snapshot() {
        ByteArrayOutputStream whole = new ByteArrayOutputStream();
        try {
            state.snapshot().forEach(piece -> whole.write(piece.byteArray(), piece.wrapAdjustment(), piece.capacity()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return whole.toByteArray();
    }

    Service service() {
        return state.service();
    }

    /** Without the notices that were pushed. */
    List<Reply> repliesTo(long session) {
        return replies.computeIfAbsent(session, any -> new ArrayList<>());
    }

    List<String> textsTo(long session) {
        return repliesTo(session).stream().map(Reply::text).toList();
    }

    @Override
    public void beforeWork() {}

    @Override
    public void onAnswered(long session, String owner) {
        answered.add(session);
    }

    @Override
    public void onChange(DirectBuffer record, int length) {
        outputs.onChange(record, length);
    }

    @Override
    public void onReply(long session, MutableDirectBuffer frame, int length) {
        outputs.onReply(session, frame, length);
        if (!outputs.replyIs(NoticesDecoder.TEMPLATE_ID)
                || outputs.reply(new NoticesDecoder()).pushed() == 0) {
            repliesTo(session).add(new Reply(Frames.requestId(frame, 0), latestText()));
        }
    }

    @Override
    public void onDismissed(long session, String reason) {
        outputs.onDismissed(session, reason);
    }

    @Override
    public void onDecision(CallCommand command, Outcome outcome, int link) {}

    @Override
    public void onTablesWanted(String file, Directory known) {
        outputs.onTablesWanted(file, known);
        wanted.add(new Wanted(state.loader(), state.streamOf(state.loader()), state.loads(), file));
    }

    @Override
    public void onReloaded(TableSet tables) {
        outputs.onReloaded(tables);
    }

    @Override
    public void onReloadRefused(String reason) {
        outputs.onReloadRefused(reason);
    }

    private String latestText() {
        if (outputs.replyIs(AnswerDecoder.TEMPLATE_ID)) {
            return outputs.outcome().name();
        }
        if (outputs.replyIs(FaultDecoder.TEMPLATE_ID)) {
            return outputs.reply(new FaultDecoder()).message();
        }
        if (outputs.replyIs(WelcomeDecoder.TEMPLATE_ID)) {
            return "welcome";
        }
        return outputs.replyIs(StatusDecoder.TEMPLATE_ID) ? "status" : "other";
    }
}

package dev.headroom.controller;

import dev.headroom.controller.change.ChangeSink;
import dev.headroom.controller.service.CallCommand;
import dev.headroom.controller.service.ServiceListener;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.AnswerDecoder;
import dev.headroom.protocol.sbe.FaultDecoder;
import dev.headroom.protocol.sbe.MessageHeaderDecoder;
import dev.headroom.protocol.sbe.NoticesDecoder;
import dev.headroom.protocol.wire.Frames;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ObjLongConsumer;
import org.agrona.DirectBuffer;
import org.agrona.ExpandableArrayBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.sbe.MessageDecoderFlyweight;

/** Keeps what a service gives out: its latest reply, and a transcript of everything since the last {@link #clear}. */
public final class Outputs implements ServiceListener, ChangeSink {
    public final Set<Long> dismissed = new HashSet<>();

    /** "wanted", "reloaded", or the reason of a refusal. */
    public final List<String> reloads = new ArrayList<>();

    /** Gets each page of notices that answers no request, with its session. */
    public ObjLongConsumer<NoticesDecoder> onPush = (page, session) -> {};

    private final UnsafeBuffer reply = new UnsafeBuffer(new byte[Frames.MAX_BYTES]);
    private final MessageHeaderDecoder header = new MessageHeaderDecoder().wrap(reply, Frames.HEADER_OFFSET);
    private final NoticesDecoder notices = new NoticesDecoder();
    private final AnswerDecoder answer = new AnswerDecoder();
    private final ExpandableArrayBuffer transcript = new ExpandableArrayBuffer();
    private int end;

    public boolean replyIs(int templateId) {
        return header.templateId() == templateId;
    }

    public <T extends MessageDecoderFlyweight> T reply(T message) {
        if (!replyIs(message.sbeTemplateId())) {
            throw new AssertionError("expected message " + message.sbeTemplateId() + ", got "
                    + (replyIs(FaultDecoder.TEMPLATE_ID)
                            ? reply(new FaultDecoder()).message()
                            : header.templateId()));
        }
        message.wrap(reply, Frames.BODY_OFFSET, header.blockLength(), header.version());
        return message;
    }

    public Outcome outcome() {
        return Outcome.ofCode(reply(answer).outcome());
    }

    public boolean sameAs(Outputs other) {
        return Arrays.equals(transcript.byteArray(), 0, end, other.transcript.byteArray(), 0, other.end);
    }

    public void clear() {
        end = 0;
        reloads.clear();
    }

    @Override
    public void onChange(DirectBuffer record, int length) {
        note(-1, record, length);
    }

    @Override
    public void onReply(long session, MutableDirectBuffer frame, int length) {
        reply.putBytes(0, frame, 0, length);
        note(session, frame, length);
        if (replyIs(NoticesDecoder.TEMPLATE_ID) && reply(notices).pushed() != 0) {
            onPush.accept(notices, session);
        }
    }

    @Override
    public void onDismissed(long session, String reason) {
        dismissed.add(session);
        note(session + reason);
    }

    @Override
    public void onDecision(CallCommand command, Outcome outcome, int link) {}

    @Override
    public void onTablesWanted(String file, Directory known) {
        reloads.add("wanted");
        note(file + known.links() + known.classes());
    }

    @Override
    public void onReloaded(TableSet tables) {
        reloads.add("reloaded");
        note(tables.file() + tables.fingerprint());
    }

    @Override
    public void onReloadRefused(String reason) {
        reloads.add(reason);
        note(reason);
    }

    private void note(long session, DirectBuffer bytes, int length) {
        transcript.putLong(end, session);
        transcript.putBytes(end + Long.BYTES, bytes, 0, length);
        end += Long.BYTES + length;
    }

    private void note(String text) {
        end += transcript.putStringUtf8(end, text);
    }
}

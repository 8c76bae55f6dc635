package dev.headroom.controller.service;

import dev.headroom.controller.engine.Call;
import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.FaultCode;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;

/** The call that a request names, by its number or by a text. One instance is reused. */
final class RequestedCall {
    long number;
    String text = "";

    private final Engine engine;
    private final Replies replies;

    RequestedCall(Engine engine, Replies replies) {
        this.engine = engine;
        this.replies = replies;
    }

    /**
     * Becomes the call of a request that has been decoded. False if the request has had its reply: its text is bad, or the
     * owner's call of that number is another.
     */
    boolean read(Session session, Request request, CallCommand command, int owner, long callId)
            throws Request.Malformed {
        number = callId;
        // With the usual collector, storing a reference can cost a memory fence.
        if (!text.isEmpty()) {
            text = "";
        }
        byte[] bytes = request.callText();
        if (bytes != null && !readText(session, request, bytes)) {
            return false;
        }
        Call live = text.isEmpty() && engine.counts().withText(owner) == 0 ? null : engine.call(owner, number);
        if (live == null || live.text().equals(text)) {
            return true;
        }
        boolean isNew = command == CallCommand.ADMIT || command == CallCommand.DECLARE;
        replies.answer(
                session, request.id(), command, isNew ? Outcome.ID_IN_USE : Outcome.UNKNOWN_CALL, Outcome.NO_LINK);
        return false;
    }

    private boolean readText(Session session, Request request, byte[] bytes) {
        try {
            CallId id = CallId.of(StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString());
            number = id.number();
            text = id.text();
            return true;
        } catch (CharacterCodingException e) {
            replies.fault(
                    session,
                    request.id(),
                    FaultCode.BAD_VALUE,
                    "a call's text must be UTF-8; encode it so, or in hexadecimal");
        } catch (BadInputException e) {
            replies.fault(session, request.id(), FaultCode.BAD_VALUE, String.valueOf(e.getMessage()));
        }
        return false;
    }
}

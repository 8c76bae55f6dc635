package dev.headroom.protocol.client;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.AnswerDecoder;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes a {@link HeadroomClient}'s request about one call, with names for its links and classes. */
final class CallAsker {
    private final ClientSession session;
    private final CallRequest.Writer writer = new CallRequest.Writer();

    CallAsker(ClientSession session) {
        this.session = session;
    }

    Decision decide(CallRequest.Kind kind, CallId callId, @Nullable CallSpec call, int holdMillis) throws IOException {
        if (call != null && !call.isKnownTo(session.remote())) {
            session.loadNames();
        }
        writer.write(checked(kind, callId, call, holdMillis), 0, session);
        AnswerDecoder answer = session.connection().awaitReply(new AnswerDecoder());
        Outcome outcome = CallRequest.outcome(answer);
        return new Decision(
                outcome,
                call == null || (answer.link() == Outcome.NO_LINK && outcome != Outcome.UNKNOWN_LINK)
                        ? null
                        : call.hops().stream()
                                .map(CallSpec.Hop::link)
                                .filter(name -> session.remote().linkId(name) == answer.link())
                                .findFirst()
                                .orElse(null),
                CallRequest.preempted(answer),
                CallRequest.wouldRefuse(answer));
    }

    /** The request, if the controller's version can carry it. */
    CallRequest checked(CallRequest.Kind kind, CallId callId, @Nullable CallSpec call, int holdMillis)
            throws IOException {
        if (call != null && call.hops().size() > Limits.MAX_PATH_LINKS) {
            // Too long to encode. An empty path gets the same BAD_PATH, and keeps a resync from releasing the call.
            return checked(kind, callId, new CallSpec(List.of(), null), holdMillis);
        }
        CallRequest request = new CallRequest()
                .set(kind, callId.number(), call == null ? null : call.path(session.directory()), holdMillis)
                .callText(callId.text());
        try {
            request.checkCarriedBy(session);
        } catch (BadInputException tooOld) {
            // The controller may have been upgraded, which only a request would show.
            session.loadNames();
            request.checkCarriedBy(session);
        }
        return request;
    }
}

package dev.headroom.protocol.client;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.AdmitEncoder;
import dev.headroom.protocol.sbe.AnswerDecoder;
import dev.headroom.protocol.sbe.AskEncoder;
import dev.headroom.protocol.sbe.ConfirmEncoder;
import dev.headroom.protocol.sbe.DeclareEncoder;
import dev.headroom.protocol.sbe.ModifyEncoder;
import dev.headroom.protocol.sbe.ReleaseEncoder;
import dev.headroom.protocol.sbe.RenewAllEncoder;
import dev.headroom.protocol.sbe.RenewEncoder;
import dev.headroom.protocol.sbe.TermsEncoder;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.PathCodec;
import java.io.IOException;
import java.net.ProtocolException;
import org.agrona.sbe.MessageEncoderFlyweight;
import org.jspecify.annotations.Nullable;

/** A request about one call, kept until its answer comes so that it can be sent again. */
final class CallRequest {
    enum Kind {
        ADMIT,
        ASK,
        MODIFY,
        DECLARE,
        CONFIRM,
        RELEASE,
        RENEW,
        RENEW_ALL
    }

    /** The encoders, which all of a client's requests share. */
    static final class Writer {
        private final AdmitEncoder admit = new AdmitEncoder();
        private final AskEncoder ask = new AskEncoder();
        private final ModifyEncoder modify = new ModifyEncoder();
        private final DeclareEncoder declare = new DeclareEncoder();
        private final ConfirmEncoder confirm = new ConfirmEncoder();
        private final ReleaseEncoder release = new ReleaseEncoder();
        private final RenewEncoder renew = new RenewEncoder();
        private final RenewAllEncoder renewAll = new RenewAllEncoder();
        private final PathCodec paths = new PathCodec();
        private final CallPath remotePath = new CallPath();

        void write(CallRequest request, long requestId, ClientSession session) throws IOException {
            request.checkCarriedBy(session);
            Connection connection = session.connection();
            MessageEncoderFlyweight message = switch (request.kind) {
                case ADMIT ->
                    connection.begin(admit, requestId).callId(request.callId).holdMillis(request.holdMillis);
                case ASK -> connection.begin(ask, requestId);
                case MODIFY -> connection.begin(modify, requestId).callId(request.callId);
                case DECLARE -> connection.begin(declare, requestId).callId(request.callId);
                case CONFIRM -> connection.begin(confirm, requestId).callId(request.callId);
                case RELEASE -> connection.begin(release, requestId).callId(request.callId);
                case RENEW -> connection.begin(renew, requestId).callId(request.callId);
                case RENEW_ALL -> connection.begin(renewAll, requestId);
            };
            if (request.hasPath()) {
                paths.writeTerms(request.path.terms(), message.buffer(), message.limit() - TermsEncoder.ENCODED_LENGTH);
                message.limit(
                        paths.write(session.toRemote(request.path, remotePath), message.buffer(), message.limit()));
            }
            connection.end(Connection.withCallText(message, request.callText));
        }
    }

    private final CallPath path = new CallPath();
    private Kind kind = Kind.ASK;
    private long callId;
    private int holdMillis;
    private String callText = "";

    CallRequest set(Kind newKind, long newCallId, @Nullable CallPath newPath, int newHoldMillis) {
        if (newHoldMillis < 0 || newHoldMillis > Limits.MAX_HOLD_MILLIS) {
            throw new BadInputException("a hold lasts up to 24 hours, got " + newHoldMillis + " ms");
        }
        kind = newKind;
        callId = newCallId;
        holdMillis = newHoldMillis;
        if (newPath != null) {
            path.copyOf(newPath);
        }
        return this;
    }

    /** Only the simple client names calls by text, and it uses no request twice. */
    CallRequest callText(String text) {
        callText = text;
        return this;
    }

    Kind kind() {
        return kind;
    }

    long callId() {
        return callId;
    }

    void checkCarriedBy(ClientSession session) {
        if (session.version() > Frames.FIRST_VERSION) {
            return;
        }
        if (!callText.isEmpty()) {
            session.checkVersion("a call's text");
        } else if (kind == Kind.RENEW || kind == Kind.RENEW_ALL) {
            session.checkVersion("a renewal");
        } else if (hasPath() && !path.terms().isEmpty()) {
            session.checkVersion(path.terms().hasPriority() ? "a priority" : "a lease");
        } else if (hasPath() && path.isSignalled() && path.descriptor().maxPacketBytes() > 0) {
            session.checkVersion("M=" + path.descriptor().maxPacketBytes());
        }
    }

    private boolean hasPath() {
        return kind == Kind.ADMIT || kind == Kind.ASK || kind == Kind.MODIFY || kind == Kind.DECLARE;
    }

    static Outcome outcome(AnswerDecoder answer) throws ProtocolException {
        return known(answer.outcome());
    }

    static int preempted(AnswerDecoder answer) {
        return answer.actingVersion() < AnswerDecoder.preemptedSinceVersion() ? 0 : answer.preempted();
    }

    static @Nullable Outcome wouldRefuse(AnswerDecoder answer) throws ProtocolException {
        return answer.actingVersion() < AnswerDecoder.wouldRefuseSinceVersion() || answer.wouldRefuse() == 0
                ? null
                : known(answer.wouldRefuse());
    }

    private static Outcome known(int code) throws ProtocolException {
        Outcome outcome = Outcome.ofCode(code);
        if (outcome == null) {
            throw new ProtocolException("outcome " + code + " is not part of protocol version " + Frames.VERSION);
        }
        return outcome;
    }
}

package dev.headroom.harness.bench;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.sbe.AdmitEncoder;
import dev.headroom.protocol.sbe.AnswerDecoder;
import dev.headroom.protocol.sbe.FaultDecoder;
import dev.headroom.protocol.sbe.HelloEncoder;
import dev.headroom.protocol.sbe.MessageHeaderDecoder;
import dev.headroom.protocol.sbe.MessageHeaderEncoder;
import dev.headroom.protocol.sbe.ReleaseEncoder;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.PathCodec;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.sbe.MessageEncoderFlyweight;

/**
 * Sends a {@link Churn} to a controller. The client is as simple as those for the other servers, so that only the
 * servers differ.
 */
public final class ControllerClient extends SocketClient {
    private final Churn churn;
    private final UnsafeBuffer out = new UnsafeBuffer(0, 0);
    private final UnsafeBuffer in = new UnsafeBuffer(0, 0);
    private final MessageHeaderEncoder headerOut = new MessageHeaderEncoder();
    private final MessageHeaderDecoder header = new MessageHeaderDecoder();
    private final AdmitEncoder admit = new AdmitEncoder();
    private final ReleaseEncoder release = new ReleaseEncoder();
    private final AnswerDecoder answer = new AnswerDecoder();
    private final PathCodec paths = new PathCodec();

    private long sent;
    private long answered;

    /** The paths of {@code churn} must use the controller's own link and class ids. */
    public ControllerClient(SocketAddress address, String owner, Churn churn) throws IOException {
        super(address);
        this.churn = churn;
        ByteBuffer into = unsent();
        out.wrap(into);
        seal(
                into,
                new HelloEncoder()
                        .wrapAndApplyHeader(out, start(into), headerOut)
                        .version(Frames.VERSION)
                        .owner(owner));
        flush();
    }

    @Override
    protected void writeRequest(ByteBuffer into) {
        int request = churn.next();
        CallPath path = churn.path(request);
        if (path == null) {
            seal(
                    into,
                    release.wrapAndApplyHeader(out, start(into), headerOut)
                            .requestId(++sent)
                            .callId(churn.callId(request)));
        } else {
            admit.wrapAndApplyHeader(out, start(into), headerOut)
                    .requestId(++sent)
                    .callId(churn.callId(request))
                    .holdMillis(0);
            paths.writeTerms(path.terms(), out, admit.offset() + AdmitEncoder.termsEncodingOffset());
            admit.limit(paths.write(path, out, admit.limit()));
            seal(into, admit);
        }
    }

    @Override
    protected int readAnswers(ByteBuffer from) throws ProtocolException {
        long before = answered;
        in.wrap(from);
        int at = from.position();
        for (;
                from.limit() - at >= Frames.MIN_BYTES && from.limit() - at >= Frames.length(in, at);
                at += Frames.length(in, at)) {
            if (header.wrap(in, at + Frames.HEADER_OFFSET).templateId() != WelcomeDecoder.TEMPLATE_ID) {
                churn.answered(outcome(at + Frames.HEADER_OFFSET));
            }
        }
        from.position(at);
        return (int) (answered - before);
    }

    @Override
    public void check() throws IOException {
        churn.check();
    }

    @Override
    public boolean isFilling() {
        return churn.isFilling();
    }

    private Outcome outcome(int at) throws ProtocolException {
        if (header.templateId() == FaultDecoder.TEMPLATE_ID) {
            throw new ProtocolException(UserText.plain(
                    new FaultDecoder().wrapAndApplyHeader(in, at, header).message()));
        }
        Outcome outcome = header.templateId() == AnswerDecoder.TEMPLATE_ID
                ? Outcome.ofCode(answer.wrapAndApplyHeader(in, at, header).outcome())
                : null;
        if (outcome == null || answer.requestId() != ++answered) {
            throw new ProtocolException("the controller sent something else than the answer that was due");
        }
        return outcome;
    }

    private static int start(ByteBuffer into) {
        return into.position() + Frames.HEADER_OFFSET;
    }

    private void seal(ByteBuffer into, MessageEncoderFlyweight message) {
        into.position(Frames.seal(out, into.position(), message.encodedLength()));
    }
}

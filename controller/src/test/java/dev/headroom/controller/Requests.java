package dev.headroom.controller;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.sbe.AckNoticesEncoder;
import dev.headroom.protocol.sbe.AdmitEncoder;
import dev.headroom.protocol.sbe.AskEncoder;
import dev.headroom.protocol.sbe.BeginResyncEncoder;
import dev.headroom.protocol.sbe.ConfirmEncoder;
import dev.headroom.protocol.sbe.DeclareEncoder;
import dev.headroom.protocol.sbe.DrainEncoder;
import dev.headroom.protocol.sbe.EndResyncEncoder;
import dev.headroom.protocol.sbe.GetCallsEncoder;
import dev.headroom.protocol.sbe.GetLinkEncoder;
import dev.headroom.protocol.sbe.GetNamesEncoder;
import dev.headroom.protocol.sbe.GetNoticesEncoder;
import dev.headroom.protocol.sbe.GetStatusEncoder;
import dev.headroom.protocol.sbe.HelloEncoder;
import dev.headroom.protocol.sbe.MessageHeaderEncoder;
import dev.headroom.protocol.sbe.ModifyEncoder;
import dev.headroom.protocol.sbe.NameKind;
import dev.headroom.protocol.sbe.ReleaseCallsEncoder;
import dev.headroom.protocol.sbe.ReleaseEncoder;
import dev.headroom.protocol.sbe.ReleaseOtherEncoder;
import dev.headroom.protocol.sbe.ReloadEncoder;
import dev.headroom.protocol.sbe.RenewAllEncoder;
import dev.headroom.protocol.sbe.RenewEncoder;
import dev.headroom.protocol.sbe.ReportLoadEncoder;
import dev.headroom.protocol.sbe.SetCapacityEncoder;
import dev.headroom.protocol.sbe.TermsEncoder;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.PathCodec;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.sbe.MessageEncoderFlyweight;

/** Encodes one request at a time, for tests that drive a service without a socket. */
public final class Requests {
    private final UnsafeBuffer frame = new UnsafeBuffer(new byte[Frames.MAX_BYTES]);
    private final MessageHeaderEncoder header = new MessageHeaderEncoder();
    private final PathCodec paths = new PathCodec();
    private long requestId;
    private byte[] callText = {};

    public DirectBuffer hello(String owner, int version, long session, long epoch) {
        return end(begin(new HelloEncoder())
                .version(version)
                .session(session)
                .epoch(epoch)
                .owner(owner));
    }

    /** The next request ends with this text. */
    public Requests about(String text) {
        return about(text.getBytes(StandardCharsets.UTF_8));
    }

    public Requests about(byte[] text) {
        callText = text;
        return this;
    }

    public DirectBuffer admit(long callId, CallPath path, long holdMillis) {
        return end(begin(new AdmitEncoder()).callId(callId).holdMillis(holdMillis), path);
    }

    public DirectBuffer ask(CallPath path) {
        return end(begin(new AskEncoder()), path);
    }

    public DirectBuffer modify(long callId, CallPath path) {
        return end(begin(new ModifyEncoder()).callId(callId), path);
    }

    public DirectBuffer declare(long callId, CallPath path) {
        return end(begin(new DeclareEncoder()).callId(callId), path);
    }

    public DirectBuffer confirm(long callId) {
        return end(begin(new ConfirmEncoder()).callId(callId));
    }

    public DirectBuffer release(long callId) {
        return end(begin(new ReleaseEncoder()).callId(callId));
    }

    public DirectBuffer beginResync() {
        return end(begin(new BeginResyncEncoder()));
    }

    public DirectBuffer endResync(long cursor) {
        return end(begin(new EndResyncEncoder()).cursor(cursor));
    }

    public DirectBuffer getStatus() {
        return end(begin(new GetStatusEncoder()));
    }

    public DirectBuffer getLink(int link) {
        return end(begin(new GetLinkEncoder()).link(link));
    }

    public DirectBuffer getNames(NameKind kind, int first) {
        return end(begin(new GetNamesEncoder()).kind(kind).first(first));
    }

    public DirectBuffer getCalls(long cursor, int owner, int link) {
        return end(begin(new GetCallsEncoder()).cursor(cursor).owner(owner).link(link));
    }

    public DirectBuffer releaseCalls(long cursor, int owner, int link) {
        return end(begin(new ReleaseCallsEncoder()).cursor(cursor).owner(owner).link(link));
    }

    public DirectBuffer releaseOther(int owner, long callId) {
        return end(begin(new ReleaseOtherEncoder()).owner(owner).callId(callId));
    }

    public DirectBuffer drain(int link, boolean draining) {
        return end(begin(new DrainEncoder()).link(link).draining((short) (draining ? 1 : 0)));
    }

    public DirectBuffer renew(long callId) {
        return end(begin(new RenewEncoder()).callId(callId));
    }

    public DirectBuffer renewAll() {
        return end(begin(new RenewAllEncoder()));
    }

    public DirectBuffer getNotices(long after, boolean subscribe) {
        return end(begin(new GetNoticesEncoder()).after(after).subscribe((short) (subscribe ? 1 : 0)));
    }

    public DirectBuffer ackNotices(long upTo) {
        return end(begin(new AckNoticesEncoder()).upTo(upTo));
    }

    public DirectBuffer setCapacity(int link, long bps) {
        return end(begin(new SetCapacityEncoder()).link(link).bps(bps));
    }

    public DirectBuffer reportLoad(int link, long bps) {
        return end(begin(new ReportLoadEncoder()).link(link).bps(bps));
    }

    public DirectBuffer reload(String file) {
        return end(begin(new ReloadEncoder()).file(file));
    }

    /** A copy of a frame, for a socket. */
    public static byte[] bytes(DirectBuffer frame) {
        return Arrays.copyOf(frame.byteArray(), Frames.length(frame, 0));
    }

    private <T extends MessageEncoderFlyweight> T begin(T message) {
        header.wrap(frame, Frames.HEADER_OFFSET)
                .blockLength(message.sbeBlockLength())
                .templateId(message.sbeTemplateId())
                .schemaId(message.sbeSchemaId())
                .version(message.sbeSchemaVersion());
        frame.putLong(Frames.BODY_OFFSET, ++requestId, ByteOrder.LITTLE_ENDIAN);
        message.wrap(frame, Frames.BODY_OFFSET);
        return message;
    }

    private DirectBuffer end(MessageEncoderFlyweight message, CallPath path) {
        paths.writeTerms(path.terms(), frame, message.limit() - TermsEncoder.ENCODED_LENGTH);
        message.limit(paths.write(path, frame, message.limit()));
        return end(message);
    }

    private DirectBuffer end(MessageEncoderFlyweight message) {
        if (callText.length > 0) {
            frame.putShort(message.limit(), (short) callText.length, ByteOrder.LITTLE_ENDIAN);
            frame.putBytes(message.limit() + Short.BYTES, callText);
            message.limit(message.limit() + Short.BYTES + callText.length);
            callText = new byte[0];
        }
        Frames.seal(frame, 0, message.encodedLength());
        return frame;
    }
}

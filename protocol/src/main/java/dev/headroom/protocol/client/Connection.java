package dev.headroom.protocol.client;

import dev.headroom.protocol.UserText;
import dev.headroom.protocol.sbe.AnswerDecoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.FaultDecoder;
import dev.headroom.protocol.sbe.GroupSizeEncodingDecoder;
import dev.headroom.protocol.sbe.LinkStateDecoder;
import dev.headroom.protocol.sbe.MessageHeaderDecoder;
import dev.headroom.protocol.sbe.MessageHeaderEncoder;
import dev.headroom.protocol.sbe.NoticesDecoder;
import dev.headroom.protocol.sbe.OpenRingsEncoder;
import dev.headroom.protocol.sbe.RingsDecoder;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.LocalAddress;
import dev.headroom.protocol.wire.Transport;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import javax.net.ssl.SSLContext;
import org.agrona.CloseHelper;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.sbe.MessageDecoderFlyweight;
import org.agrona.sbe.MessageEncoderFlyweight;
import org.jspecify.annotations.Nullable;

/** Frames over one transport. Every wait ends when the patience runs out. */
final class Connection implements Closeable {
    private static final int BUFFER_BYTES = 64 * 1024;

    static {
        // Agrona's own error names no cure.
        if (!Object.class.getModule().isExported("jdk.internal.misc", UnsafeBuffer.class.getModule())) {
            throw new IllegalStateException(
                    "Headroom's client needs an option; start Java with --add-opens=java.base/jdk.internal.misc=ALL-UNNAMED");
        }
    }

    private final ByteBuffer outBytes;
    private final ByteBuffer inBytes;
    private final UnsafeBuffer out;
    private final UnsafeBuffer in;

    /** Ends where the current frame does, so that no decoder takes the bytes after it for its own. */
    private final UnsafeBuffer frame;

    private final MessageHeaderEncoder headerEncoder = new MessageHeaderEncoder();
    private final MessageHeaderDecoder header = new MessageHeaderDecoder();
    private final GroupSizeEncodingDecoder group = new GroupSizeEncodingDecoder();
    private final NoticesDecoder notices = new NoticesDecoder();
    private final FaultDecoder fault = new FaultDecoder();
    private @Nullable Transport transport;
    private int outEnd;
    private int nextFrameStart;
    private long gaps;
    private long frames;
    private long patienceNanos;

    /** Sockets are quicker with direct buffers, but a server's own clients come and go, and such memory is freed late. */
    Connection(boolean direct) {
        outBytes = direct ? ByteBuffer.allocateDirect(BUFFER_BYTES) : ByteBuffer.allocate(BUFFER_BYTES);
        inBytes = direct ? ByteBuffer.allocateDirect(BUFFER_BYTES) : ByteBuffer.allocate(BUFFER_BYTES);
        out = new UnsafeBuffer(outBytes);
        in = new UnsafeBuffer(inBytes);
        frame = new UnsafeBuffer(inBytes);
    }

    long patienceNanos() {
        return patienceNanos;
    }

    void patienceNanos(long nanos) {
        patienceNanos = nanos;
    }

    /** Starts over on a new transport; what was queued or half received is dropped. */
    void open(SocketAddress address, @Nullable SSLContext tls) throws IOException {
        close();
        outEnd = 0;
        nextFrameStart = 0;
        inBytes.clear();
        if (address instanceof SharedMemoryAddress shared) {
            openRings(shared);
        } else if (address instanceof LocalAddress local) {
            transport = local.open();
        } else if (address instanceof InetSocketAddress tcp && tcp.isUnresolved()) {
            throw new UnknownHostException("unknown host " + UserText.quote(tcp.getHostString()));
        } else if (address instanceof InetSocketAddress tcp && tls != null) {
            transport = new TlsTransport(tcp, tls, deadline());
        } else {
            transport = new PlainTransport(address, deadline());
        }
    }

    boolean isOpen() {
        return transport != null;
    }

    /** Counts the times that pushed notices may have been missed: each lost transport, and each push passed over. */
    long gaps() {
        return gaps;
    }

    /** Counts the frames received, on all transports. */
    long frames() {
        return frames;
    }

    /** Points the encoder at a new frame whose request id is filled in. {@link #end} completes it. */
    <T extends MessageEncoderFlyweight> T begin(T message, long requestId) throws IOException {
        if (outEnd > BUFFER_BYTES - Frames.MAX_BYTES) {
            flush();
        }
        headerEncoder
                .wrap(out, outEnd + Frames.HEADER_OFFSET)
                .blockLength(message.sbeBlockLength())
                .templateId(message.sbeTemplateId())
                .schemaId(message.sbeSchemaId())
                .version(message.sbeSchemaVersion());
        message.wrap(out, outEnd + Frames.BODY_OFFSET);
        out.putLong(outEnd + Frames.BODY_OFFSET, requestId, ByteOrder.LITTLE_ENDIAN);
        return message;
    }

    /** Adds the text that ends a request about a call, unless it is empty. Returns the message. */
    static <T extends MessageEncoderFlyweight> T withCallText(T message, String text) {
        if (!text.isEmpty()) {
            message.limit(Frames.putText(message.buffer(), message.limit(), text));
        }
        return message;
    }

    void end(MessageEncoderFlyweight message) {
        outEnd = Frames.seal(out, outEnd, message.encodedLength());
    }

    void flush() throws IOException {
        if (outEnd > 0) {
            outBytes.limit(outEnd).position(0);
            outEnd = 0;
            transport().write(outBytes, deadline());
        }
    }

    /**
     * Steps to the next frame if all of it has been received.
     *
     * @throws FaultException for NO_MAJORITY, which ends the connection whatever request it answers
     */
    boolean nextFrame() throws IOException {
        int available = inBytes.position() - nextFrameStart;
        if (available < Integer.BYTES) {
            return false;
        }
        int length = Frames.length(in, nextFrameStart);
        if (!Frames.isValidLength(length)) {
            throw new ProtocolException(
                    "the peer does not speak Headroom's protocol; check the port, and whether it wants TLS");
        }
        if (available < length) {
            return false;
        }
        frame.wrap(in, nextFrameStart, length);
        nextFrameStart += length;
        frames++;
        header.wrap(frame, Frames.HEADER_OFFSET);
        if (header.templateId() == FaultDecoder.TEMPLATE_ID && wrap(fault).codeRaw() == FaultCode.NO_MAJORITY.value()) {
            throw fault();
        }
        return true;
    }

    /** Waits for the next frame and steps to it. */
    void awaitFrame(long deadline) throws IOException {
        while (!nextFrame()) {
            checkOpen(transport().read(compacted(), deadline));
        }
    }

    /** The same where none need come. It looks once even if the deadline has passed. */
    boolean awaitFrameUntil(long deadline) throws IOException {
        if (nextFrame()) {
            return true;
        }
        receive();
        try {
            awaitFrame(deadline);
            return true;
        } catch (SocketTimeoutException none) {
            return false;
        }
    }

    /** Whether the current frame is a Notices, pushed or not. */
    boolean isNotices() {
        return header.templateId() == NoticesDecoder.TEMPLATE_ID;
    }

    /** Takes what has come, without waiting. */
    void receive() throws IOException {
        checkOpen(transport().readNow(compacted()));
    }

    /**
     * Points the decoder at the current frame, which must be of its kind. Reading a group or a text that runs past the
     * frame throws {@link IndexOutOfBoundsException}, for the caller to turn into {@link #malformed}.
     */
    <T extends MessageDecoderFlyweight> T decode(T message) throws ProtocolException {
        if (header.templateId() == message.sbeTemplateId()) {
            return wrap(message);
        }
        if (header.templateId() == FaultDecoder.TEMPLATE_ID) {
            throw fault();
        }
        throw new ProtocolException("expected message " + message.sbeTemplateId() + ", got " + header.templateId());
    }

    /** Checks that the group which comes next in this message is whole, if its entries have nothing after them. */
    void checkGroup(MessageDecoderFlyweight message, int leastEntryBytes) throws ProtocolException {
        int entriesAt = message.limit() + GroupSizeEncodingDecoder.ENCODED_LENGTH;
        if (entriesAt > frame.capacity()) {
            throw malformed();
        }
        group.wrap(frame, message.limit());
        if ((group.numInGroup() > 0 && group.blockLength() < leastEntryBytes)
                || entriesAt + (long) group.numInGroup() * group.blockLength() > frame.capacity()) {
            throw malformed();
        }
    }

    ProtocolException malformed() {
        return new ProtocolException("message " + header.templateId() + " does not fit its frame of " + frame.capacity()
                + " bytes; check that the peer is a Headroom controller");
    }

    /** Sends one request, while none is in flight, and decodes its reply. */
    <T extends MessageDecoderFlyweight> T exchange(MessageEncoderFlyweight request, T reply) throws IOException {
        end(request);
        return awaitReply(reply);
    }

    /** Sends the one request that is queued, and decodes its reply. Pushed notices are passed over. */
    <T extends MessageDecoderFlyweight> T awaitReply(T reply) throws IOException {
        flush();
        long deadline = deadline();
        for (awaitFrame(deadline); isNotices() && wrap(notices).pushed() != 0; awaitFrame(deadline)) {
            gaps++;
        }
        return decode(reply);
    }

    /**
     * The same for a request that holds an owner's id. Null if the controller has forgotten that owner since its name
     * was fetched, which it does only to an owner without calls.
     */
    <T extends MessageDecoderFlyweight> @Nullable T exchangeAboutOwner(MessageEncoderFlyweight request, T reply)
            throws IOException {
        try {
            return exchange(request, reply);
        } catch (FaultException e) {
            if (e.code() == FaultCode.BAD_OWNER.value()) {
                return null;
            }
            throw e;
        }
    }

    long deadline() {
        return System.nanoTime() + patienceNanos;
    }

    @Override
    public void close() {
        CloseHelper.quietClose(transport);
        transport = null;
        gaps++;
    }

    private FaultException fault() throws ProtocolException {
        wrap(fault);
        if (fault.limit() + Short.BYTES > frame.capacity()
                || fault.limit() + Short.BYTES + fault.messageLength() > frame.capacity()) {
            throw malformed();
        }
        return new FaultException(fault.codeRaw(), UserText.plain(fault.message()));
    }

    private void openRings(SharedMemoryAddress address) throws IOException {
        PlainTransport socket = new PlainTransport(address.socket(), deadline());
        transport = socket;
        try {
            transport =
                    new RingTransport(socket, address, exchange(begin(new OpenRingsEncoder(), 0), new RingsDecoder()));
        } catch (IndexOutOfBoundsException e) {
            throw malformed();
        } catch (FaultException e) {
            throw e.code() != FaultCode.HANDSHAKE_NEEDED.value()
                    ? e
                    : new FaultException(
                            e.code(),
                            "the controller has no shared memory; upgrade it, or use its socket without \"shm:\"");
        }
    }

    private <T extends MessageDecoderFlyweight> T wrap(T message) throws ProtocolException {
        int least = leastBlockBytes(message, header.version());
        if (header.blockLength() < least || Frames.BODY_OFFSET + header.blockLength() > frame.capacity()) {
            throw malformed();
        }
        message.wrap(frame, Frames.BODY_OFFSET, header.blockLength(), header.version());
        return message;
    }

    /** A block of version 1 ends where the fields of version 2 start. */
    private static int leastBlockBytes(MessageDecoderFlyweight message, int version) {
        if (version > Frames.FIRST_VERSION) {
            return message.sbeBlockLength();
        }
        return switch (message.sbeTemplateId()) {
            case WelcomeDecoder.TEMPLATE_ID -> WelcomeDecoder.mustResyncEncodingOffset();
            case AnswerDecoder.TEMPLATE_ID -> AnswerDecoder.preemptedEncodingOffset();
            case LinkStateDecoder.TEMPLATE_ID -> LinkStateDecoder.configuredBpsEncodingOffset();
            default -> message.sbeBlockLength();
        };
    }

    private ByteBuffer compacted() {
        inBytes.flip().position(nextFrameStart).compact();
        nextFrameStart = 0;
        return inBytes;
    }

    private Transport transport() throws IOException {
        if (transport == null) {
            throw new EOFException("the connection is closed");
        }
        return transport;
    }

    private static void checkOpen(int count) throws EOFException {
        if (count < 0) {
            throw new EOFException("the controller closed the connection");
        }
    }
}

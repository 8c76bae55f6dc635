package dev.headroom.controller.service;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.sbe.MessageHeaderDecoder;
import dev.headroom.protocol.sbe.ReloadDecoder;
import dev.headroom.protocol.sbe.TermsDecoder;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.PathCodec;
import java.nio.ByteOrder;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.sbe.MessageDecoderFlyweight;
import org.jspecify.annotations.Nullable;

/** One received frame. Its accessors check that the bytes are there, so a short frame never reaches the engine. */
final class Request {
    /** Thrown without a stack trace or an allocation, so that bad frames cost no more than good ones. */
    static final class Malformed extends Exception {
        private static final long serialVersionUID = 1L;

        private Malformed() {
            super("the frame is shorter than its message", null, false, false);
        }
    }

    private final Malformed malformed = new Malformed();
    private final UnsafeBuffer frame = new UnsafeBuffer(new byte[0]);
    private final MessageHeaderDecoder header = new MessageHeaderDecoder();
    private final PathCodec paths = new PathCodec();
    private int version;

    // Each is asked for several times.
    private int templateId;
    private int blockLength;

    /** Where the block of the decoded message ends, or its path. */
    private int decodedEnd;

    void wrap(DirectBuffer bytes, int offset, int length, int versionInUse) {
        version = versionInUse;
        frame.wrap(bytes, offset, length);
        header.wrap(frame, Frames.HEADER_OFFSET);
        templateId = header.templateId();
        blockLength = header.blockLength();
    }

    long id() {
        return Frames.requestId(frame, 0);
    }

    int schemaId() {
        return header.schemaId();
    }

    int templateId() {
        return templateId;
    }

    /** Whether the message exists in the version in use. */
    boolean isInVersion() {
        return version > Frames.FIRST_VERSION || templateId <= ReloadDecoder.TEMPLATE_ID;
    }

    /** Points the decoder at the message. A longer block, from a later version, is fine. */
    <T extends MessageDecoderFlyweight> T decode(T message) throws Malformed {
        decode(message, message.sbeBlockLength());
        return message;
    }

    /** Decodes a message whose block may end before its terms, and reads those and its path. False if that has too many hops. */
    boolean decode(MessageDecoderFlyweight message, CallPath into) throws Malformed {
        int termsOffset = message.sbeBlockLength() - TermsDecoder.ENCODED_LENGTH;
        decode(message, termsOffset);
        int end = paths.read(frame, blockEnd(), frame.capacity(), version, into);
        require(end != PathCodec.MALFORMED);
        decodedEnd = end == PathCodec.TOO_LONG ? paths.skip(frame, blockEnd(), frame.capacity()) : end;

        paths.readTerms(frame, Frames.BODY_OFFSET + termsOffset, blockEnd(), version, into.terms());
        return end != PathCodec.TOO_LONG;
    }

    /** Checks the text that follows what has been decoded, and returns its length. */
    int requireText() throws Malformed {
        require(decodedEnd + Short.BYTES <= frame.capacity());
        int length = Short.toUnsignedInt(frame.getShort(decodedEnd, ByteOrder.LITTLE_ENDIAN));
        require(decodedEnd + Short.BYTES + length <= frame.capacity());
        return length;
    }

    /** The text that may end a request about a call, once that is decoded. Null if it has none. */
    byte @Nullable [] callText() throws Malformed {
        boolean hasMore = decodedEnd != frame.capacity() && decodedEnd != PathCodec.MALFORMED;
        int length = hasMore && version > Frames.FIRST_VERSION ? requireText() : 0;
        if (length == 0) {
            return null;
        }
        byte[] text = new byte[length];
        frame.getBytes(decodedEnd + Short.BYTES, text);
        return text;
    }

    private void decode(MessageDecoderFlyweight message, int leastBytes) throws Malformed {
        require(blockLength >= leastBytes && blockEnd() <= frame.capacity());
        message.wrap(frame, Frames.BODY_OFFSET, blockLength, header.version());
        decodedEnd = blockEnd();
    }

    private int blockEnd() {
        return Frames.BODY_OFFSET + blockLength;
    }

    private void require(boolean condition) throws Malformed {
        if (!condition) {
            throw malformed;
        }
    }

    /** A cursor from the wire, where it is unsigned. */
    static int cursor(long cursor) {
        return (int) Math.min(Limits.MAX_CALLS, cursor);
    }
}

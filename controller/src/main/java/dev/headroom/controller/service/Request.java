package dev.headroom.controller.service;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.sbe.MessageHeaderDecoder;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.PathCodec;
import java.nio.ByteOrder;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.sbe.MessageDecoderFlyweight;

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

    void wrap(DirectBuffer bytes, int offset, int length, int versionInUse) {
        version = versionInUse;
        frame.wrap(bytes, offset, length);
        header.wrap(frame, Frames.HEADER_OFFSET);
    }

    long id() {
        return Frames.requestId(frame, 0);
    }

    int schemaId() {
        return header.schemaId();
    }

    int templateId() {
        return header.templateId();
    }

    /** Points the decoder at the message. A longer block, from a later version, is fine. */
    <T extends MessageDecoderFlyweight> T decode(T message) throws Malformed {
        require(header.blockLength() >= message.sbeBlockLength() && blockEnd() <= frame.capacity());
        message.wrap(frame, Frames.BODY_OFFSET, header.blockLength(), header.version());
        return message;
    }

    /** Reads the path that follows the block; false if it has too many hops. */
    boolean readPath(CallPath into) throws Malformed {
        int end = paths.read(frame, blockEnd(), frame.capacity(), version, into);
        require(end != PathCodec.MALFORMED);
        return end != PathCodec.TOO_LONG;
    }

    /** Checks the text that follows the block. */
    void requireText() throws Malformed {
        require(blockEnd() + Short.BYTES <= frame.capacity());
        int length = Short.toUnsignedInt(frame.getShort(blockEnd(), ByteOrder.LITTLE_ENDIAN));
        require(blockEnd() + Short.BYTES + length <= frame.capacity());
    }

    private int blockEnd() {
        return Frames.BODY_OFFSET + header.blockLength();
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

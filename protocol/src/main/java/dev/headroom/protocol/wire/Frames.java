package dev.headroom.protocol.wire;

import dev.headroom.protocol.sbe.MessageHeaderEncoder;
import dev.headroom.protocol.sbe.WelcomeEncoder;
import java.nio.ByteOrder;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;

/** A frame is its byte count as a little-endian uint32, an SBE message header and one message. */
public final class Frames {
    public static final int FIRST_VERSION = 1;

    /** The newest version of the protocol. */
    public static final int VERSION = MessageHeaderEncoder.SCHEMA_VERSION;

    public static final int DEFAULT_PORT = 7931;

    /** In place of an owner's or a link's id in a selection of calls. */
    public static final int ANY = 0xFFFF;

    /** In place of an owner's id: the owner of the connection. */
    public static final int OWN = 0xFFFE;

    /** Owners' ids are serial numbers below this, and then start again from 0. */
    public static final int OWNER_IDS = OWN;

    /** Where the message header starts. */
    public static final int HEADER_OFFSET = Integer.BYTES;

    /** Where the message, and so its request id, starts. */
    public static final int BODY_OFFSET = HEADER_OFFSET + MessageHeaderEncoder.ENCODED_LENGTH;

    public static final int MIN_BYTES = BODY_OFFSET + Long.BYTES;
    public static final int MAX_BYTES = 4096;

    private Frames() {}

    public static int length(DirectBuffer buffer, int frameOffset) {
        return buffer.getInt(frameOffset, ByteOrder.LITTLE_ENDIAN);
    }

    public static boolean isValidLength(int length) {
        return length >= MIN_BYTES && length <= MAX_BYTES;
    }

    public static long requestId(DirectBuffer buffer, int frameOffset) {
        return buffer.getLong(frameOffset + BODY_OFFSET, ByteOrder.LITTLE_ENDIAN);
    }

    /** The length of a Welcome's block in this version. That of version 1 ends before {@code mustResync}. */
    public static int welcomeBlockBytes(int version) {
        return version < WelcomeEncoder.mustResyncSinceVersion()
                ? WelcomeEncoder.mustResyncEncodingOffset()
                : WelcomeEncoder.BLOCK_LENGTH;
    }

    /** Completes a frame whose message has been encoded, and returns where the next one starts. */
    public static int seal(MutableDirectBuffer buffer, int frameOffset, int messageBytes) {
        int length = BODY_OFFSET + messageBytes;
        buffer.putInt(frameOffset, length, ByteOrder.LITTLE_ENDIAN);
        return frameOffset + length;
    }

    /** Writes a text, and returns where it ends. */
    public static int putText(MutableDirectBuffer buffer, int offset, String text) {
        int bytes = text.isEmpty() ? 0 : buffer.putStringWithoutLengthUtf8(offset + Short.BYTES, text);
        buffer.putShort(offset, (short) bytes, ByteOrder.LITTLE_ENDIAN);
        return offset + Short.BYTES + bytes;
    }
}

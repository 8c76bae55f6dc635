package dev.headroom.controller.cluster;

import dev.headroom.protocol.BadInputException;
import java.nio.ByteOrder;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;

/**
 * An entry of the cluster's log, little-endian: the format's version u8, the sending member u8, a stream u64, a sequence number
 * u64 and a word u64; then inputs, each its kind u8, a subject u64, a length u16 and so many bytes.
 *
 * <p>A member's messages form a stream with a random id, and are numbered from 1, so one that is sent again counts once. The first
 * one's word names the stream that it replaces. Number 0 is a tick, which only brings the time; its word is its sender's own.
 */
final class Message {
    static final int VERSION = 1;
    static final long TICK = 0;
    static final int HEADER_BYTES = 26;
    static final int INPUT_HEADER_BYTES = 11;

    private static final int STREAM_OFFSET = 2;
    private static final int SEQUENCE_OFFSET = 10;
    private static final int WORD_OFFSET = 18;
    private static final int LENGTH_OFFSET = 9;

    /** The stored code is the ordinal, so new kinds go last. Where a kind is about a session, that is its subject. */
    enum Input {
        /** An owner that has the operator role on this member. */
        OPERATOR,
        OPEN,
        /** With the name in the client's certificate. */
        OPEN_CERTIFIED,
        REQUEST,
        CLOSE,
        /** A piece of the large thing that the next {@link #FOUND} or {@link #TABLES} uses. */
        PART,
        /** The parts are a service to begin with. The subject is its seed, and the bytes its clock's offset. */
        FOUND,
        /** With the file's name. */
        RELOAD,
        /** The parts are the table file of this name. The subject is the number of the load. */
        TABLES,
        /** With the same subject, and the reason. */
        TABLES_FAILED,
        /** The sender may have forgotten changes that were acknowledged. */
        LOSS;

        private static final Input[] ALL = values();
    }

    private Message() {}

    static void begin(MutableDirectBuffer into, int member, long stream, long sequence) {
        into.putByte(0, (byte) VERSION);
        into.putByte(1, (byte) member);
        into.putLong(STREAM_OFFSET, stream, ByteOrder.LITTLE_ENDIAN);
        into.putLong(SEQUENCE_OFFSET, sequence, ByteOrder.LITTLE_ENDIAN);
    }

    /** What stands in the log for a stream whose sessions a seed has ended. */
    static long cancelled(long stream) {
        return ~stream;
    }

    static void setWord(MutableDirectBuffer message, long word) {
        message.putLong(WORD_OFFSET, word, ByteOrder.LITTLE_ENDIAN);
    }

    /** Returns where the input's bytes go. */
    @SuppressWarnings("EnumOrdinal") // The order is part of the format.
    static int putInput(MutableDirectBuffer into, int at, Input kind, long subject, int length) {
        into.putByte(at, (byte) kind.ordinal());
        into.putLong(at + 1, subject, ByteOrder.LITTLE_ENDIAN);
        into.putShort(at + LENGTH_OFFSET, (short) length, ByteOrder.LITTLE_ENDIAN);
        return at + INPUT_HEADER_BYTES;
    }

    static void checkVersion(int version, String what) {
        if (version != VERSION) {
            throw new BadInputException(
                    what + " has format " + version + ", and this Headroom reads " + VERSION + "; upgrade this member");
        }
    }

    static int version(DirectBuffer message) {
        return Byte.toUnsignedInt(message.getByte(0));
    }

    static int member(DirectBuffer message) {
        return message.getByte(1);
    }

    static long stream(DirectBuffer message) {
        return message.getLong(STREAM_OFFSET, ByteOrder.LITTLE_ENDIAN);
    }

    static long sequence(DirectBuffer message) {
        return message.getLong(SEQUENCE_OFFSET, ByteOrder.LITTLE_ENDIAN);
    }

    static long word(DirectBuffer message) {
        return message.getLong(WORD_OFFSET, ByteOrder.LITTLE_ENDIAN);
    }

    static Input kind(DirectBuffer message, int at) {
        return Input.ALL[message.getByte(at)];
    }

    static long subject(DirectBuffer message, int at) {
        return message.getLong(at + 1, ByteOrder.LITTLE_ENDIAN);
    }

    static int length(DirectBuffer message, int at) {
        return Short.toUnsignedInt(message.getShort(at + LENGTH_OFFSET, ByteOrder.LITTLE_ENDIAN));
    }
}

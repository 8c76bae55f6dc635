package dev.headroom.protocol.wire;

import java.lang.invoke.VarHandle;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.MessageHandler;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.concurrent.ringbuffer.OneToOneRingBuffer;
import org.agrona.concurrent.ringbuffer.RecordDescriptor;
import org.agrona.concurrent.ringbuffer.RingBufferDescriptor;

/**
 * One side's view of a connection's mapped file: a stream of bytes each way, and for each side a word that says whether it
 * sleeps. docs/protocol.md has the layout. The other side can write anything anywhere, so bytes are copied out before they
 * are looked at.
 */
public final class Rings {
    /** The capacity that the controller gives each ring. */
    public static final int RING_BYTES = 64 * 1024;

    private static final int CONTROLLER_WORD_OFFSET = 0;
    private static final int CLIENT_WORD_OFFSET = 128;
    private static final int RINGS_OFFSET = 256;
    private static final int AWAKE = 0;
    private static final int WANTS_BYTES = 1;
    private static final int WANTS_ROOM = 2;
    private static final int BYTES_RECORD = 1;

    /** Ends the file, where it is the first thing to go if that is shortened. */
    private static final long MARK = 0x5347_4e49_5252_4821L;

    private final UnsafeBuffer file;
    private final int ownWord;
    private final int otherWord;
    private final OneToOneRingBuffer in;
    private final OneToOneRingBuffer out;
    private final MessageHandler copier = this::copy;

    private ByteBuffer destination = ByteBuffer.allocate(0);
    private boolean sawBadRecord;

    private Rings(ByteBuffer mapped, boolean isController) {
        file = new UnsafeBuffer(mapped);
        int length = (file.capacity() - RINGS_OFFSET) / 2;
        OneToOneRingBuffer requests = new OneToOneRingBuffer(new UnsafeBuffer(mapped, RINGS_OFFSET, length));
        OneToOneRingBuffer replies = new OneToOneRingBuffer(new UnsafeBuffer(mapped, RINGS_OFFSET + length, length));
        in = isController ? requests : replies;
        out = isController ? replies : requests;
        ownWord = isController ? CONTROLLER_WORD_OFFSET : CLIENT_WORD_OFFSET;
        otherWord = isController ? CLIENT_WORD_OFFSET : CONTROLLER_WORD_OFFSET;
    }

    /** The controller's side of a file of zeros. It starts asleep. */
    public static Rings create(ByteBuffer mapped) {
        Rings rings = new Rings(mapped, true);
        rings.file.putLong(mapped.capacity() - Long.BYTES, MARK);
        rings.sleep(false);
        return rings;
    }

    /** The client's side. */
    public static Rings join(ByteBuffer mapped) {
        return new Rings(mapped, false);
    }

    public static int fileBytes(int ringBytes) {
        return RINGS_OFFSET + 2 * (ringBytes + RingBufferDescriptor.TRAILER_LENGTH);
    }

    /** The most bytes in one record. */
    public static int recordBytes(int ringBytes) {
        return ringBytes / 8;
    }

    /** Copies out the records that have come, while there is room for the longest, and returns the number of bytes. */
    public int read(ByteBuffer into) throws ProtocolException {
        int from = into.position();
        destination = into;
        try {
            // A read stops at the ring's end, so after one that found only padding there may be more.
            for (int empty = 0; empty < 2 && !sawBadRecord && into.remaining() >= in.maxMsgLength(); ) {
                empty += in.read(copier, 1) == 0 ? 1 : 0;
            }
        } catch (IndexOutOfBoundsException | IllegalArgumentException e) {
            sawBadRecord = true;
        }
        if (sawBadRecord) {
            throw new ProtocolException("a record in its ring makes no sense");
        }
        return into.position() - from;
    }

    /** Writes as many of these bytes as there is room for, and returns where the rest starts. */
    public int write(DirectBuffer bytes, int from, int end) throws ProtocolException {
        int at = from;
        try {
            while (at < end && out.write(BYTES_RECORD, bytes, at, Math.min(end - at, out.maxMsgLength()))) {
                at = Math.min(end, at + out.maxMsgLength());
            }
        } catch (IndexOutOfBoundsException e) {
            throw new ProtocolException("the counters of its rings make no sense");
        }
        return at;
    }

    /** Ask after a write. If true, send the other side a byte. */
    public boolean mustWakeReader() {
        return mustWake(WANTS_BYTES);
    }

    /** The same after a read. */
    public boolean mustWakeWriter() {
        return mustWake(WANTS_ROOM);
    }

    /** Asks to be woken. Look at the rings once more before waiting, as the other side may just have missed this. */
    public void sleep(boolean wantsRoom) {
        file.putInt(ownWord, wantsRoom ? WANTS_BYTES | WANTS_ROOM : WANTS_BYTES);
        VarHandle.fullFence();
    }

    public void wake() {
        file.putIntRelease(ownWord, AWAKE);
    }

    /** Whether the other side has begun a record that has not been read. */
    public boolean hasUnread() {
        return in.producerPosition() != in.consumerPosition();
    }

    /** Looks for what a read may never meet. It takes several cache lines from the other side, so it is for now and then. */
    public void check() throws ProtocolException {
        if (file.getLongVolatile(file.capacity() - Long.BYTES) != MARK
                || !isSound(in)
                || !isSound(out)
                || Integer.compareUnsigned(file.getIntVolatile(otherWord), WANTS_BYTES | WANTS_ROOM) > 0) {
            throw new ProtocolException("it has overwritten or shortened the file of its rings");
        }
    }

    private boolean mustWake(int wish) {
        // Pairs with the fence in the other side's sleep: either that side sees the ring's change, or this one its
        // word.
        VarHandle.fullFence();
        return (file.getIntVolatile(otherWord) & wish) != 0 && file.getAndSetInt(otherWord, AWAKE) != AWAKE;
    }

    private void copy(int type, MutableDirectBuffer ring, int index, int length) {
        if (type == BYTES_RECORD && length > 0 && length <= Math.min(in.maxMsgLength(), in.capacity() - index)) {
            ring.getBytes(index, destination, length);
        } else {
            sawBadRecord = true;
        }
    }

    /** One of the two counters is this side's own, and stands still. */
    private static boolean isSound(OneToOneRingBuffer ring) {
        long head = ring.consumerPosition();
        long tail = ring.producerPosition();
        return (head | tail) % RecordDescriptor.ALIGNMENT == 0
                && Long.compareUnsigned(tail - head, ring.capacity()) <= 0;
    }
}

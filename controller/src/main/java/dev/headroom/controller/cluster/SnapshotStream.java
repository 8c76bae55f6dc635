package dev.headroom.controller.cluster;

import io.aeron.ExclusivePublication;
import io.aeron.Image;
import io.aeron.Publication;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.List;
import java.util.zip.CRC32C;
import org.agrona.DirectBuffer;
import org.agrona.ExpandableArrayBuffer;
import org.agrona.collections.MutableInteger;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.UnsafeBuffer;

/** A snapshot in Aeron's archive: its bytes in fragments, and then their CRC-32C as a little-endian u32. */
final class SnapshotStream {
    private static final int FRAGMENTS_PER_POLL = 64;

    private SnapshotStream() {}

    /** Returns how many bytes it was. */
    static long write(List<DirectBuffer> pieces, ExclusivePublication to, IdleStrategy idle) throws IOException {
        CRC32C checksum = new CRC32C();
        long bytes = 0;
        for (DirectBuffer piece : pieces) {
            checksum.update(piece.byteArray(), piece.wrapAdjustment(), piece.capacity());
            offer(piece, to, idle);
            bytes += piece.capacity();
        }
        UnsafeBuffer end = new UnsafeBuffer(new byte[Integer.BYTES]);
        end.putInt(0, (int) checksum.getValue(), ByteOrder.LITTLE_ENDIAN);
        offer(end, to, idle);
        return bytes;
    }

    static DirectBuffer read(Image from, IdleStrategy idle) throws IOException {
        ExpandableArrayBuffer whole = new ExpandableArrayBuffer();
        MutableInteger end = new MutableInteger();
        for (int fragments = 1; fragments > 0 || !(from.isEndOfStream() || from.isClosed()); idle.idle(fragments)) {
            fragments = from.poll(
                    (buffer, offset, length, header) -> whole.putBytes(end.getAndAdd(length), buffer, offset, length),
                    FRAGMENTS_PER_POLL);
        }
        int length = Math.max(0, end.get() - Integer.BYTES);
        CRC32C checksum = new CRC32C();
        checksum.update(whole.byteArray(), 0, length);
        if (length == 0 || whole.getInt(length, ByteOrder.LITTLE_ENDIAN) != (int) checksum.getValue()) {
            throw new IOException("the cluster's snapshot is damaged");
        }
        return new UnsafeBuffer(whole.byteArray(), 0, length);
    }

    private static void offer(DirectBuffer bytes, ExclusivePublication to, IdleStrategy idle) throws IOException {
        for (int at = 0; at < bytes.capacity(); ) {
            int length = Math.min(to.maxPayloadLength(), bytes.capacity() - at);
            long result = to.offer(bytes, at, length);
            if (result > 0) {
                at += length;
                idle.reset();
            } else if (result == Publication.BACK_PRESSURED || result == Publication.ADMIN_ACTION) {
                idle.idle();
            } else {
                throw new IOException("the archive has stopped taking the snapshot");
            }
        }
    }
}

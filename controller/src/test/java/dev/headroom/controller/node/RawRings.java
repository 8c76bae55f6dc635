package dev.headroom.controller.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.Requests;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import dev.headroom.protocol.wire.Frames;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HexFormat;
import org.agrona.concurrent.UnsafeBuffer;

/** A client of shared memory that follows docs/protocol.md byte by byte, and can do what it should not. */
final class RawRings implements AutoCloseable {
    static final int CAPACITY = 65_536;
    static final int REQUESTS = 256;
    static final int REQUESTS_TAIL = REQUESTS + CAPACITY + 128;
    static final int REPLIES = 1024 + CAPACITY;
    static final int REPLIES_HEAD = REPLIES + CAPACITY + 384;

    final Requests requests = new Requests();
    final SocketChannel socket;
    final Path path;
    final FileChannel file;
    final UnsafeBuffer memory;
    private long tail;
    private long head;

    RawRings(RunningServer server) throws IOException {
        socket = SocketChannel.open(UnixDomainSocketAddress.of(server.socket));
        socket.write(ByteBuffer.wrap(HexFormat.of().parseHex("14000000" + "0800180052480200" + "0700000000000000")));
        ByteBuffer offer = ByteBuffer.allocate(Frames.MAX_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        socket.read(offer);
        assertThat(offer.getShort(6)).isEqualTo((short) 110);
        assertThat(offer.getLong(12)).isEqualTo(7);
        assertThat(offer.getInt(20)).isEqualTo(CAPACITY);
        path = server.socket.resolveSibling(new String(offer.array(), 26, offer.getShort(24), StandardCharsets.UTF_8));
        file = FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE);
        assertThat(file.size()).isEqualTo(1792 + 2 * CAPACITY);
        memory = new UnsafeBuffer(file.map(FileChannel.MapMode.READ_WRITE, 0, file.size()));
    }

    RawRings hello(String owner) throws IOException {
        send(Requests.bytes(requests.hello(owner, Frames.VERSION, 0, 0)));
        assertThat(readRecord().getShort(6)).isEqualTo((short) WelcomeDecoder.TEMPLATE_ID);
        return this;
    }

    /** One record, before the ring's end. */
    void send(byte[] bytes) throws IOException {
        publish(begin(bytes), 8 + bytes.length);
    }

    /** All of a write but its last store. Returns where the record is. */
    int begin(byte[] bytes) {
        int record = REQUESTS + (int) tail;
        tail += (bytes.length + 15) & ~7;
        memory.putLongRelease(REQUESTS_TAIL, tail);
        memory.putLong(REQUESTS + (int) tail, 0);
        memory.putInt(record + 4, 1);
        memory.putBytes(record + 8, bytes);
        return record;
    }

    void publish(int record, int length) throws IOException {
        memory.putIntVolatile(record, length);
        if (memory.getAndSetInt(0, 0) != 0) {
            wakeController();
        }
    }

    void wakeController() {
        try {
            socket.write(ByteBuffer.allocate(1));
        } catch (IOException closed) {
            // It may have found the request by itself, and closed after a fault. The reading shows both.
        }
    }

    /** The bytes of the next record; null if the controller has closed the connection without one. */
    ByteBuffer readRecord() throws IOException {
        int record = REPLIES + (int) (head % CAPACITY);
        for (boolean ended = false; ; ended = sleep()) {
            memory.putIntVolatile(128, 1);
            if (memory.getIntVolatile(record) > 0) {
                break;
            }
            if (ended) {
                return null;
            }
        }
        byte[] bytes = new byte[memory.getInt(record) - 8];
        boolean isPadding = memory.getInt(record + 4) == -1;
        memory.getBytes(record + 8, bytes);
        head += (bytes.length + 15) & ~7;
        memory.putLongVolatile(REPLIES_HEAD, head);
        if ((memory.getIntVolatile(0) & 2) != 0 && memory.getAndSetInt(0, 0) != 0) {
            wakeController();
        }
        return isPadding ? readRecord() : ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    boolean isControllerAsleep() {
        return memory.getIntVolatile(0) != 0;
    }

    /** Waits for a wake-up, and says whether the connection has ended instead. */
    boolean sleep() {
        try {
            return socket.read(ByteBuffer.allocate(64)) < 0;
        } catch (IOException reset) {
            return true;
        }
    }

    void awaitEnd() {
        while (!sleep()) {
            Thread.onSpinWait();
        }
    }

    @Override
    public void close() throws IOException {
        socket.close();
        file.close();
    }
}

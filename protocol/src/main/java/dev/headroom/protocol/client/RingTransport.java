package dev.headroom.protocol.client;

import dev.headroom.protocol.UserText;
import dev.headroom.protocol.sbe.RingsDecoder;
import dev.headroom.protocol.wire.Rings;
import dev.headroom.protocol.wire.Spin;
import dev.headroom.protocol.wire.Transport;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.TimeUnit;
import org.agrona.concurrent.UnsafeBuffer;

/** Shared memory. The socket only wakes a side that sleeps, and tells when the controller has gone. Nothing is allocated after connecting. */
final class RingTransport implements Transport {
    /** One record must fit in a connection's buffer, beside a part of a frame. */
    private static final int MOST_RING_BYTES = 256 * 1024;

    private static final int LEAST_RING_BYTES = 4096;

    /** How often a caller that never waits pays for a look at the socket. */
    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private final PlainTransport socket;

    /** The collector unmaps it. Doing that in {@link #close} would crash a thread that is still waiting. */
    private final Rings rings;

    private final ByteBuffer wakeUps = ByteBuffer.allocateDirect(256);
    private final UnsafeBuffer outgoing = new UnsafeBuffer(wakeUps);
    private final Spin spin = new Spin();
    private long lookedNanos = System.nanoTime();
    private long waitedNanos;
    private boolean asleep;
    private boolean ended;

    /** {@code offer} is the controller's answer on that socket. */
    RingTransport(PlainTransport socket, SharedMemoryAddress address, RingsDecoder offer) throws IOException {
        this.socket = socket;
        long ringBytes = offer.ringBytes();
        String name = offer.file();
        if (Long.bitCount(ringBytes) != 1
                || ringBytes < LEAST_RING_BYTES
                || ringBytes > MOST_RING_BYTES
                || !name.matches("[^/\\x00]+")) {
            throw unusable();
        }
        Path path = address.socket().getPath().toRealPath().resolveSibling(name);
        try (FileChannel file = FileChannel.open(path, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            if (file.size() != Rings.fileBytes((int) ringBytes)) {
                throw unusable();
            }
            rings = Rings.join(file.map(FileChannel.MapMode.READ_WRITE, 0, file.size()));
        } catch (NoSuchFileException | AccessDeniedException e) {
            throw new IOException(
                    "cannot open the shared memory " + UserText.quote(path.toString())
                            + "; the client needs the controller's folder, not just its socket, and the socket's group",
                    e);
        }
    }

    @Override
    public void write(ByteBuffer bytes, long deadline) throws IOException {
        outgoing.wrap(bytes);
        for (long since = 0; bytes.hasRemaining(); ) {
            int rest = rings.write(outgoing, bytes.position(), bytes.limit());
            if (rest > bytes.position()) {
                bytes.position(rest);
                since = 0;
                wakeIf(rings.mustWakeReader());
            } else if (ended) {
                throw new EOFException("the controller closed the connection");
            } else {
                since = pause(since, true, deadline);
            }
        }
        stayAwake();
    }

    @Override
    public int read(ByteBuffer into, long deadline) throws IOException {
        int count = take(into);
        for (long since = 0; count == 0; count = take(into)) {
            since = pause(since, false, deadline);
        }
        spin.onTraffic(waitedNanos);
        waitedNanos = 0;
        stayAwake();
        return count;
    }

    @Override
    public int readNow(ByteBuffer into) throws IOException {
        int count = take(into);
        if (count == 0 && System.nanoTime() - lookedNanos > LOOK_NANOS) {
            lookedNanos = System.nanoTime();
            try {
                ended = socket.readNow(wakeUps.clear()) < 0;
            } catch (IOException e) {
                ended = true;
            }
            return take(into);
        }
        return count;
    }

    @Override
    public void close() {
        socket.close();
    }

    /** What the controller wrote before it closed still counts. */
    private int take(ByteBuffer into) throws IOException {
        int count = rings.read(into);
        if (count > 0) {
            wakeIf(rings.mustWakeWriter());
        }
        return count == 0 && ended ? -1 : count;
    }

    /** Waits a little after a look at the rings that was in vain, and returns when the wait began; that is 0 at first. */
    @SuppressWarnings("ThreadPriorityCheck") // The controller may be waiting for this very core.
    private long pause(long since, boolean wantsRoom, long deadline) throws IOException {
        long now = System.nanoTime();
        waitedNanos = since == 0 ? 0 : now - since;
        if (!spin.shouldYield(waitedNanos)) {
            Thread.onSpinWait();
        } else if (!spin.isOver(waitedNanos)) {
            Thread.yield();
        } else if (!asleep) {
            rings.sleep(wantsRoom);
            asleep = true;
        } else {
            awaitWakeUp(deadline);
        }
        return since == 0 ? now : since;
    }

    private void awaitWakeUp(long deadline) throws SocketTimeoutException {
        try {
            ended = socket.read(wakeUps.clear(), deadline) < 0;
        } catch (SocketTimeoutException e) {
            throw e;
        } catch (IOException | ClosedSelectorException | CancelledKeyException e) {
            ended = true;
        } finally {
            stayAwake();
        }
    }

    private void stayAwake() {
        if (asleep) {
            rings.wake();
            asleep = false;
        }
    }

    private void wakeIf(boolean needed) {
        try {
            if (needed) {
                socket.writeNow(wakeUps.clear().limit(1));
            }
        } catch (IOException e) {
            ended = true;
        }
    }

    private static ProtocolException unusable() {
        return new ProtocolException(
                "the peer offers shared memory that this client cannot use; check that it is a Headroom controller");
    }
}

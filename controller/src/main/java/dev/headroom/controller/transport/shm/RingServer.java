package dev.headroom.controller.transport.shm;

import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.log.Threads;
import dev.headroom.controller.transport.SessionHost;
import dev.headroom.controller.transport.Watchdog;
import dev.headroom.protocol.sbe.MessageHeaderDecoder;
import dev.headroom.protocol.sbe.MessageHeaderEncoder;
import dev.headroom.protocol.sbe.OpenRingsDecoder;
import dev.headroom.protocol.sbe.RingsEncoder;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.Rings;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/** Gives rings to the clients that ask for them, and polls those that have had traffic lately. For the decision thread. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes its channel, and a failed close has no cure.
public final class RingServer implements Closeable {
    /** The longest that busy rings keep the sockets waiting, but for the turn that is under way. */
    private static final long SLICE_NANOS = TimeUnit.MICROSECONDS.toNanos(50);

    private final SessionHost host;
    private final Watchdog watchdog;
    private final OperatorLog log;
    private final boolean busyPoll;
    private final List<RingConnection> awake = new ArrayList<>();

    private final ExecutorService files = Threads.onDemand("headroom-rings");

    private volatile @Nullable Path socket;
    private long trafficNanos = System.nanoTime();
    private int lastPolled;
    private boolean busy;

    /** With {@code busyPoll}, no ring is left to sleep. */
    public RingServer(SessionHost host, Watchdog watchdog, OperatorLog log, boolean busyPoll) {
        this.host = host;
        this.watchdog = watchdog;
        this.log = log;
        this.busyPoll = busyPoll;
    }

    /** Whether this whole frame asks for rings. */
    public static boolean isAskedFor(DirectBuffer bytes, int offset) {
        if (!Frames.isValidLength(Frames.length(bytes, offset))) {
            return false;
        }
        MessageHeaderDecoder header = new MessageHeaderDecoder().wrap(bytes, offset + Frames.HEADER_OFFSET);
        return header.schemaId() == MessageHeaderDecoder.SCHEMA_ID
                && header.templateId() == OpenRingsDecoder.TEMPLATE_ID;
    }

    /** A place beside a server's socket for a throw-away one. The next start on that socket clears it. */
    public static Path scratchBeside(Path socket) {
        return RingFile.pathBeside(socket, 0);
    }

    /** Call it once it is known that no other server has this socket, and before listening. For any thread. */
    public void offerAt(Path path) {
        socket = path;
        try {
            RingFile.deleteAllBeside(path);
        } catch (IOException e) {
            // Listening fails too if the folder is missing, and says so. One that cannot be listed still serves.
        }
    }

    /** Takes over a Unix socket's channel, whose first frame has asked for rings. */
    public void accept(Channel channel, long requestId) {
        RingConnection connection = new RingConnection(channel, this, host, watchdog);
        files.execute(() -> {
            if (channel.isOpen()) {
                makeFile(connection, channel, requestId);
            }
        });
    }

    /**
     * Serves the rings that are awake, over and over while traffic keeps coming, for one slice.
     *
     * @return whether any is still awake, in which case nothing would end a wait for the sockets
     */
    @SuppressWarnings("ThreadPriorityCheck") // A client may be waiting for this very core.
    public boolean poll() {
        busy = false;
        if (awake.isEmpty()) {
            return false;
        }
        long began = System.nanoTime();
        long now = began;
        for (int polled = 1; !awake.isEmpty() && now - began < SLICE_NANOS; polled++) {
            lastPolled = lastPolled + 1 < awake.size() ? lastPolled + 1 : 0;
            RingConnection connection = awake.get(lastPolled);
            now = connection.poll(now);
            trafficNanos += Math.max(0, connection.trafficNanos() - trafficNanos);
            if (connection.isEnded() || (!busyPoll && connection.hasSpunOut(now) && connection.sleep())) {
                awake.remove(lastPolled--);
            } else if (polled >= awake.size() && connection.shouldYield(now - trafficNanos)) {
                if (!busyPoll) {
                    Thread.yield();
                }
                break;
            }
        }
        busy = !awake.isEmpty() && now - began >= SLICE_NANOS;
        return !awake.isEmpty();
    }

    /** Whether another request is likely at any moment. */
    public boolean isBusy() {
        return busy;
    }

    /** Call it once the channels are closed. */
    @Override
    public void close() {
        files.shutdown();
        Threads.awaitEnd(files);
    }

    void wake(RingConnection connection) {
        awake.add(connection);
    }

    /** Its client has mapped it. */
    void delete(RingFile file) {
        files.execute(file::delete);
    }

    void discard(RingFile file) {
        files.execute(() -> {
            file.delete();
            file.unmap();
        });
    }

    private void makeFile(RingConnection connection, Channel channel, long requestId) {
        RingFile file;
        try {
            file = RingFile.beside(Objects.requireNonNull(socket));
        } catch (IOException e) {
            String reason = "cannot make a file for shared memory beside the socket ("
                    + (e instanceof FileSystemException known && known.getReason() != null
                            ? known.getReason()
                            : e.getMessage())
                    + "); put the socket in a folder with room, such as one in /run";
            log.report(RingConnection.PEER, "a client is turned away: " + reason);
            channel.writeAndFlush(Unpooled.wrappedBuffer(host.refusal(reason)))
                    .addListener(ChannelFutureListener.CLOSE);
            return;
        }
        try {
            channel.eventLoop().execute(() -> {
                if (connection.open(file)) {
                    channel.writeAndFlush(offer(requestId, file));
                }
            });
        } catch (RejectedExecutionException stopped) {
            file.delete();
        }
    }

    private static ByteBuf offer(long requestId, RingFile file) {
        byte[] bytes = new byte[Frames.MAX_BYTES];
        UnsafeBuffer frame = new UnsafeBuffer(bytes);
        RingsEncoder offer = new RingsEncoder()
                .wrapAndApplyHeader(frame, Frames.HEADER_OFFSET, new MessageHeaderEncoder())
                .requestId(requestId)
                .ringBytes(Rings.RING_BYTES)
                .file(file.path.getFileName().toString());
        return Unpooled.wrappedBuffer(bytes, 0, Frames.seal(frame, 0, offer.encodedLength()));
    }
}

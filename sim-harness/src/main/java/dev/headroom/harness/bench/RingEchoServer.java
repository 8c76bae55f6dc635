package dev.headroom.harness.bench;

import dev.headroom.harness.PeerProcess;
import dev.headroom.protocol.wire.Rings;
import dev.headroom.protocol.wire.Spin;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * The least that a round trip through the controller's kind of rings can take. One thread serves them all, and spins and
 * sleeps as the controller does. One socket wakes it.
 */
public final class RingEchoServer {
    /** More than all requests in flight take, so that no write has to wait. */
    static final int RING_BYTES = 2 * Rings.RING_BYTES;

    private final Rings[] connections;
    private final ByteBuffer bytes = ByteBuffer.allocateDirect(RING_BYTES);
    private final UnsafeBuffer view = new UnsafeBuffer(bytes);

    private RingEchoServer(Rings[] connections) {
        this.connections = connections;
    }

    /** The arguments are the socket, the file for the rings, and the number of connections. */
    public static void main(String[] arguments) throws IOException {
        RingEchoServer server =
                new RingEchoServer(map(Path.of(arguments[1]), Integer.parseInt(arguments[2]), Rings::create));
        try (ServerSocketChannel listener =
                ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(UnixDomainSocketAddress.of(arguments[0]))) {
            Thread echo = new Thread(() -> server.serve(listener), "echo");
            echo.setDaemon(true);
            echo.start();
            PeerProcess.serveUntilDismissed(0);
        }
    }

    /** One side of every connection. */
    static Rings[] map(Path path, int connections, Function<ByteBuffer, Rings> side) throws IOException {
        int each = Rings.fileBytes(RING_BYTES);
        try (FileChannel file =
                FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            ByteBuffer mapped = file.map(FileChannel.MapMode.READ_WRITE, 0, (long) connections * each);
            return IntStream.range(0, connections)
                    .mapToObj(number -> side.apply(mapped.slice(number * each, each)))
                    .toArray(Rings[]::new);
        }
    }

    /** Waits a little, after the rings have been empty for so long. */
    @SuppressWarnings("ThreadPriorityCheck") // The other side may need this core.
    static void pause(Spin spin, long idleNanos) {
        if (!spin.shouldYield(idleNanos)) {
            Thread.onSpinWait();
        } else {
            Thread.yield();
        }
    }

    private void serve(ServerSocketChannel listener) {
        try (SocketChannel wakeUps = listener.accept()) {
            while (wakeUps.read(bytes.clear()) >= 0) {
                do {
                    echoUntilIdle();
                } while (!fallAsleep());
            }
        } catch (IOException e) {
            if (listener.isOpen()) {
                System.err.println("the echo server lost its connections: " + e);
            }
        }
    }

    private void echoUntilIdle() throws IOException {
        for (Rings rings : connections) {
            rings.wake();
        }
        long lastTraffic = System.nanoTime();
        Spin spin = new Spin();
        for (long idle = 0; !spin.isOver(idle); idle = System.nanoTime() - lastTraffic) {
            if (echoEach()) {
                spin.onTraffic(idle);
                lastTraffic = System.nanoTime();
            } else {
                pause(spin, idle);
            }
        }
    }

    private boolean fallAsleep() throws IOException {
        for (Rings rings : connections) {
            rings.sleep(false);
        }
        return !echoEach();
    }

    private boolean echoEach() throws IOException {
        boolean any = false;
        for (Rings rings : connections) {
            int count = rings.read(bytes.clear());
            rings.write(view, 0, count);
            any |= count > 0;
        }
        return any;
    }
}

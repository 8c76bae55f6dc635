package dev.headroom.harness.bench;

import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.wire.Rings;
import dev.headroom.protocol.wire.Spin;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import org.agrona.concurrent.UnsafeBuffer;

/** A connection to a {@link RingEchoServer}. It never sleeps while it waits. */
final class RingEchoClient implements BenchClient {
    private static final long PATIENCE_NANOS = Endpoint.DEFAULT_TIMEOUT.toNanos();

    private final Spin spin = new Spin();

    private final Rings rings;
    private final SocketChannel wakeUps;
    private final UnsafeBuffer out = new UnsafeBuffer(new byte[PipelinedClient.MAX_IN_FLIGHT * Echo.MESSAGE_BYTES]);
    private final ByteBuffer in = ByteBuffer.allocateDirect(RingEchoServer.RING_BYTES);
    private int unsentBytes;
    private int partBytes;

    RingEchoClient(Rings rings, SocketChannel wakeUps) {
        this.rings = rings;
        this.wakeUps = wakeUps;
    }

    @Override
    public void queue() {
        unsentBytes += Echo.MESSAGE_BYTES;
    }

    @Override
    public void flush() throws IOException {
        if (unsentBytes > 0) {
            unsentBytes -= rings.write(out, 0, unsentBytes);
            if (rings.mustWakeReader()) {
                wakeUps.write(in.clear().limit(1));
            }
        }
    }

    @Override
    public int await() throws IOException {
        long began = System.nanoTime();
        int answers;
        long waited = 0;
        while ((answers = poll()) == 0) {
            waited = System.nanoTime() - began;
            if (waited > PATIENCE_NANOS) {
                throw new IOException("the echo of the benchmark has stopped answering");
            }
            RingEchoServer.pause(spin, waited);
        }
        spin.onTraffic(waited);
        return answers;
    }

    @Override
    public int poll() throws IOException {
        int bytes = partBytes + rings.read(in.clear());
        partBytes = bytes % Echo.MESSAGE_BYTES;
        return bytes / Echo.MESSAGE_BYTES;
    }

    @Override
    public void close() {}
}

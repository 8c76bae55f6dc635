package dev.headroom.benchmarks;

import dev.headroom.harness.PeerProcess;
import dev.headroom.harness.bench.BenchClient;
import dev.headroom.harness.bench.Echo;
import io.aeron.Aeron;
import io.aeron.CommonContext;
import io.aeron.ExclusivePublication;
import io.aeron.Image;
import io.aeron.Publication;
import io.aeron.Subscription;
import io.aeron.driver.MediaDriver;
import io.aeron.driver.ThreadingMode;
import io.aeron.logbuffer.BufferClaim;
import io.aeron.logbuffer.FragmentHandler;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.agrona.CloseHelper;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.SleepingMillisIdleStrategy;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * An echo over Aeron IPC in a process of its own, and a client of it. Both spin, so close it after its round. The media
 * driver is no part of a round trip over IPC, and sleeps between its duty cycles so as to leave them the cores.
 */
final class AeronEcho implements BenchClient {
    private static final int REQUESTS = 1;
    private static final int REPLIES = 2;

    /** Small enough to stay in the cache, and large enough for the traffic between two duty cycles of the driver. */
    private static final int TERM_BYTES = 1 << 20;

    /** One side's publication, and its image of the other side's. */
    private static final class Duplex {
        private final ExclusivePublication out;
        private final Image in;
        private final BufferClaim claim = new BufferClaim();

        /** Waits for the other side. */
        Duplex(Aeron aeron, int outStream, int inStream) {
            out = aeron.addExclusivePublication(CommonContext.IPC_CHANNEL, outStream);
            Subscription subscription = aeron.addSubscription(CommonContext.IPC_CHANNEL, inStream);
            while (!(out.isConnected() && subscription.isConnected()) && !aeron.isClosed()) {
                LockSupport.parkNanos(1_000_000);
            }
            in = subscription.imageAtIndex(0);
        }

        void send(DirectBuffer message, int offset, int length) {
            for (long result = out.tryClaim(length, claim); result < 0; result = out.tryClaim(length, claim)) {
                if (result != Publication.BACK_PRESSURED && result != Publication.ADMIN_ACTION) {
                    throw new UncheckedIOException(new IOException("Aeron: " + Publication.errorString(result)));
                }
                Thread.onSpinWait();
            }
            claim.putBytes(message, offset, length).commit();
        }
    }

    private final UnsafeBuffer message = new UnsafeBuffer(new byte[Echo.MESSAGE_BYTES]);
    private final UnsafeBuffer reply = new UnsafeBuffer(new byte[Echo.MESSAGE_BYTES]);
    private final FragmentHandler onReply =
            (buffer, offset, length, header) -> reply.putBytes(0, buffer, offset, length);
    private final PeerProcess server;
    private final Aeron aeron;
    private final Duplex duplex;

    AeronEcho() throws IOException {
        String folder = CommonContext.generateRandomDirName();
        server = new PeerProcess(AeronEcho.class, List.of("-Dagrona.disable.bounds.checks=true"), folder);
        aeron = connect(folder);
        duplex = new Duplex(aeron, REQUESTS, REPLIES);
    }

    /** The echo's side. The argument is the media driver's folder. */
    @SuppressWarnings("try") // The driver works on its own thread.
    public static void main(String[] arguments) throws IOException {
        try (MediaDriver driver = MediaDriver.launch(new MediaDriver.Context()
                        .aeronDirectoryName(arguments[0])
                        .dirDeleteOnShutdown(true)
                        .threadingMode(ThreadingMode.SHARED)
                        .sharedIdleStrategy(new SleepingMillisIdleStrategy(1))
                        .ipcTermBufferLength(TERM_BYTES)
                        .termBufferSparseFile(false));
                Aeron aeron = connect(arguments[0])) {
            Thread echo = new Thread(() -> echo(new Duplex(aeron, REPLIES, REQUESTS)), "echo");
            echo.setDaemon(true);
            echo.start();
            PeerProcess.serveUntilDismissed(0);
        }
    }

    @Override
    public void queue() {
        duplex.send(message, 0, Echo.MESSAGE_BYTES);
    }

    @Override
    public void flush() {}

    @Override
    public int await() throws IOException {
        int answers;
        while ((answers = poll()) == 0) {
            if (duplex.in.isClosed()) {
                throw new IOException("the Aeron echo has gone");
            }
            Thread.onSpinWait();
        }
        return answers;
    }

    @Override
    public int poll() {
        return duplex.in.poll(onReply, 1);
    }

    @Override
    public void close() {
        CloseHelper.quietCloseAll(aeron, server);
    }

    private static Aeron connect(String folder) {
        return Aeron.connect(new Aeron.Context().aeronDirectoryName(folder).preTouchMappedMemory(true));
    }

    private static void echo(Duplex duplex) {
        FragmentHandler back = (buffer, offset, length, header) -> duplex.send(buffer, offset, length);
        while (!duplex.in.isClosed()) {
            if (duplex.in.poll(back, 1) == 0) {
                Thread.onSpinWait();
            }
        }
    }
}

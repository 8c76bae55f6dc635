package dev.headroom.benchmarks;

import dev.headroom.controller.cluster.AeronNode;
import dev.headroom.controller.cluster.Channels;
import dev.headroom.controller.cluster.LogFolder;
import dev.headroom.harness.PeerProcess;
import dev.headroom.harness.ScratchFolder;
import dev.headroom.harness.bench.BenchClient;
import dev.headroom.harness.bench.Echo;
import io.aeron.Publication;
import io.aeron.cluster.client.AeronCluster;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.UnsafeBuffer;

/** Three processes of {@link ClusterEchoService}. */
final class ClusterEcho implements Closeable {
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(20);

    /** A plain client on one member's media driver, which is where that member of a controller has its own. */
    private final class Client implements BenchClient {
        private final UnsafeBuffer message = new UnsafeBuffer(new byte[Echo.MESSAGE_BYTES]);
        private final IdleStrategy idle = AeronNode.newIdleStrategy();
        private final AeronCluster session;
        private int echoes;

        Client(int member) {
            session = AeronCluster.connect(new Channels(ports.membership(member))
                    .client()
                    .aeronDirectoryName(folder(member).driver())
                    .idleStrategy(AeronNode.newIdleStrategy())
                    .messageTimeoutNs(PATIENCE_NANOS)
                    .egressListener((id, timestamp, buffer, offset, length, header) -> echoes++));
        }

        @Override
        public void queue() throws IOException {
            idle.reset();
            for (long result = offer(); result < 0; result = offer()) {
                if (!ClusterEchoService.isBusy(result)) {
                    throw new IOException("the cluster's echo: " + Publication.errorString(result));
                }
                idle.idle();
            }
        }

        @Override
        public void flush() {}

        @Override
        public int await() throws IOException {
            long began = System.nanoTime();
            idle.reset();
            int answers;
            while ((answers = poll()) == 0) {
                if (System.nanoTime() - began > PATIENCE_NANOS) {
                    throw new IOException("the cluster's echo has stopped answering, as it does after an election");
                }
                idle.idle();
            }
            return answers;
        }

        @Override
        public int poll() {
            echoes = 0;
            session.pollEgress();
            return echoes;
        }

        @Override
        public void close() {
            session.close();
        }

        private long offer() {
            return session.offer(message, 0, Echo.MESSAGE_BYTES);
        }
    }

    private final MemberPorts ports = MemberPorts.free();
    private final ScratchFolder scratch = new ScratchFolder();
    private final List<PeerProcess> members = new ArrayList<>();

    /** The members start together, so that none misses the first election. */
    ClusterEcho() throws IOException {
        List<CompletableFuture<PeerProcess>> starts = IntStream.range(0, MemberPorts.MEMBERS)
                .mapToObj(
                        member -> CompletableFuture.supplyAsync(() -> start(member), work -> new Thread(work).start()))
                .toList();
        starts.forEach(start ->
                start.thenAccept(members::add).exceptionally(failure -> null).join());
        if (members.size() < starts.size()) {
            close();
            throw new IOException("the cluster's echo did not start");
        }
    }

    /** Its session ends if it is silent for ten seconds, so each round needs its own. */
    BenchClient connect(boolean atLeader) {
        int leader;
        try (Client probe = new Client(0)) {
            leader = probe.session.leaderMemberId();
        }
        return new Client(atLeader ? leader : (leader + 1) % MemberPorts.MEMBERS);
    }

    @Override
    public void close() {
        members.forEach(PeerProcess::kill);
        CloseHelper.quietClose(scratch);
    }

    private PeerProcess start(int member) {
        try {
            return new PeerProcess(
                    ClusterEchoService.class,
                    List.of(),
                    folder(member).path().toString(),
                    String.valueOf(ports.first()),
                    String.valueOf(member));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private LogFolder folder(int member) {
        return new LogFolder(scratch.path().resolve("member-" + member));
    }
}

package dev.headroom.benchmarks;

import dev.headroom.controller.cluster.AeronNode;
import dev.headroom.controller.cluster.LogFolder;
import dev.headroom.harness.PeerProcess;
import io.aeron.ExclusivePublication;
import io.aeron.Image;
import io.aeron.Publication;
import io.aeron.cluster.codecs.CloseReason;
import io.aeron.cluster.service.ClientSession;
import io.aeron.cluster.service.Cluster;
import io.aeron.cluster.service.ClusteredService;
import io.aeron.exceptions.AeronException;
import io.aeron.logbuffer.Header;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/** A member of a bare Aeron cluster with the controller's settings. The leader sends each committed message back. */
final class ClusterEchoService implements ClusteredService {
    private static final AtomicBoolean REPORTED = new AtomicBoolean();

    private final IdleStrategy idle = AeronNode.newIdleStrategy();

    /** The arguments are its folder, the cluster's first port, and its number. */
    public static void main(String[] arguments) throws IOException {
        try (AeronNode node = new AeronNode(
                new MemberPorts(Integer.parseInt(arguments[1])).membership(Integer.parseInt(arguments[2])),
                new LogFolder(Path.of(arguments[0])),
                false,
                ClusterEchoService::report)) {
            node.run(new ClusterEchoService());
            PeerProcess.serveUntilDismissed(0);
        }
    }

    @Override
    public void onSessionMessage(
            ClientSession session, long timestamp, DirectBuffer buffer, int offset, int length, Header header) {
        idle.reset();
        while (isBusy(session.offer(buffer, offset, length))) {
            idle.idle();
        }
    }

    @Override
    public void onStart(Cluster cluster, @Nullable Image snapshot) {}

    @Override
    public void onSessionOpen(ClientSession session, long timestamp) {}

    @Override
    public void onSessionClose(ClientSession session, long timestamp, CloseReason reason) {}

    @Override
    public void onTimerEvent(long correlationId, long timestamp) {}

    @Override
    public void onTakeSnapshot(ExclusivePublication publication) {}

    @Override
    public void onRoleChange(Cluster.Role role) {}

    @Override
    public void onTerminate(Cluster cluster) {}

    static boolean isBusy(long offered) {
        return offered == Publication.BACK_PRESSURED || offered == Publication.ADMIN_ACTION;
    }

    /** Aeron's warnings are the ordinary events of an election, and one error brings many more. */
    private static void report(Throwable error) {
        if (!(error instanceof AeronException known && known.category() == AeronException.Category.WARN)
                && !REPORTED.getAndSet(true)) {
            System.err.println("the cluster's echo: " + error);
        }
    }
}

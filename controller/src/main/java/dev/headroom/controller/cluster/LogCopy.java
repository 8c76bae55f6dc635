package dev.headroom.controller.cluster;

import dev.headroom.controller.log.Threads;
import io.aeron.cluster.ClusterBackup;
import java.util.concurrent.TimeUnit;
import org.agrona.CloseHelper;
import org.agrona.ErrorHandler;

/** Copies the leader's latest snapshot and its log into an empty folder, with Aeron's own backup. The copier has no vote meanwhile. */
final class LogCopy implements AutoCloseable {
    private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final AeronNode node;
    private final ClusterBackup backup;
    private long progress;
    private long progressNanos = System.nanoTime();
    private long targetPosition = Long.MAX_VALUE;
    private boolean following;
    private long followingNanos;

    LogCopy(Membership membership, int leader, LogFolder into, boolean sync, ErrorHandler errors) {
        into.delete();
        Channels channels = new Channels(membership);
        node = new AeronNode(membership, into, sync, errors);
        try {
            backup = ClusterBackup.launch(new ClusterBackup.Context()
                    .aeronDirectoryName(into.driver())
                    .clusterDir(into.consensus())
                    .markFileDir(into.running())
                    .clusterConsensusEndpoints(membership.endpoint(leader, Membership.Port.CONSENSUS))
                    .consensusChannel(channels.own(Membership.Port.BACKUP))
                    .catchupEndpoint(membership.endpoint(membership.self(), Membership.Port.CATCH_UP))
                    .clusterArchiveContext(channels.remoteArchive())
                    .sourceType(ClusterBackup.SourceType.LEADER)
                    .initialReplayStart(ClusterBackup.Configuration.ReplayStart.LATEST_SNAPSHOT)
                    .clusterBackupResponseTimeoutNs(STALL_NANOS / 5)
                    .idleStrategySupplier(AeronNode::newIdleStrategy)
                    .threadFactory(Threads.daemon("headroom-aeron"))
                    .errorHandler(errors));
        } catch (RuntimeException | Error e) {
            node.close();
            throw e;
        }
    }

    /**
     * Whether it has all that the leader had committed at some time after it began. That covers whatever this member has
     * acknowledged in an earlier life, and forgotten.
     */
    boolean isComplete(RollCall.Heard leader) {
        if (!following && state() == ClusterBackup.State.BACKING_UP) {
            following = true;
            followingNanos = System.nanoTime();
        }
        if (following && leader.nanos() - followingNanos > 0) {
            targetPosition = Math.min(targetPosition, leader.report().committed());
        }
        return backup.context().liveLogPositionCounter().get() >= targetPosition;
    }

    boolean hasStalled() {
        ClusterBackup.State state = state();
        long reached = backup.context().liveLogPositionCounter().get();
        // Aeron watches the copying of a snapshot itself, and resets if that stalls.
        if (reached != progress || state == ClusterBackup.State.SNAPSHOT_RETRIEVE) {
            progress = reached;
            progressNanos = System.nanoTime();
        }
        return node.hasEnded()
                || state == ClusterBackup.State.RESET_BACKUP
                || state == ClusterBackup.State.CLOSED
                || System.nanoTime() - progressNanos > STALL_NANOS;
    }

    @Override
    public void close() {
        CloseHelper.quietCloseAll(backup, node);
    }

    private ClusterBackup.State state() {
        return ClusterBackup.State.get(backup.context().stateCounter());
    }
}

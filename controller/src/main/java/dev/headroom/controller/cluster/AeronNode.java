package dev.headroom.controller.cluster;

import dev.headroom.controller.log.Threads;
import io.aeron.archive.Archive;
import io.aeron.archive.ArchiveThreadingMode;
import io.aeron.archive.ArchiveTool;
import io.aeron.archive.checksum.Checksums;
import io.aeron.archive.client.ArchiveException;
import io.aeron.cluster.ConsensusModule;
import io.aeron.cluster.service.ClusterClock;
import io.aeron.cluster.service.ClusteredService;
import io.aeron.cluster.service.ClusteredServiceContainer;
import io.aeron.driver.Configuration;
import io.aeron.driver.MediaDriver;
import io.aeron.driver.ThreadingMode;
import java.io.File;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.agrona.CloseHelper;
import org.agrona.ErrorHandler;
import org.agrona.IoUtil;
import org.agrona.concurrent.IdleStrategy;

/** Aeron's parts of one member, with their settings: the media driver and the archive, and then consensus and a service. */
public final class AeronNode implements AutoCloseable {
    static final int SEGMENT_BYTES = 4 << 20;

    /** With less free disk than this, a member stops. */
    static final long LEAST_FREE_BYTES = 4L * SEGMENT_BYTES;

    private static final long HEARTBEAT_NANOS = TimeUnit.MILLISECONDS.toNanos(25);

    /** Aeron also gives each step of joining this long, which a process that has just started needs. */
    private static final long HEARTBEAT_TIMEOUT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private static final long ELECTION_TIMEOUT_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    /** How long a start waits for all members, before it is content with a majority. */
    private static final long CANVASS_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** After this long a silent peer's stream is given up, and one that has overrun its reader starts anew. */
    private static final long STREAM_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(2);

    private static final int SMALL_TERM_BYTES = 64 * 1024;
    private static final int SNAPSHOT_TERM_BYTES = 256 * 1024;
    private static final int MOST_SESSIONS = 256;

    /** The wall clock as of the start. Setting that later upsets neither Aeron's time-outs nor any hold. */
    private static final ClusterClock CLOCK = steadyClock();

    private final Membership membership;
    private final Channels channels;
    private final LogFolder folder;
    private final int syncLevel;
    private final ErrorHandler errors;
    private final Deque<AutoCloseable> parts = new ArrayDeque<>();
    private final List<Thread> threads = new CopyOnWriteArrayList<>();
    private volatile boolean serviceHasFailed;

    /** Starts the driver and the archive. */
    public AeronNode(Membership membership, LogFolder folder, boolean sync, ErrorHandler errors) {
        this.membership = membership;
        this.folder = folder;
        this.errors = errors;
        channels = new Channels(membership);
        syncLevel = sync ? 1 : 0;
        IoUtil.delete(folder.running(), true);
        try {
            parts.push(MediaDriver.launch(driver()));
            parts.push(launchArchive());
        } catch (RuntimeException | Error e) {
            close();
            throw e;
        }
    }

    public static IdleStrategy newIdleStrategy() {
        return new LoadFollowingIdleStrategy();
    }

    /** Joins the cluster. */
    public void run(ClusteredService service) {
        parts.push(ConsensusModule.launch(consensus()));
        parts.push(ClusteredServiceContainer.launch(new ClusteredServiceContainer.Context()
                .aeronDirectoryName(folder.driver())
                .clusterDir(folder.consensus())
                .markFileDir(folder.running())
                .clusteredService(service)
                .idleStrategySupplier(AeronNode::newIdleStrategy)
                .threadFactory(this::newThread)
                .errorHandler(error -> {
                    // As when its log is cut back behind what it has carried out.
                    serviceHasFailed = true;
                    errors.onError(error);
                })));
    }

    /** Whether one of its parts has given up. */
    boolean hasEnded() {
        return serviceHasFailed || !threads.stream().allMatch(Thread::isAlive);
    }

    @Override
    public void close() {
        CloseHelper.closeAll(errors, parts);
        parts.clear();
        IoUtil.delete(folder.running(), true);
    }

    private MediaDriver.Context driver() {
        return new MediaDriver.Context()
                .aeronDirectoryName(folder.driver())
                .threadingMode(ThreadingMode.SHARED)
                .sharedIdleStrategy(newIdleStrategy())
                .sharedThreadFactory(this::newThread)
                .counterValuesBufferLength(Configuration.COUNTERS_VALUES_BUFFER_LENGTH_MIN)
                .termBufferSparseFile(true)
                .publicationTermBufferLength(SMALL_TERM_BYTES)
                .ipcTermBufferLength(SNAPSHOT_TERM_BYTES)
                .imageLivenessTimeoutNs(STREAM_TIMEOUT_NANOS)
                .publicationConnectionTimeoutNs(STREAM_TIMEOUT_NANOS / 2)
                .publicationLingerTimeoutNs(STREAM_TIMEOUT_NANOS / 2)
                .timerIntervalNs(STREAM_TIMEOUT_NANOS / 20)
                .performStorageChecks(false)
                .errorHandler(errors);
    }

    private Archive launchArchive() {
        try {
            return Archive.launch(archive());
        } catch (ArchiveException torn) {
            // A member that was killed in a write has left half a fragment, which it has never acknowledged.
            ArchiveTool.verify(
                    new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8),
                    folder.archive(),
                    Set.of(ArchiveTool.VerifyOption.APPLY_CHECKSUM),
                    Checksums.crc32c().getClass().getName(),
                    file -> true);
            IoUtil.delete(new File(folder.running(), "archive"), true);
            return Archive.launch(archive());
        }
    }

    private Archive.Context archive() {
        return new Archive.Context()
                .aeronDirectoryName(folder.driver())
                .archiveDir(folder.archive())
                .markFileDir(new File(folder.running(), "archive"))
                .controlChannel(channels.own(Membership.Port.ARCHIVE))
                .replicationChannel(channels.own(Membership.Port.REPLICATION))
                .archiveClientContext(channels.remoteArchive())
                .threadingMode(ArchiveThreadingMode.SHARED)
                .idleStrategySupplier(AeronNode::newIdleStrategy)
                .threadFactory(this::newThread)
                .connectTimeoutNs(STREAM_TIMEOUT_NANOS / 2)
                .replayLingerTimeoutNs(STREAM_TIMEOUT_NANOS / 2)
                .segmentFileLength(SEGMENT_BYTES)
                .fileIoMaxLength(SNAPSHOT_TERM_BYTES)
                .fileSyncLevel(syncLevel)
                .catalogFileSyncLevel(syncLevel)
                .recordChecksum(Checksums.crc32c())
                .replayChecksum(Checksums.crc32c())
                .lowStorageSpaceThreshold(SEGMENT_BYTES)
                .errorHandler(errors);
    }

    private ConsensusModule.Context consensus() {
        return new ConsensusModule.Context()
                .aeronDirectoryName(folder.driver())
                .clusterDir(folder.consensus())
                .markFileDir(folder.running())
                .clusterClock(CLOCK)
                .clusterMemberId(membership.self())
                .clusterMembers(channels.members())
                .ingressChannel(channels.ingress())
                .logChannel(channels.log())
                .replicationChannel(channels.own(Membership.Port.REPLICATION))
                .leaderArchiveControlChannel(channels.outgoing())
                .leaderHeartbeatIntervalNs(HEARTBEAT_NANOS)
                .leaderHeartbeatTimeoutNs(HEARTBEAT_TIMEOUT_NANOS)
                .electionTimeoutNs(ELECTION_TIMEOUT_NANOS)
                .electionStatusIntervalNs(HEARTBEAT_NANOS)
                .startupCanvassTimeoutNs(CANVASS_NANOS)
                .maxConcurrentSessions(MOST_SESSIONS)
                .fileSyncLevel(syncLevel)
                .idleStrategySupplier(AeronNode::newIdleStrategy)
                .threadFactory(this::newThread)
                .errorHandler(errors);
    }

    private static ClusterClock steadyClock() {
        long startMillis = System.currentTimeMillis();
        long startNanos = System.nanoTime();
        return () -> startMillis + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos);
    }

    private Thread newThread(Runnable work) {
        Thread thread = Threads.daemon("headroom-aeron").newThread(work);
        threads.add(thread);
        return thread;
    }
}

package dev.headroom.controller.cluster;

import io.aeron.Aeron;
import io.aeron.archive.client.AeronArchive;
import io.aeron.cluster.ConsensusModule;
import io.aeron.cluster.RecordingLog;
import io.aeron.exceptions.AeronException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.agrona.collections.LongArrayList;

/** Deletes the snapshots and the log that a member no longer needs. Aeron would keep them for ever. */
final class LogPurger {
    /** Of log before the latest snapshot, from which a member that has been away a short time catches up. */
    private static final int KEPT_SEGMENTS = 4;

    private static final long LEAST_KEPT_BYTES = 16L << 20;

    /** The one before the latest may be being copied. */
    private static final int KEPT_SNAPSHOTS = 2;

    private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final LogFolder folder;
    private final Aeron aeron;
    private final long keptBytes;
    private long purgedFor = -1;
    private long triedNanos = System.nanoTime() - RETRY_NANOS;
    private long logStart;

    LogPurger(LogFolder folder, Aeron aeron, long segmentBytes) {
        this.folder = folder;
        this.aeron = aeron;
        keptBytes = Math.max(LEAST_KEPT_BYTES, KEPT_SEGMENTS * segmentBytes);
    }

    long logStart() {
        return logStart;
    }

    /** {@code snapshotPosition} is that of the replica's latest, which the consensus module records a little later. */
    void purgeFor(long snapshotPosition) {
        if (snapshotPosition == purgedFor || System.nanoTime() - triedNanos < RETRY_NANOS) {
            return;
        }
        triedNanos = System.nanoTime();
        List<RecordingLog.Entry> entries = folder.entries();
        List<RecordingLog.Entry> snapshots = entries.stream()
                .filter(entry -> entry.type == RecordingLog.ENTRY_TYPE_SNAPSHOT)
                .toList();
        long[] whole = snapshots.stream()
                .filter(entry -> entry.serviceId == ConsensusModule.Configuration.SERVICE_ID)
                .mapToLong(entry -> entry.logPosition)
                .distinct()
                .sorted()
                .toArray();
        Optional<RecordingLog.Entry> term = entries.stream()
                .filter(entry -> entry.type == RecordingLog.ENTRY_TYPE_TERM && entry.recordingId >= 0)
                .reduce((earlier, later) -> later);
        if (whole.length == 0 || term.isEmpty()) {
            return;
        }
        long oldestKept = whole[Math.max(0, whole.length - KEPT_SNAPSHOTS)];
        long firstKeptRecording = snapshots.stream()
                .filter(entry -> entry.logPosition >= oldestKept)
                .mapToLong(entry -> entry.recordingId)
                .min()
                .orElseThrow();
        try (AeronArchive archive = AeronArchive.connect(new AeronArchive.Context()
                .aeron(aeron)
                .controlRequestChannel(AeronArchive.Configuration.localControlChannel())
                .controlResponseChannel(AeronArchive.Configuration.localControlChannel())
                .idleStrategy(AeronNode.newIdleStrategy()))) {
            purgeLog(archive, term.get().recordingId, Math.min(oldestKept, whole[whole.length - 1] - keptBytes));
            purgeSnapshots(archive, term.get().recordingId, firstKeptRecording);
            purgedFor = whole[whole.length - 1];
        } catch (AeronException inUse) {
            // Another member is reading it, so it goes later.
        }
    }

    private void purgeLog(AeronArchive archive, long log, long before) {
        logStart = archive.getStartPosition(log);
        if (before > logStart) {
            long start = AeronArchive.segmentFileBasePosition(
                    logStart, before, Channels.LOG_TERM_BYTES, AeronNode.SEGMENT_BYTES);
            if (start > logStart) {
                archive.purgeSegments(log, start);
                logStart = start;
            }
        }
    }

    /** By the archive's own list, which also has those that a crash has left unfinished. */
    private static void purgeSnapshots(AeronArchive archive, long log, long firstKept) {
        LongArrayList old = new LongArrayList();
        archive.listRecordings(
                0,
                Integer.MAX_VALUE,
                (session,
                        request,
                        id,
                        began,
                        ended,
                        start,
                        stop,
                        termId,
                        segment,
                        term,
                        mtu,
                        source,
                        stream,
                        stripped,
                        channel,
                        from) -> {
                    if (id != log && id < firstKept) {
                        old.addLong(id);
                    }
                });
        old.forEachOrderedLong(archive::purgeRecording);
    }
}

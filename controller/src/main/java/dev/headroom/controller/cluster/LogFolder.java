package dev.headroom.controller.cluster;

import io.aeron.cluster.RecordingLog;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import org.agrona.IoUtil;

/** Where Aeron keeps one copy of the cluster's log and snapshots, and the files that last only while it runs. */
public record LogFolder(Path path) {
    File archive() {
        return path.resolve("archive").toFile();
    }

    File consensus() {
        return path.resolve("consensus").toFile();
    }

    /** Aeron would take what a killed member has left here for a sign that it still runs. */
    File running() {
        return path.resolve("running").toFile();
    }

    public String driver() {
        return new File(running(), "driver").getPath();
    }

    boolean exists() {
        return new File(consensus(), RecordingLog.RECORDING_LOG_FILE_NAME).exists();
    }

    /** The terms and the snapshots, oldest first. */
    List<RecordingLog.Entry> entries() {
        if (!exists()) {
            return List.of();
        }
        try (RecordingLog log = new RecordingLog(consensus(), false)) {
            return log.entries().stream().filter(entry -> entry.isValid).toList();
        }
    }

    /** -1 if this member has never had a leader. */
    long lastTerm() {
        return entries().stream()
                .mapToLong(entry -> entry.leadershipTermId)
                .max()
                .orElse(-1);
    }

    void delete() {
        IoUtil.delete(path.toFile(), true);
    }
}

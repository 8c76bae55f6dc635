package dev.headroom.controller.cluster;

import dev.headroom.protocol.AtomicFiles;
import io.aeron.cluster.RecordingLog;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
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

    /** Whether the machine has booted since a member wrote here without syncing. */
    boolean hasLostPower(long bootId) throws IOException {
        return Files.exists(unsynced()) && !Arrays.equals(Files.readAllBytes(unsynced()), text(bootId));
    }

    void markUnsynced(long bootId) throws IOException {
        Files.createDirectories(path);
        Files.write(unsynced(), text(bootId));
        AtomicFiles.force(unsynced());
        AtomicFiles.force(path);
    }

    /** For when Aeron has stopped, or syncs by itself. */
    void markSynced() throws IOException {
        if (Files.exists(unsynced())) {
            for (File folder : List.of(archive(), consensus())) {
                for (File file : Objects.requireNonNullElse(folder.listFiles(), new File[0])) {
                    AtomicFiles.force(file.toPath());
                }
            }
            Files.delete(unsynced());
        }
    }

    void delete() {
        IoUtil.delete(path.toFile(), true);
    }

    private Path unsynced() {
        return path.resolve("unsynced");
    }

    private static byte[] text(long bootId) {
        return Long.toHexString(bootId).getBytes(StandardCharsets.US_ASCII);
    }
}

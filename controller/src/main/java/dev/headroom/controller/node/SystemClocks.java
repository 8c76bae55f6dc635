package dev.headroom.controller.node;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.UUID;

/** The machine's clocks. Only Linux tells of its boot. */
final class SystemClocks implements Clocks {
    private static final int UPTIME_STEP_MILLIS = 10;

    /** A look at the wall clock serves this long, as the steady one tells. */
    private static final long WALL_NANOS = 100_000;

    private long steadyNanos;
    private long wallReadNanos;
    private long wallMillis;

    @Override
    public long wallMillis() {
        if (wallMillis == 0 || steadyNanos - wallReadNanos > WALL_NANOS) {
            wallReadNanos = steadyNanos;
            wallMillis = System.currentTimeMillis();
        }
        return wallMillis;
    }

    @Override
    public long steadyNanos() {
        steadyNanos = System.nanoTime();
        return steadyNanos;
    }

    @Override
    public long bootId() {
        return firstWord("/proc/sys/kernel/random/boot_id")
                .map(id -> UUID.fromString(id).getMostSignificantBits())
                .orElse(0L);
    }

    @Override
    public long uptimeMillis() {
        return firstWord("/proc/uptime")
                .map(seconds -> Math.round(1000 * Double.parseDouble(seconds)) + UPTIME_STEP_MILLIS)
                .orElse(0L);
    }

    private static Optional<String> firstWord(String file) {
        try {
            return Optional.of(Files.readString(Path.of(file)).split("\\s", 2)[0])
                    .filter(word -> !word.isEmpty());
        } catch (IOException e) {
            return Optional.empty();
        }
    }
}

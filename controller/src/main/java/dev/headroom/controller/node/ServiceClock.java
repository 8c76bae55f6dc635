package dev.headroom.controller.node;

import dev.headroom.controller.change.NodeRecord;
import dev.headroom.protocol.Limits;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Service time: milliseconds that pass steadily, whatever is done to the wall clock, and go on across restarts. Where it is
 * in doubt how long the controller was down, it takes the longer time, so that no hold outlasts what was asked.
 */
final class ServiceClock {
    /** A smaller difference from the wall clock is not worth a record. */
    private static final int DRIFT_MILLIS = 20;

    /** An uptime that is further than this behind the journal is that of another boot, or of a container. */
    private static final int UPTIME_DOUBT_MILLIS = 1000;

    private final Clocks clocks;
    private final long bootId;
    private final long bootedAt;
    private final long startMillis;
    private long elapsedNanos;
    private long steadyNanos;
    private long wallMillis;

    /** {@code lastWallMillis} is the time of the journal's last batch, and {@code earlier} what it says of its node; null for no journal. */
    ServiceClock(Clocks clocks, @Nullable NodeRecord earlier, long lastWallMillis) {
        this.clocks = clocks;
        bootId = clocks.bootId();
        long uptime = clocks.uptimeMillis();
        steadyNanos = clocks.steadyNanos();
        wallMillis = clocks.wallMillis();
        startMillis = Math.max(1, earlier == null ? wallMillis : resumedAt(earlier, lastWallMillis, uptime));
        bootedAt = startMillis - uptime;
    }

    /** Reads the clocks, and returns the steady one. */
    long update() {
        long nanos = clocks.steadyNanos();
        elapsedNanos += Math.max(0, nanos - steadyNanos);
        steadyNanos = nanos;
        wallMillis = clocks.wallMillis();
        return nanos;
    }

    long nowMillis() {
        return startMillis + TimeUnit.NANOSECONDS.toMillis(elapsedNanos);
    }

    long wallMillis() {
        return wallMillis;
    }

    /** The steady clock stands still while the machine sleeps, and the uptime does not. Reading that is slow. */
    void countSleep() {
        long slept = bootedAt + clocks.uptimeMillis() - nowMillis();
        if (bootId != 0 && slept > UPTIME_DOUBT_MILLIS) {
            elapsedNanos += TimeUnit.MILLISECONDS.toNanos(slept);
        }
    }

    /** Whether the machine is known to have booted since this was written. */
    boolean hasRebootedSince(NodeRecord earlier) {
        return bootId != 0 && earlier.bootId() != 0 && bootId != earlier.bootId();
    }

    /** Whether the wall clock has been set, or has drifted, since this was written. */
    boolean hasMovedSince(NodeRecord recorded) {
        return Math.abs(wallMillis - nowMillis() - recorded.wallOffsetMillis()) > DRIFT_MILLIS;
    }

    NodeRecord record(long startTables, boolean synced) {
        return new NodeRecord(wallMillis - nowMillis(), bootId, bootedAt, startTables, synced, 0, 0);
    }

    private long resumedAt(NodeRecord earlier, long lastWallMillis, long uptime) {
        long last = lastWallMillis - earlier.wallOffsetMillis();
        long byWall = wallMillis - earlier.wallOffsetMillis();
        long byUptime = earlier.bootedAt() + uptime;
        if (bootId != 0 && bootId == earlier.bootId() && byUptime > last - UPTIME_DOUBT_MILLIS) {
            return Math.max(last, Math.max(byWall, byUptime));
        }
        if (byWall < last) {
            // The wall clock has been set back, so nothing tells how long it was.
            return last + Limits.MAX_HOLD_MILLIS + DRIFT_MILLIS;
        }
        return hasRebootedSince(earlier) ? Math.max(byWall, last + uptime) : byWall;
    }
}

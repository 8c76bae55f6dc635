package dev.headroom.protocol.wire;

/**
 * How long a side of shared memory stays awake with no traffic. A busy spell earns it longer: if it slept whenever the other side
 * lost its core for a moment, the scheduler would keep putting both on one core.
 */
public final class Spin {
    private static final long MOST_PAUSE_NANOS = 10_000;

    private static final long LEAST_NANOS = 100_000;
    private static final long MOST_NANOS = 2_000_000;
    private static final long EARNED_NANOS = 1_000;

    private long awakeNanos = LEAST_NANOS;

    /** Traffic has come after a wait of this long. */
    public void onTraffic(long waitedNanos) {
        awakeNanos = waitedNanos > LEAST_NANOS ? LEAST_NANOS : Math.min(MOST_NANOS, awakeNanos + EARNED_NANOS);
    }

    public void reset() {
        awakeNanos = LEAST_NANOS;
    }

    /** Whether to yield between looks, as the other side may need this core. After a wake-up that is likely. */
    public boolean shouldYield(long waitedNanos) {
        return waitedNanos >= Math.min(MOST_PAUSE_NANOS, awakeNanos - LEAST_NANOS);
    }

    public boolean isOver(long waitedNanos) {
        return waitedNanos > awakeNanos;
    }
}

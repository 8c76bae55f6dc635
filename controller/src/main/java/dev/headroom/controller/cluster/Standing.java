package dev.headroom.controller.cluster;

import java.security.SecureRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** How this member stands in its cluster, as its threads tell each other. */
final class Standing {
    static final int NO_LEADER = -1;

    /** A member is in touch while a tick that it has sent within this time has come back through the log. */
    static final long TOUCH_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** Marks this process's ticks. */
    final long process = new SecureRandom().nextLong();

    // Set by the replica.
    volatile long term = -1;
    volatile int leader = NO_LEADER;
    volatile boolean electing = true;
    volatile long applied;
    volatile long committed;
    volatile long snapshotPosition;
    volatile long snapshotTerm = -1;
    volatile long origin;
    volatile long tickSentNanos;

    /** When it last saw an election under way. */
    volatile long electingNanos = System.nanoTime();

    /** This member's stream in the log. */
    volatile long stream;

    /** It has read its snapshot, if it has one. */
    volatile boolean started;

    /** It has caught up, and the cluster needs a service from it. */
    volatile boolean mustOffer;

    /** It has caught up with a founded cluster, so its clients' requests may be sent. */
    volatile boolean settled;

    /** The stream that this member's clients are on. Set by the gateway. */
    volatile long clientStream;

    /** Its machine has lost power, and the log may have lost changes that were acknowledged. */
    volatile boolean mustReportLoss;

    /** Some member waits to copy the leader's state. */
    volatile boolean copyWanted;

    /** Counts the times that the replica was thrown away, with any replies that it owed. */
    final AtomicInteger restarts = new AtomicInteger();

    /** What has stopped this member. */
    final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    Standing() {
        tickSentNanos = System.nanoTime() - TOUCH_NANOS;
    }

    /**
     * In an election, Aeron lets a follower replay entries that no majority has yet. They are committed once a tick that was sent
     * after the election has come back.
     */
    boolean isAllCommitted() {
        return tickSentNanos - electingNanos > 0;
    }

    boolean isInTouch() {
        return isAllCommitted() && System.nanoTime() - tickSentNanos < TOUCH_NANOS;
    }

    void fail(Throwable cause) {
        failure.compareAndSet(null, cause);
    }

    /** The replica has stopped. */
    void reset() {
        clientStream = 0;
        started = false;
        settled = false;
        mustOffer = false;
        electing = true;
        leader = NO_LEADER;
        snapshotTerm = -1;
        tickSentNanos = System.nanoTime() - TOUCH_NANOS;
        restarts.incrementAndGet();
    }
}

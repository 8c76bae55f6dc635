package dev.headroom.controller.cluster;

import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Tells when a member cannot catch up from the log that it has. */
final class CatchUpWatch {
    /** How long it may get nowhere while there is a leader. */
    private static final long STUCK_NANOS = TimeUnit.SECONDS.toNanos(15);

    /** The same while it reads its snapshot. */
    private static final long READING_NANOS = TimeUnit.MINUTES.toNanos(2);

    private final Standing standing;
    private long applied = -1;
    private long progressNanos = System.nanoTime();

    CatchUpWatch(Standing standing) {
        this.standing = standing;
    }

    /** {@code leader} is another member, if one leads. */
    boolean isHopeless(Optional<RollCall.Heard> leader) {
        if (leader.isEmpty() || standing.applied != applied) {
            applied = standing.applied;
            progressNanos = System.nanoTime();
        }
        boolean isPurged = standing.started
                && !standing.isInTouch()
                && leader.filter(heard -> heard.report().logStart() > applied).isPresent();
        return isPurged || System.nanoTime() - progressNanos > (standing.started ? STUCK_NANOS : READING_NANOS);
    }
}

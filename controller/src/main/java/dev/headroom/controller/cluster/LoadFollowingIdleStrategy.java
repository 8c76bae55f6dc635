package dev.headroom.controller.cluster;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.agrona.concurrent.IdleStrategy;

/**
 * How Aeron's threads wait. They never spin, since members may share their cores with each other and with the switch. A request passes
 * a dozen such waits, so they are short while work keeps coming, and grow to a millisecond where there are only heartbeats.
 */
final class LoadFollowingIdleStrategy implements IdleStrategy {
    private static final long SHORTEST_NANOS = TimeUnit.MICROSECONDS.toNanos(50);
    private static final long LONGEST_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    // Work earns credit and waiting spends it. The few pieces of work in a heartbeat stay below the load's.
    private static final int CREDIT_PER_WORK = 12;
    private static final int LONGEST_WAIT_CREDIT = 4;
    private static final int LOAD_CREDIT = 100;
    private static final int MOST_CREDIT = 200;

    private int credit;
    private long nanos = SHORTEST_NANOS;

    @Override
    public void idle(int workCount) {
        if (workCount > 0) {
            credit = Math.min(MOST_CREDIT, credit + (nanos > SHORTEST_NANOS ? CREDIT_PER_WORK : 0));
            reset();
        } else {
            idle();
        }
    }

    @Override
    public void idle() {
        LockSupport.parkNanos(credit > LOAD_CREDIT ? SHORTEST_NANOS : nanos);
        credit = Math.max(0, credit - (credit > LOAD_CREDIT || nanos < LONGEST_NANOS ? 1 : LONGEST_WAIT_CREDIT));
        nanos = Math.min(LONGEST_NANOS, 2 * nanos);
    }

    @Override
    public void reset() {
        nanos = SHORTEST_NANOS;
    }
}

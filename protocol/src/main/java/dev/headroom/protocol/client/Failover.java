package dev.headroom.protocol.client;

import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Which address a client uses, how long it waits there, and what it reports once none has answered in time. */
final class Failover {
    /** Three times a usual election. Two silent members of five are still passed within the default time-out. */
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(3);

    private static final long FIRST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
    private static final long LONGEST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private final List<SocketAddress> addresses;
    private final long timeoutNanos;
    private int current;

    // Since begin(): each address's latest error, and the fault that best explains them.
    private final @Nullable IOException[] errors;
    private @Nullable FaultException fault;
    private int failures;
    private long pauseNanos;
    private long deadline;

    Failover(Endpoint endpoint) {
        addresses = ClusterAddress.membersOf(endpoint.address());
        timeoutNanos = endpoint.timeout().toNanos();
        errors = new IOException[addresses.size()];
    }

    SocketAddress address() {
        return addresses.get(current);
    }

    boolean hasChoice() {
        return addresses.size() > 1;
    }

    /** For how long the controller may say nothing while a reply is due. */
    long patienceNanos() {
        return hasChoice() ? Math.min(PATIENCE_NANOS, timeoutNanos / 3) : timeoutNanos;
    }

    /** Starts the time-out. */
    void begin() {
        Arrays.fill(errors, null);
        fault = null;
        failures = 0;
        pauseNanos = FIRST_PAUSE_NANOS;
        deadline = System.nanoTime() + timeoutNanos;
    }

    /** The patience for the next try. It doubles where it has run out before, so that a member can say what it lacks. */
    long nextPatienceNanos() {
        if (!hasChoice() && fault == null) {
            return timeoutNanos;
        }
        int times = errors[current] instanceof SocketTimeoutException ? 2 : 1;
        return Math.min(times * patienceNanos(), deadline - System.nanoTime());
    }

    /** Leaves the address in use, which has failed in this way. */
    void moveOn(IOException error) {
        if (error instanceof FaultException latest && !lacksMajority()) {
            fault = latest;
        }
        errors[current] = error;
        failures++;
        current = (current + 1) % addresses.size();
    }

    /** Whether every address has been tried, and none has shown a member that may yet answer. */
    boolean foundNobody() {
        return failures >= addresses.size() && !lacksMajority() && !(hasChoice() && metSilence());
    }

    /** Pauses after each round of the addresses. False if there is no time for another try. */
    boolean awaitNextTry() {
        long pause = failures % addresses.size() == 0 ? pauseNanos : 0;
        if (System.nanoTime() + pause - deadline > 0 || Thread.currentThread().isInterrupted()) {
            return false;
        }
        if (pause > 0) {
            LockSupport.parkNanos(pause);
            pauseNanos = Math.min(LONGEST_PAUSE_NANOS, 2 * pause);
        }
        return true;
    }

    /** What to throw on giving up. A fault says more than any error after it. */
    IOException explain(IOException last) {
        if (fault != null) {
            return fault;
        }
        if (!hasChoice()) {
            return last;
        }
        StringJoiner text = new StringJoiner(", ", "no member of the cluster answers: ", "");
        for (int i = 0; i < errors.length; i++) {
            IOException error = errors[i];
            text.add(ClusterAddress.text(addresses.get(i)) + " (" + (error == null ? "not tried" : error.getMessage())
                    + ")");
        }
        IOException all =
                metSilence() ? new SocketTimeoutException(text.toString()) : new ConnectException(text.toString());
        all.initCause(last);
        return all;
    }

    private boolean lacksMajority() {
        return fault != null && fault.isNoMajority();
    }

    private boolean metSilence() {
        return Arrays.stream(errors).anyMatch(SocketTimeoutException.class::isInstance);
    }
}

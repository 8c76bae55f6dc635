package dev.headroom.harness.soak;

import dev.headroom.protocol.Outcome;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * What one owner has asked of a link at its limit, and has been told. It never has two requests about one call in flight, so
 * repeating those in doubt settles them.
 */
final class CallLedger {
    /** Of the requests of an owner that has its share. The rest are admits, so a third of those are refused. */
    private static final double RELEASES = 0.4;

    /** Most calls last a fraction of a second. These few last through several faults, and so come back from snapshots. */
    private static final int LASTING_ONE_IN = 64;

    record Request(boolean isAdmit, long callId, long sentNanos) {}

    private final String owner;
    private final int share;
    private final int limit;
    private final AtomicInteger upInAll;
    private final SplittableRandom random;

    // The calls that are acknowledged and not yet asked to be released, oldest first.
    private final Deque<Long> passing = new ArrayDeque<>();
    private final Deque<Long> lasting = new ArrayDeque<>();

    private final Deque<Request> inFlight = new ArrayDeque<>();
    private int inDoubt;
    private long nextId;
    private long answers;
    private long refusals;

    /** {@code upInAll} counts the calls of all owners that are acknowledged and not yet asked to be released. */
    CallLedger(String owner, int share, int limit, AtomicInteger upInAll, SplittableRandom random) {
        this.owner = owner;
        this.share = share;
        this.limit = limit;
        this.upInAll = upInAll;
        this.random = random;
    }

    String owner() {
        return owner;
    }

    long answers() {
        return answers;
    }

    long refusals() {
        return refusals;
    }

    /** The next request to send. */
    Request next(long nowNanos) {
        if (passing.isEmpty() || random.nextDouble() * share >= RELEASES * (passing.size() + lasting.size())) {
            return nextAdmit(nowNanos);
        }
        upInAll.decrementAndGet();
        inFlight.add(new Request(false, passing.remove(), nowNanos));
        return inFlight.getLast();
    }

    Request nextAdmit(long nowNanos) {
        inFlight.add(new Request(true, nextId++, nowNanos));
        return inFlight.getLast();
    }

    /** The requests in flight are repeated, and may have been carried out before. */
    void onReconnect() {
        inDoubt = inFlight.size();
    }

    /** Returns the request that this answers. */
    Request onAnswer(Outcome outcome) throws IOException {
        Request request = inFlight.remove();
        boolean repeated = inDoubt > 0;
        inDoubt -= repeated ? 1 : 0;
        answers++;
        if (!request.isAdmit) {
            require(
                    outcome == Outcome.RELEASED || (repeated && outcome == Outcome.UNKNOWN_CALL),
                    request.callId,
                    outcome == Outcome.UNKNOWN_CALL
                            ? "was unknown at its first release, so it was lost or released twice"
                            : "got an answer that no release gets");
        } else if (outcome == Outcome.CALL_LIMIT) {
            refusals++;
        } else if (outcome == Outcome.ADMITTED || outcome == Outcome.ALREADY_ADMITTED) {
            require(
                    outcome == Outcome.ADMITTED || repeated,
                    request.callId,
                    "was already admitted at its first admit, so that was carried out twice");
            keep(request.callId);
        } else {
            require(false, request.callId, "was answered " + outcome.label());
        }
        return request;
    }

    /** Checks the ids that a member lists for this owner, while no request is in flight. */
    void check(List<Long> listed) throws IOException {
        Set<Long> missing = new HashSet<>(passing);
        missing.addAll(lasting);
        for (long callId : listed) {
            require(callId >= 0 && callId < nextId, callId, "is up, but was never asked for");
            require(missing.remove(callId), callId, "is up, but was released or refused, or is listed twice");
        }
        for (long callId : missing) {
            require(false, callId, "was acknowledged, and is lost");
        }
    }

    private void keep(long callId) throws IOException {
        require(upInAll.incrementAndGet() <= limit, callId, "was admitted past the link's limit");
        (random.nextInt(LASTING_ONE_IN) == 0 ? lasting : passing).add(callId);
        if (lasting.size() > share / 2) {
            passing.add(lasting.remove());
        }
    }

    private void require(boolean condition, long callId, String otherwise) throws IOException {
        if (!condition) {
            throw new IOException("call " + callId + " of " + owner + " " + otherwise);
        }
    }
}

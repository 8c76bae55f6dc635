package dev.headroom.controller.engine;

import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Reason;

/** Ends the calls whose hold, lease or grace has run out by the engine's time. */
public final class Expiry {
    private final LiveCalls calls;
    private final Reservations reservations;
    private final Call due = new Call();

    Expiry(LiveCalls calls, Reservations reservations) {
        this.calls = calls;
        this.reservations = reservations;
    }

    /** Whether some call's deadline has passed. */
    public boolean hasWork() {
        return calls.deadlines.due(calls.now) != CallTable.ABSENT;
    }

    /** Ends as many calls as make a short step, the earliest first. */
    public void step() {
        for (int work = 0; work < Work.STEP && hasWork(); work += Work.toCount(due.path)) {
            if (isNextDue()) {
                end();
            }
        }
    }

    /** Many calls take several steps to expire, and none may be taken for live meanwhile. */
    public void endIfDue(int owner, long callId) {
        int entry = hasWork() ? calls.table.find(owner, callId) : CallTable.ABSENT;
        if (entry != CallTable.ABSENT && calls.hasRunOut(calls.read(entry, due))) {
            end();
        }
    }

    /** See {@link Engine#expire}. */
    boolean endUpTo(int most, CallVisitor visitor) {
        for (int ended = 0; ended < most && hasWork(); ) {
            if (isNextDue()) {
                visitor.onCall(due.owner, due.id, due.heldUntil(), due.path());
                end();
                ended++;
            }
        }
        return hasWork();
    }

    private boolean isNextDue() {
        return calls.hasRunOut(calls.read(calls.deadlines.due(calls.now), due));
    }

    private void end() {
        int hops = due.displacedHops();
        calls.listener.onEnding(
                due,
                hops == 0 ? Reason.EXPIRED : Reason.PREEMPTED,
                hops == 0 ? Outcome.NO_LINK : due.path.link(Integer.numberOfTrailingZeros(hops)),
                false);
        reservations.release(due);
    }
}

package dev.headroom.controller.service;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.controller.change.JournalSpace;
import dev.headroom.controller.engine.CallFilter;
import dev.headroom.controller.engine.CallVisitor;
import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;

/** Carries out each command about calls on the engine, and records what it changed. */
final class Calls {
    private final State state;
    private final Engine engine;
    private final ChangeWriter changes;
    private final CallPath present = new CallPath();
    private final CallVisitor releaseRecorder = this::recordRelease;
    private Change.Kind releaseKind = Change.Kind.RELEASED;

    Calls(State state, ChangeWriter changes) {
        this.state = state;
        this.engine = state.engine;
        this.changes = changes;
    }

    /** {@code holdMillis} is 0 for a call that needs no confirming. */
    Outcome admit(int owner, long callId, CallPath path, long holdMillis) {
        expireIfDue(owner, callId);
        if (state.isDiskFull() && engine.heldUntil(owner, callId) < 0) {
            return Outcome.DISK_FULL;
        }
        long heldUntil = holdMillis == 0 ? Engine.NEVER : state.now + Math.min(holdMillis, Limits.MAX_HOLD_MILLIS);
        Outcome outcome = engine.admit(owner, callId, path, heldUntil);
        if (outcome != Outcome.ALREADY_ADMITTED && !state.isDiskFull()) {
            Change.Kind kind = outcome.isRefusal() ? Change.Kind.REFUSED : Change.Kind.ADMITTED;
            changes.path(kind, owner, callId, heldUntil, path, outcome, engine.refusingLink());
        }
        return outcome;
    }

    Outcome ask(CallPath path) {
        return state.isDiskFull() ? Outcome.DISK_FULL : engine.ask(path);
    }

    Outcome modify(int owner, long callId, CallPath path) {
        expireIfDue(owner, callId);
        long heldUntil = engine.heldUntil(owner, callId);
        if (heldUntil < 0) {
            return Outcome.UNKNOWN_CALL;
        }
        if (state.isDiskFull() && isUpWith(owner, callId, path)) {
            // A repeat needs no record.
            return engine.modify(owner, callId, path);
        }
        if (state.isDiskFull() && !(state.hasRoomForNote() && engine.wouldLighten(owner, callId, path))) {
            return Outcome.DISK_FULL;
        }
        Outcome outcome = engine.modify(owner, callId, path);
        Change.Kind kind = outcome.isRefusal() ? Change.Kind.MODIFY_REFUSED : Change.Kind.MODIFIED;
        changes.path(kind, owner, callId, heldUntil, path, outcome, engine.refusingLink());
        return outcome;
    }

    Outcome confirm(int owner, long callId) {
        expireIfDue(owner, callId);
        return keep(owner, callId);
    }

    /** {@code kind} says why. */
    Outcome release(int owner, long callId, Change.Kind kind) {
        Outcome outcome = engine.release(owner, callId);
        if (outcome == Outcome.RELEASED) {
            changes.call(kind, owner, callId);
        }
        return outcome;
    }

    /** The call is up, whatever the limits say. If it cannot be placed so, any reservation that it has is kept. */
    Outcome declare(int owner, long callId, CallPath path) {
        if (!state.space.isAtLeast(JournalSpace.LOW)) {
            boolean held = engine.heldUntil(owner, callId) > 0;
            keep(owner, callId);
            return !isUpWith(owner, callId, path)
                    ? Outcome.DISK_FULL
                    : held ? Outcome.MODIFIED : Outcome.ALREADY_ADMITTED;
        }
        Outcome outcome = engine.install(owner, callId, path, Engine.NEVER);
        if (outcome == Outcome.ADMITTED || outcome == Outcome.MODIFIED) {
            changes.path(Change.Kind.DECLARED, owner, callId, Engine.NEVER, path, outcome, Outcome.NO_LINK);
        } else if (outcome.isRefusal()) {
            keep(owner, callId);
        }
        return outcome;
    }

    /** Releases a page of calls, and returns the cursor to go on with, or 0. */
    int releaseAll(CallFilter filter, int cursor, Change.Kind kind) {
        releaseKind = kind;
        return engine.releaseCalls(filter, cursor, releaseRecorder);
    }

    void expireSome() {
        releaseKind = Change.Kind.EXPIRED;
        engine.expireSome(state.now, releaseRecorder);
    }

    private Outcome keep(int owner, long callId) {
        if (engine.heldUntil(owner, callId) > 0) {
            changes.call(Change.Kind.CONFIRMED, owner, callId);
        }
        return engine.confirm(owner, callId);
    }

    /** Many holds take several steps to expire, and none may be taken for live meanwhile. */
    private void expireIfDue(int owner, long callId) {
        long heldUntil = engine.hasExpired(state.now) ? engine.heldUntil(owner, callId) : Engine.NEVER;
        if (heldUntil > 0 && heldUntil <= state.now) {
            release(owner, callId, Change.Kind.EXPIRED);
        }
    }

    private boolean isUpWith(int owner, long callId, CallPath path) {
        return engine.readPath(owner, callId, present) && present.sameAs(path);
    }

    private void recordRelease(int owner, long callId, long heldUntil, CallPath path) {
        changes.call(releaseKind, owner, callId);
    }
}

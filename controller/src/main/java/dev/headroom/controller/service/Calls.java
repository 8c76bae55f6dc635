package dev.headroom.controller.service;

import dev.headroom.controller.change.Change;
import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.controller.change.JournalSpace;
import dev.headroom.controller.engine.Call;
import dev.headroom.controller.engine.CallFilter;
import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Reason;
import java.util.function.Consumer;

/** Carries out each command about calls on the engine, and records what it changed. A path that is taken gets its call's terms. */
final class Calls {
    private final State state;
    private final Engine engine;
    private final ChangeWriter changes;
    private final Notifier notifier;
    private final Consumer<Call> undeclared = this::recordUndeclared;
    private final Consumer<Call> byOperator = this::recordByOperator;

    Calls(State state, ChangeWriter changes, Notifier notifier) {
        this.state = state;
        this.engine = state.engine;
        this.changes = changes;
        this.notifier = notifier;
    }

    /** {@code holdMillis} is 0 for a call that needs no confirming. */
    Outcome admit(int owner, RequestedCall id, CallPath path, long holdMillis) {
        long callId = id.number;
        engine.expiry().endIfDue(owner, callId);
        if (state.isDiskFull() && engine.call(owner, callId) == null) {
            return Outcome.DISK_FULL;
        }
        long heldUntil = holdMillis == 0 ? Engine.NEVER : state.now + Math.min(holdMillis, Limits.MAX_HOLD_MILLIS);
        Outcome outcome = state.isAtItsLimit(owner) && engine.call(owner, callId) == null
                ? Outcome.OWNER_LIMIT
                : lacksRoomForText(owner, id) ? Outcome.CALL_TABLE_FULL : engine.admit(owner, callId, path, heldUntil);
        if (outcome != Outcome.ALREADY_ADMITTED && !state.isDiskFull()) {
            record(
                    outcome.isRefusal() ? Change.Kind.REFUSED : Change.Kind.ADMITTED,
                    owner,
                    id,
                    heldUntil,
                    path,
                    outcome);
        }
        return outcome;
    }

    Outcome ask(int owner, CallPath path) {
        return state.isDiskFull()
                ? Outcome.DISK_FULL
                : state.isAtItsLimit(owner) ? Outcome.OWNER_LIMIT : engine.ask(path);
    }

    Outcome modify(int owner, RequestedCall id, CallPath path) {
        long callId = id.number;
        engine.expiry().endIfDue(owner, callId);
        Call call = engine.call(owner, callId);
        if (call == null) {
            return Outcome.UNKNOWN_CALL;
        }
        long heldUntil = call.heldUntil();
        if (state.isDiskFull() && engine.isUpWith(owner, callId, path)) {
            // A repeat needs no record.
            return engine.modify(owner, callId, path);
        }
        if (state.isDiskFull() && !(state.hasRoomForNote() && engine.wouldLighten(owner, callId, path))) {
            return Outcome.DISK_FULL;
        }
        Outcome outcome = engine.modify(owner, callId, path);
        record(
                outcome.isRefusal() ? Change.Kind.MODIFY_REFUSED : Change.Kind.MODIFIED,
                owner,
                id,
                heldUntil,
                path,
                outcome);
        return outcome;
    }

    Outcome confirm(int owner, long callId) {
        engine.expiry().endIfDue(owner, callId);
        return keep(owner, callId);
    }

    /** Renewals are not recorded, as a start gives every lease its whole time. */
    Outcome renew(int owner, long callId) {
        engine.expiry().endIfDue(owner, callId);
        return engine.renew(owner, callId);
    }

    Outcome release(int owner, RequestedCall id) {
        long callId = id.number;
        Outcome outcome = engine.release(owner, callId);
        if (outcome == Outcome.RELEASED) {
            changes.about(id.text).call(Change.Kind.RELEASED, owner, callId);
        }
        return outcome;
    }

    Outcome releaseByOperator(int owner, long callId) {
        Call call = engine.call(owner, callId);
        if (call != null) {
            recordByOperator(call);
        }
        return engine.release(owner, callId);
    }

    /** The call is up, whatever the limits say. If it cannot be placed so, any reservation that it has is kept. */
    Outcome declare(int owner, RequestedCall id, CallPath path) {
        long callId = id.number;
        Call call = engine.call(owner, callId);
        boolean held = call != null && call.heldUntil() != Engine.NEVER;
        boolean staysDisplaced =
                call != null && call.displacedHops() != 0 && call.path().sameAs(path);
        if (!state.space.isAtLeast(JournalSpace.LOW)) {
            keep(owner, callId);
            if (!staysDisplaced && !engine.isUpWith(owner, callId, path)) {
                return Outcome.DISK_FULL;
            }
            engine.renew(owner, callId);
            return held ? Outcome.MODIFIED : Outcome.ALREADY_ADMITTED;
        }
        Outcome outcome = lacksRoomForText(owner, id)
                ? Outcome.CALL_TABLE_FULL
                : engine.install(owner, callId, path, Engine.NEVER);
        if (outcome == Outcome.ADMITTED || outcome == Outcome.MODIFIED) {
            record(Change.Kind.DECLARED, owner, id, Engine.NEVER, path, outcome);
        } else if (outcome.isRefusal()) {
            keep(owner, callId);
        }
        return outcome;
    }

    /** Releases a page of the calls that a resync has not declared, and returns the cursor to go on with, or 0. */
    int releaseUndeclared(CallFilter filter, int cursor) {
        return engine.pages().release(filter, cursor, undeclared);
    }

    /** The same for an operator. */
    int releaseByOperator(CallFilter filter, int cursor) {
        return engine.pages().release(filter, cursor, byOperator);
    }

    /** The link behind the latest outcome, if any. Some refusals may not have reached the engine, whose link is then an earlier one. */
    int refusingLink(Outcome outcome) {
        boolean byLink = outcome.isRefusal()
                && outcome != Outcome.DISK_FULL
                && outcome != Outcome.BAD_PATH
                && outcome != Outcome.CALL_TABLE_FULL
                && outcome != Outcome.OWNER_LIMIT;
        return byLink ? engine.refusingLink() : Outcome.NO_LINK;
    }

    private boolean lacksRoomForText(int owner, RequestedCall id) {
        return !id.text.isEmpty() && !state.hasRoomForText() && engine.call(owner, id.number) == null;
    }

    private Outcome keep(int owner, long callId) {
        Call call = engine.call(owner, callId);
        if (call != null && call.heldUntil() != Engine.NEVER) {
            changes.about(call.text()).call(Change.Kind.CONFIRMED, owner, callId);
        }
        return engine.confirm(owner, callId);
    }

    private void record(Change.Kind kind, int owner, RequestedCall id, long heldUntil, CallPath path, Outcome outcome) {
        long callId = id.number;
        if (outcome.isRefusal()) {
            changes.about(id.text).path(kind, owner, callId, heldUntil, path, outcome, refusingLink(outcome));
            return;
        }
        int link = engine.refusingLink();
        engine.readTerms(path.terms());
        engine.setText(owner, callId, id.text);
        if (link != Outcome.NO_LINK) {
            state.wouldRefuse[link]++;
            changes.about(id.text)
                    .path(Change.Kind.WOULD_REFUSE, owner, callId, heldUntil, path, engine.wouldRefuse(), link);
        }
        changes.about(id.text).path(kind, owner, callId, heldUntil, path, outcome, Outcome.NO_LINK);
    }

    private void recordUndeclared(Call call) {
        changes.about(call.text()).call(Change.Kind.RELEASED_BY_RESYNC, call.owner(), call.id());
    }

    private void recordByOperator(Call call) {
        notifier.onEnding(call, Reason.RELEASED_BY_OPERATOR, Outcome.NO_LINK, false);
    }
}

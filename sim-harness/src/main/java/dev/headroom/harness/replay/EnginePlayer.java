package dev.headroom.harness.replay;

import dev.headroom.controller.engine.Call;
import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Reason;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;

/**
 * Plays to the controller's engine in this process, on the log's clock. A grace and the reports of load take that time, which
 * a controller behind a socket does not keep. At one instant, calls are released first, and admitted last.
 */
final class EnginePlayer implements Player {
    private static final int OWNER = 0;

    private final Engine engine;
    private final List<LoggedCall> calls;
    private final Ledger ledger;
    private final Deque<CapacityChange> changes;
    private final long reportMicros;
    private final Map<LoggedCall.Route, CallPath> paths = new HashMap<>();
    private final PriorityQueue<Long> graceEnds = new PriorityQueue<>();
    private final long firstMicros;
    private long nowMicros;
    private long nextReportMicros;

    EnginePlayer(Engine engine, List<LoggedCall> calls, Conditions conditions, Ledger ledger) {
        this.engine = engine;
        this.calls = calls;
        this.ledger = ledger;
        changes = new ArrayDeque<>(conditions.changes());
        reportMicros = conditions.reportMicros();
        firstMicros = calls.get(0).startMicros();
        nowMicros = firstMicros;
        nextReportMicros = reportMicros == 0 ? Long.MAX_VALUE : firstMicros + reportMicros;
        engine.onEnding(this::onEnding);
    }

    @Override
    public void admit(int call) {
        runThrough(calls.get(call).startMicros());
        setClock(calls.get(call).startMicros());
        Outcome outcome = engine.admit(
                OWNER, call, paths.computeIfAbsent(calls.get(call).route(), route -> route.path(engine.directory())));
        if (outcome == Outcome.ADMITTED) {
            ledger.admitted(call, engine.wouldRefuse() != Outcome.FITS);
        } else {
            ledger.refused(call, outcome);
        }
    }

    @Override
    public void release(int call) {
        runThrough(calls.get(call).endMicros() - 1);
        if (ledger.isUp(call)) {
            engine.release(OWNER, call);
            ledger.ended(call, calls.get(call).endMicros());
        }
    }

    /** Does all that is due up to this time and at it, in order. */
    private void runThrough(long micros) {
        for (long next = nextMicros(); next <= micros; next = nextMicros()) {
            setClock(next);
            while (!graceEnds.isEmpty() && graceEnds.element() <= next) {
                graceEnds.remove();
            }
            while (engine.expiry().hasWork()) {
                engine.expiry().step();
            }
            if (nextReportMicros == next) {
                nextReportMicros += reportMicros;
                ledger.links().forEach(this::report);
            }
            while (!changes.isEmpty() && changes.element().micros() <= next) {
                setCapacity(changes.remove());
            }
        }
    }

    private long nextMicros() {
        return Math.min(
                nextReportMicros,
                Math.min(
                        graceEnds.isEmpty() ? Long.MAX_VALUE : graceEnds.element(),
                        changes.isEmpty() ? Long.MAX_VALUE : changes.element().micros()));
    }

    /** A change before the first call holds from that call. */
    private void setClock(long micros) {
        nowMicros = Math.max(nowMicros, micros);
        engine.time(millis());
        engine.rates().settle();
    }

    /** The engine's time is above 0. */
    private long millis() {
        return 1 + (nowMicros - firstMicros) / 1000;
    }

    private void report(String name, PlayedLink played) {
        int link = engine.directory().linkId(name);
        engine.rates().report(link, played.readCounter(ledger.seconds(nowMicros)));
        engine.rates().settle();
        played.noteBackground(engine.rates().setting(link).backgroundBps());
    }

    /** Calls are shed before the timeline gets the new capacity, since they never send at it. */
    private void setCapacity(CapacityChange change) {
        engine.rates().setCapacity(engine.directory().linkId(change.link()), change.bps());
        engine.rates().settle();
        ledger.link(change.link()).setCapacity(ledger.seconds(nowMicros), change.bps());
    }

    private void onEnding(Call call, Reason reason, int link, boolean stays) {
        ledger.displaced((int) call.id(), reason);
        if (stays) {
            graceEnds.add(nowMicros + 1000 * (call.graceUntil() - millis()));
        } else {
            ledger.ended((int) call.id(), nowMicros);
        }
    }
}

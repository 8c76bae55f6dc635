package dev.headroom.controller.node;

import dev.headroom.controller.metrics.Counters;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.agrona.CloseHelper;

/** All that the decision thread does, over and over. */
final class DutyCycle {
    private static final long CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    private final Transports transports;
    private final Turns turns;
    private final JournalledService journalled;
    private final Inbox inbox;
    private final Counters counters;
    private final Clocks clocks;
    private long checkedNanos;

    DutyCycle(
            Transports transports,
            Turns turns,
            JournalledService journalled,
            Inbox inbox,
            Counters counters,
            Clocks clocks) {
        this.transports = transports;
        this.turns = turns;
        this.journalled = journalled;
        this.inbox = inbox;
        this.counters = counters;
        this.clocks = clocks;
    }

    /** Goes on until it is asked to stop, and returns the failure if it had to stop before. */
    Optional<Throwable> run(boolean busyPoll) {
        try {
            while (!inbox.isStopAsked() && turns.failure() == null) {
                boolean ringsAwake = transports.rings.poll();
                transports.sockets.poll(!busyPoll && !ringsAwake && !turns.hasQueued() && !journalled.hasWork());
                turns.serveQueued();
                if (turns.failure() == null) {
                    takeOwnTurn();
                }
            }
            if (turns.failure() == null) {
                journalled.stop();
            }
        } catch (RuntimeException | Error e) {
            turns.fail(e);
        }
        Optional<Throwable> failure = Optional.ofNullable(turns.failure());
        turns.fail(new IOException("the controller has stopped"));
        counters.stop();
        CloseHelper.quietCloseAll(transports, journalled);
        return failure;
    }

    private void takeOwnTurn() {
        long began = journalled.beginTurn();
        inbox.runAll(journalled.service());
        for (long now = began; journalled.hasWork() && now - began < Turns.TURN_NANOS; now = clocks.steadyNanos()) {
            journalled.step();
        }
        turns.commit();
        if (!transports.rings.isBusy()) {
            journalled.settle();
        }
        if (Math.abs(began - checkedNanos) >= CHECK_NANOS) {
            checkedNanos = began;
            transports.checkSome(began);
            counters.publish(journalled.service());
        }
    }
}

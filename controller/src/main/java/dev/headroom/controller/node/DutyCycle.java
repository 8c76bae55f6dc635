package dev.headroom.controller.node;

import dev.headroom.controller.service.Decider;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** All that the thread which serves the clients does, over and over. In a single controller it also decides. */
final class DutyCycle {
    private static final long CHECK_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    private static final int RESERVE_BYTES = 1_000_000;

    private final Transports transports;
    private final Turns turns;
    private final Decider decider;
    private final Clocks clocks;
    private final AtomicReference<@Nullable String> fileToReload = new AtomicReference<>();
    private volatile boolean stopAsked;
    private long checkedNanos;

    /** Given up at a failure, so that a controller which has run out of heap can still say so and stop. */
    @SuppressWarnings("UnusedVariable")
    private byte @Nullable [] reserve = new byte[RESERVE_BYTES];

    DutyCycle(Transports transports, Turns turns, Decider decider, Clocks clocks) {
        this.transports = transports;
        this.turns = turns;
        this.decider = decider;
        this.clocks = clocks;
    }

    /** For any thread. */
    void askToReload(String file) {
        fileToReload.set(file);
        transports.sockets.wakeUp();
    }

    /** For any thread. */
    void askToStop() {
        stopAsked = true;
        transports.sockets.wakeUp();
    }

    /** Goes on until it is asked to stop, and returns the failure if it had to stop before. */
    Optional<Throwable> run(boolean busyPoll) {
        try {
            while (!stopAsked && turns.failure() == null) {
                boolean ringsAwake = transports.rings.poll();
                transports.sockets.poll(!busyPoll && !ringsAwake && !turns.hasQueued() && !decider.hasWork());
                turns.serveQueued();
                if (turns.failure() == null) {
                    takeOwnTurn();
                }
            }
            if (turns.failure() == null) {
                decider.stop();
            }
        } catch (RuntimeException | Error e) {
            turns.fail(e);
        }
        reserve = null;
        Optional<Throwable> failure = Optional.ofNullable(turns.failure());
        turns.fail(new IOException("the controller has stopped"));
        CloseHelper.quietCloseAll(transports, decider);
        return failure;
    }

    private void takeOwnTurn() {
        long began = decider.beginTurn();
        decider.doChores(began);
        String file = fileToReload.get() == null ? null : fileToReload.getAndSet(null);
        if (file != null && !decider.reload(file)) {
            fileToReload.compareAndSet(null, file);
        }
        for (long now = began; decider.hasWork() && now - began < Turns.TURN_NANOS; now = clocks.steadyNanos()) {
            decider.step();
        }
        turns.commit();
        if (!transports.rings.isBusy()) {
            decider.settle();
        }
        if (Math.abs(began - checkedNanos) >= CHECK_NANOS) {
            checkedNanos = began;
            transports.checkSome(began);
        }
    }
}

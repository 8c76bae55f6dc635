package dev.headroom.controller.server;

import dev.headroom.controller.ledger.Ledger;
import dev.headroom.controller.metrics.Counters;
import dev.headroom.controller.metrics.Watched;
import dev.headroom.protocol.sbe.FaultCode;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** All that the one deciding thread owns: the ledger, the sessions, the clock, and the work between requests. */
@SuppressWarnings("FutureReturnValueIgnored") // Scheduled work reports its own failure.
final class DecisionThread {
    private static final int TICK_MILLIS = 10;

    private final EventLoop loop;
    private final Ledger ledger;
    private final Door door;
    private final List<Session> sessions = new ArrayList<>();
    private final Replies replies = new Replies(32 * 1024);
    private final Counters counters = new Counters();
    private final Dispatcher dispatcher;
    private final CompletableFuture<Optional<Throwable>> stopped = new CompletableFuture<>();

    // Time runs on from the start at the pace of the steady clock, so that setting the wall clock moves no hold.
    private final long startMillis = System.currentTimeMillis();
    private final long startNanos = System.nanoTime();

    private boolean workScheduled;

    DecisionThread(EventLoop loop, Ledger ledger, Door door) {
        this.loop = loop;
        this.ledger = ledger;
        this.door = door;
        dispatcher = new Dispatcher(
                ledger,
                replies,
                counters,
                new Membership(ledger, replies, door.operators(), sessions),
                new Administration(ledger, replies, counters, this::handIn));
        Runnable tick = this::tick;
        loop.scheduleWithFixedDelay(() -> guarded(tick), 0, TICK_MILLIS, TimeUnit.MILLISECONDS);
    }

    Replies replies() {
        return replies;
    }

    Dispatcher dispatcher() {
        return dispatcher;
    }

    Counters counters() {
        return counters;
    }

    Watched watched(Path dataFolder) {
        return new Watched(this::handIn, ledger, counters, sessions::size, dataFolder);
    }

    /** Completes when it stops answering, with the failure if there was one. */
    CompletableFuture<Optional<Throwable>> stopped() {
        return stopped;
    }

    void accept(Channel channel) {
        Session session = new Session(this, channel);
        channel.pipeline().addLast(session.handler());
        if (stopped.isDone() || sessions.size() >= door.maxConnections()) {
            session.dismiss(
                    FaultCode.NO_RESOURCE,
                    "the controller has its " + door.maxConnections()
                            + " connections; close one, or raise --max-connections");
            return;
        }
        sessions.add(session);
        channel.closeFuture().addListener(closed -> sessions.remove(session));
    }

    /** Brings the ledger's time up to date, and returns the steady clock's. */
    long advanceClock() {
        long nanos = System.nanoTime();
        if (!stopped.isDone()) {
            ledger.advanceTo(startMillis + TimeUnit.NANOSECONDS.toMillis(nanos - startNanos));
        }
        return nanos;
    }

    void commit() {
        ledger.commit();
        if (!workScheduled && ledger.hasWork()) {
            workScheduled = true;
            afterOthers(() -> guarded(this::work));
        }
    }

    /** Whether anything else could be waiting for this thread. */
    boolean isShared() {
        return sessions.size() > 1 || workScheduled;
    }

    /** Netty runs a task that is merely executed before it looks at the sockets again; one that is scheduled, after. */
    void afterOthers(Runnable task) {
        loop.schedule(task, 1, TimeUnit.NANOSECONDS);
    }

    /** After an error, engine and journal may differ, so nothing more is answered or written. */
    void fail(Throwable failure) {
        stopped.complete(Optional.of(failure));
        List.copyOf(sessions).forEach(Session::close);
    }

    void stop() {
        guarded(ledger::stop);
        stopped.complete(Optional.empty());
        List.copyOf(sessions).forEach(Session::close);
        ledger.close();
    }

    private void handIn(Runnable task) {
        if (!loop.isShuttingDown()) {
            loop.execute(() -> guarded(() -> {
                task.run();
                commit();
            }));
        }
    }

    private void work() {
        workScheduled = false;
        ledger.work();
        commit();
    }

    private void tick() {
        long nanos = advanceClock();
        commit();
        for (int at = sessions.size() - 1; at >= 0; at--) {
            sessions.get(at).checkProgress(nanos, door.patience().toNanos());
        }
    }

    private void guarded(Runnable task) {
        try {
            if (!stopped.isDone()) {
                task.run();
            }
        } catch (RuntimeException | Error e) {
            fail(e);
        }
    }
}

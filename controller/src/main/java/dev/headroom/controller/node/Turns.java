package dev.headroom.controller.node;

import dev.headroom.controller.metrics.Counters;
import dev.headroom.controller.service.Decider;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.transport.Connection;
import dev.headroom.controller.transport.Framing;
import dev.headroom.controller.transport.SessionHost;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/** Gives each session short turns at the service. The requests of a turn share one journal append and one write. */
final class Turns implements SessionHost {
    /** A turn ends at the first look at the clock after this. */
    static final long TURN_NANOS = TimeUnit.MICROSECONDS.toNanos(50);

    private static final int FRAMES_BETWEEN_LOOKS = 8;

    private final Decider decider;
    private final Outbox outbox;
    private final Counters counters;
    private final Clocks clocks;
    private final Deque<Outbox.Client> queue = new ArrayDeque<>();
    private final Consumer<Outbox.Client> afterFlush = this::afterFlush;
    private long nextSession;
    private long serving = -1;
    private @Nullable Throwable failure;

    Turns(Decider decider, Outbox outbox, Counters counters, Clocks clocks) {
        this.decider = decider;
        this.outbox = outbox;
        this.counters = counters;
        this.clocks = clocks;
    }

    @Override
    public long open(Connection connection, @Nullable String certifiedName) {
        outbox.add(nextSession, connection);
        decider.open(nextSession, certifiedName);
        return nextSession++;
    }

    @Override
    public boolean isReady(long session) {
        Outbox.Client client = outbox.find(session);
        return failure == null && client != null && !client.queued && decider.isReady(session);
    }

    @Override
    public boolean owesReplies(long session) {
        return decider.owesReplies(session);
    }

    @Override
    public void wantsTurn(long session) {
        Outbox.Client client = outbox.find(session);
        if (client != null && !client.queued) {
            client.queued = true;
            queue.add(client);
        }
    }

    @Override
    public int serve(long session, DirectBuffer bytes, int from, int end) {
        try {
            serving = session;
            return takeTurn(Objects.requireNonNull(outbox.find(session)), bytes, from, end);
        } catch (RuntimeException | Error e) {
            // A transport would take it for the client's fault.
            fail(e);
            return from;
        } finally {
            serving = -1;
        }
    }

    @Override
    public void closed(long session, @Nullable String trouble) {
        outbox.remove(session, failure == null ? trouble : null);
        decider.close(session);
    }

    @Override
    public byte[] refusal(String reason) {
        return Service.refusal(reason);
    }

    boolean hasQueued() {
        return !queue.isEmpty();
    }

    /** One turn each, for the sessions that are queued now. */
    void serveQueued() {
        for (int left = queue.size(); left > 0; left--) {
            Outbox.Client client = queue.remove();
            client.queued = false;
            client.connection.resume();
        }
    }

    /** Ends a turn: the changes become durable, and then the replies leave. */
    void commit() {
        decider.commit();
        outbox.flush(afterFlush);
    }

    /** After an error, engine and journal may differ, so nothing more is answered. */
    void fail(Throwable cause) {
        failure = failure == null ? cause : failure;
    }

    @Nullable
    Throwable failure() {
        return failure;
    }

    private int takeTurn(Outbox.Client client, DirectBuffer bytes, int from, int end) {
        long began = decider.beginTurn();
        int at = from;
        int frames = 0;
        boolean over = false;
        for (int length = Framing.next(bytes, at, end); length > 0 && !over; length = Framing.next(bytes, at, end)) {
            if (frames++ % Service.PREFETCHED_FRAMES == 0) {
                decider.prefetch(client.session, bytes, at, end);
            }
            boolean quick = decider.request(client.session, bytes, at, length);
            at += length;
            if (!quick && client.owner.isEmpty()) {
                client.owner = decider.ownerOf(client.session);
            }
            over = (!quick || frames % FRAMES_BETWEEN_LOOKS == 0)
                    && (!decider.isReady(client.session)
                            || client.connection.isBackedUp()
                            || clocks.steadyNanos() - began > TURN_NANOS);
        }
        commit();
        if (!decider.owesReplies(client.session)) {
            counters.answered(frames, clocks.steadyNanos() - began);
        }
        if (over) {
            wantsTurn(client.session);
        }
        return at;
    }

    /** A reply outside a session's own turn is one that its later requests have waited for. */
    private void afterFlush(Outbox.Client client) {
        if (client.session != serving) {
            wantsTurn(client.session);
        }
    }
}

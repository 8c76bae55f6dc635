package dev.headroom.controller.transport;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Looks at the connections in turn, a few at a time, so that those which have stalled are dropped. For the decision thread. */
public final class Watchdog {
    private static final int CONNECTIONS_PER_CHECK = 64;

    /** Between two rounds, so that idle clients cost next to nothing. */
    private static final long REST_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private static final int READING_PATIENCES = 3;

    /** What a connection waits for from its client. */
    public enum Awaited {
        NOTHING(""),
        HELLO("it has sent no Hello"),
        REST_OF_FRAME("it has stalled in a frame"),
        READING("it does not read its replies");

        private final String complaint;

        Awaited(String complaint) {
            this.complaint = complaint;
        }
    }

    /** A connection, as the watchdog uses it. */
    public interface Watched {
        /** {@code NOTHING} also if the client has got on since this was last asked. */
        Awaited awaited();

        /** Ends the connection now. */
        void drop(String why);
    }

    private static final class Watch {
        private final Watched connection;
        private long progressNanos;
        private boolean begun;
        private boolean overdue;

        Watch(Watched connection) {
            this.connection = connection;
        }
    }

    private final long patienceNanos;
    private final List<Watch> watches = new ArrayList<>();
    private int checked;
    private long roundNanos;

    public Watchdog(Duration patience) {
        patienceNanos = patience.toNanos();
    }

    public void add(Watched connection) {
        watches.add(new Watch(connection));
    }

    public void remove(Watched connection) {
        watches.removeIf(watch -> watch.connection.equals(connection));
    }

    public void checkSome(long nowNanos) {
        if (checked >= watches.size() && Math.abs(nowNanos - roundNanos) >= REST_NANOS) {
            roundNanos = nowNanos;
            checked = 0;
        }
        for (int left = CONNECTIONS_PER_CHECK; left > 0 && checked < watches.size(); left--) {
            check(watches.get(checked++), nowNanos);
        }
    }

    private void check(Watch watch, long nowNanos) {
        Awaited awaited = watch.connection.awaited();
        if (awaited == Awaited.NOTHING || !watch.begun) {
            watch.begun = true;
            watch.overdue = false;
            watch.progressNanos = nowNanos;
        } else if (watch.overdue) {
            watch.connection.drop(awaited.complaint);
        } else {
            // It may be the controller that has stalled, so the connection is read once more before the drop.
            watch.overdue = nowNanos - watch.progressNanos
                    > patienceNanos * (awaited == Awaited.READING ? READING_PATIENCES : 1);
        }
    }
}

package dev.headroom.harness.bench;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;

/** Sends the requests of one {@link Round} over some connections and times them, on one thread. */
final class RoundTimer {
    /** A connection, and when each of its requests in flight was due. */
    private final class TimedClient {
        private final BenchClient client;
        private final long[] dueNanos = new long[pace.depth()];
        private int sent;
        private int answered;

        TimedClient(BenchClient client) {
            this.client = client;
        }

        int inFlight() {
            return sent - answered;
        }

        void queue(long due) throws IOException {
            client.queue();
            dueNanos[sent++ % dueNanos.length] = due;
            unsent--;
        }

        void record(int answers) {
            long now = System.nanoTime();
            for (int answer = 0; answer < answers; answer++) {
                nanos.recordValue(Math.min(Round.LONGEST_NANOS, now - dueNanos[answered++ % dueNanos.length]));
            }
        }
    }

    private final Histogram nanos = Round.newHistogram();
    private final Pace pace;
    private final int requests;
    private int unsent;

    RoundTimer(Pace pace, int requests) {
        this.pace = pace;
        this.requests = requests;
        unsent = requests;
    }

    Round time(List<? extends BenchClient> clients) throws IOException {
        TimedClient[] timed = clients.stream().map(TimedClient::new).toArray(TimedClient[]::new);
        nanos.setStartTimeStamp(System.currentTimeMillis());
        long start = System.nanoTime();
        while (nanos.getTotalCount() < requests) {
            if (pace.perSecond() == 0) {
                turnClosed(timed);
            } else {
                turnOpen(timed, start);
            }
        }
        long elapsedNanos = System.nanoTime() - start;
        nanos.setEndTimeStamp(System.currentTimeMillis());
        return new Round(nanos, elapsedNanos);
    }

    private void turnClosed(TimedClient[] timed) throws IOException {
        for (TimedClient each : timed) {
            if (each.inFlight() > 0) {
                each.record(each.client.await());
            }
            long now = System.nanoTime();
            while (unsent > 0 && each.inFlight() < pace.depth()) {
                each.queue(now);
            }
            each.client.flush();
        }
    }

    /** A request counts from when it was due, so a stall shows in all that it holds up. */
    @SuppressWarnings("ThreadPriorityCheck") // The yield is only a courtesy.
    private void turnOpen(TimedClient[] timed, long start) throws IOException {
        long now = System.nanoTime();
        while (unsent > 0) {
            long number = (long) requests - unsent;
            long due = start + number * TimeUnit.SECONDS.toNanos(1) / pace.perSecond();
            TimedClient each = timed[(int) (number % timed.length)];
            if (due > now || each.inFlight() == pace.depth()) {
                break;
            }
            each.queue(due);
        }
        for (TimedClient each : timed) {
            if (each.inFlight() > 0) {
                each.client.flush();
                // Blocks when nothing more can be sent, so that the client's time-out ends a run whose server is dead.
                each.record(unsent == 0 || each.inFlight() == pace.depth() ? each.client.await() : each.client.poll());
            }
        }
        // Sleeping would be late by more than a round trip, and spinning would keep a server off this core.
        Thread.yield();
    }
}

package dev.headroom.harness.bench;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;

/** A number of requests over some connections, sent and timed by one thread. */
public final class Round {
    private static final int SIGNIFICANT_DIGITS = 3;
    private static final long LONGEST_NANOS = TimeUnit.HOURS.toNanos(1);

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
                nanos.recordValue(Math.min(LONGEST_NANOS, now - dueNanos[answered++ % dueNanos.length]));
            }
        }
    }

    private final Histogram nanos = new Histogram(LONGEST_NANOS, SIGNIFICANT_DIGITS);
    private final Pace pace;
    private final int requests;
    private int unsent;
    private long elapsedNanos;

    private Round(Pace pace, int requests) {
        this.pace = pace;
        this.requests = requests;
        unsent = requests;
    }

    /** Runs one, and then checks its answers. */
    public static Round run(List<? extends BenchClient> clients, Pace pace, int requests) throws IOException {
        Round round = new Round(pace, requests);
        round.time(clients);
        for (BenchClient client : clients) {
            client.check();
        }
        return round;
    }

    public Histogram nanos() {
        return nanos;
    }

    public double perSecond() {
        return 1e9 * requests / (double) elapsedNanos;
    }

    private void time(List<? extends BenchClient> clients) throws IOException {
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
        elapsedNanos = System.nanoTime() - start;
        nanos.setEndTimeStamp(System.currentTimeMillis());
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

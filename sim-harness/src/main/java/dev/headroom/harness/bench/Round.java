package dev.headroom.harness.bench;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;

/** The times of a number of requests, and how long they took together. */
public record Round(Histogram nanos, long elapsedNanos) {
    static final long LONGEST_NANOS = TimeUnit.HOURS.toNanos(1);

    private static final int SIGNIFICANT_DIGITS = 3;

    /** Runs one, and then checks its answers. */
    public static Round run(List<? extends BenchClient> clients, Pace pace, int requests) throws IOException {
        Round round = new RoundTimer(pace, requests).time(clients);
        for (BenchClient client : clients) {
            client.check();
        }
        return round;
    }

    public static Histogram newHistogram() {
        return new Histogram(LONGEST_NANOS, SIGNIFICANT_DIGITS);
    }

    public double perSecond() {
        return 1e9 * (double) nanos.getTotalCount() / (double) elapsedNanos;
    }
}

package dev.headroom.controller.metrics;

import dev.headroom.controller.service.CallCommand;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the decision thread counts as it goes. It alone writes them; any thread can read them, also while it is stalled. */
public final class Counters {
    /** The tables in force, and the ids of their names. */
    record InForce(TableSet tables, Directory directory) {}

    /** What {@link #publish} sets. */
    enum Total {
        CALLS,
        HELD_CALLS,
        MAX_CALLS,
        CONNECTIONS,
        DISK_FULL,
        PUBLISHED_NANOS,
        LATENCY_MICROS
    }

    /** The upper ends of the latency histogram's buckets. One more bucket takes the rest. */
    static final long[] BUCKET_NANOS = {
        2_500,
        5_000,
        10_000,
        25_000,
        50_000,
        100_000,
        250_000,
        500_000,
        1_000_000,
        2_500_000,
        10_000_000,
        100_000_000,
        1_000_000_000
    };

    private static final int OUTCOMES = Outcome.values().length;

    private final AtomicLongArray decisions = new AtomicLongArray(CallCommand.values().length * OUTCOMES);
    private final AtomicLongArray refusalsByLink = new AtomicLongArray(Limits.MAX_KNOWN_NAMES);
    private final AtomicLongArray latencies = new AtomicLongArray(BUCKET_NANOS.length + 1);
    private final AtomicLongArray totals = new AtomicLongArray(Total.values().length);
    private double latencyNanos;
    private volatile @Nullable InForce inForce;
    private volatile boolean stopped;

    /** {@code link} is the one that refused, if any did. */
    public void decided(CallCommand command, Outcome outcome, int link) {
        add(decisions, place(command, outcome), 1);
        if (link < refusalsByLink.length() && outcome != Outcome.UNKNOWN_LINK && command != CallCommand.ASK) {
            add(refusalsByLink, link, 1);
        }
    }

    /** This many requests have their replies, this long after they were taken up. */
    public void answered(int requests, long nanos) {
        int bucket = 0;
        while (bucket < BUCKET_NANOS.length && nanos > BUCKET_NANOS[bucket]) {
            bucket++;
        }
        add(latencies, bucket, requests);
        latencyNanos += (double) (nanos * requests);
    }

    /** Sets the totals, and shows that the decision thread is alive. */
    @SuppressWarnings("ReferenceEquality") // Each reload makes a new set of tables.
    public void publish(Service service, int connections) {
        InForce known = inForce;
        if (known == null || known.tables != service.tables()) {
            inForce = new InForce(service.tables(), service.engine().directory());
        }
        set(Total.CALLS, service.engine().liveCalls());
        set(Total.HELD_CALLS, service.engine().heldCalls());
        set(Total.MAX_CALLS, service.engine().maxCalls());
        set(Total.CONNECTIONS, connections);
        set(Total.DISK_FULL, service.isDiskFull() ? 1 : 0);
        set(Total.LATENCY_MICROS, Math.round(latencyNanos / 1000));
        set(Total.PUBLISHED_NANOS, System.nanoTime());
    }

    public void stop() {
        stopped = true;
    }

    boolean hasStopped() {
        return stopped;
    }

    InForce inForce() {
        return Objects.requireNonNull(inForce);
    }

    double silentSeconds() {
        double published = total(Total.PUBLISHED_NANOS);
        return Math.max(0, (double) System.nanoTime() - published) / 1e9;
    }

    @SuppressWarnings("EnumOrdinal") // The places are never stored.
    double total(Total total) {
        return (double) totals.get(total.ordinal());
    }

    long decisions(CallCommand command, Outcome outcome) {
        return decisions.get(place(command, outcome));
    }

    long refusals(int link) {
        return refusalsByLink.get(link);
    }

    long[] latencies() {
        return IntStream.range(0, latencies.length()).mapToLong(latencies::get).toArray();
    }

    @SuppressWarnings("EnumOrdinal") // The places are never stored.
    private void set(Total total, long value) {
        totals.setRelease(total.ordinal(), value);
    }

    /** One writer needs no atomic addition. */
    private static void add(AtomicLongArray counts, int place, long more) {
        counts.setOpaque(place, counts.getPlain(place) + more);
    }

    @SuppressWarnings("EnumOrdinal") // The places are never stored.
    private static int place(CallCommand command, Outcome outcome) {
        return command.ordinal() * OUTCOMES + outcome.ordinal();
    }
}

package dev.headroom.controller.metrics;

import dev.headroom.controller.service.CallCommand;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Reason;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the decision thread counts as it goes. It alone writes them; any thread can read them, also while it is stalled. */
public final class Counters {
    /** The tables in force, and the ids of their names. */
    record InForce(TableSet tables, Directory directory) {}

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

    private static final Reason[] REASONS = Reason.values();
    private static final int OUTCOMES = Outcome.values().length;

    private final AtomicLongArray decisions = new AtomicLongArray(CallCommand.values().length * OUTCOMES);
    private final AtomicLongArray refusalsByLink = new AtomicLongArray(Limits.MAX_KNOWN_NAMES);
    private final AtomicLongArray endings = new AtomicLongArray(REASONS.length + 1);
    private final AtomicLongArray latencies = new AtomicLongArray(BUCKET_NANOS.length + 1);
    private double latencyNanos;
    private volatile @Nullable InForce inForce;
    private volatile long publishedNanos;

    // As of the last publish.
    volatile int calls;
    volatile int heldCalls;
    volatile int notices;
    volatile int maxCalls;
    volatile boolean diskFull;
    volatile double latencySeconds;

    volatile boolean stopped;

    /** Null unless there is a live page. */
    volatile @Nullable RefusalWindow window;

    /** {@code link} is the one that refused, if any did. */
    public void decided(CallCommand command, Outcome outcome, int link) {
        add(decisions, place(command, outcome), 1);
        if (outcome.isRefusal() && command != CallCommand.ASK) {
            refused(outcome, outcome == Outcome.UNKNOWN_LINK ? Outcome.NO_LINK : link);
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
    public void publish(Service service) {
        InForce known = inForce;
        if (known == null || known.tables != service.tables()) {
            inForce = new InForce(service.tables(), service.engine().directory());
        }
        calls = service.engine().liveCalls();
        heldCalls = service.engine().counts().held();
        notices = service.notices();
        for (Reason reason : REASONS) {
            endings.setOpaque(reason.code(), service.endings(reason));
        }
        maxCalls = service.engine().maxCalls();
        diskFull = service.isDiskFull();
        latencySeconds = latencyNanos / 1e9;
        publishedNanos = System.nanoTime();
    }

    public void stop() {
        stopped = true;
    }

    InForce inForce() {
        return Objects.requireNonNull(inForce);
    }

    double silentSeconds() {
        return (double) (System.nanoTime() - publishedNanos) / 1e9;
    }

    long decisions(CallCommand command, Outcome outcome) {
        return decisions.get(place(command, outcome));
    }

    long endings(Reason reason) {
        return endings.get(reason.code());
    }

    long refusals(int link) {
        return refusalsByLink.get(link);
    }

    long[] latencies() {
        return IntStream.range(0, latencies.length()).mapToLong(latencies::get).toArray();
    }

    private void refused(Outcome outcome, int link) {
        if (link < refusalsByLink.length()) {
            add(refusalsByLink, link, 1);
        }
        RefusalWindow recent = window;
        if (recent != null) {
            recent.count(link, outcome);
        }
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

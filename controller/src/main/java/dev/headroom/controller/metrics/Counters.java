package dev.headroom.controller.metrics;

import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;

/** What the decision thread counts as it goes. For that thread alone; others get a {@link #copy}. */
public final class Counters {
    /** The requests that are answered with an outcome. */
    public enum Kind {
        ADMIT,
        ASK,
        MODIFY,
        CONFIRM,
        RELEASE,
        DECLARE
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

    private final long[] decisions = new long[Kind.values().length * OUTCOMES];
    private final long[] refusalsByLink = new long[Limits.MAX_KNOWN_NAMES];
    private final long[] latencies = new long[BUCKET_NANOS.length + 1];
    private double latencyNanos;
    private long requests;
    private long timedRequests;

    public void received() {
        requests++;
    }

    /** {@code link} is the one that refused, if any did. */
    public void decided(Kind kind, Outcome outcome, int link) {
        decisions[place(kind, outcome)]++;
        if (link < refusalsByLink.length && outcome != Outcome.UNKNOWN_LINK && kind != Kind.ASK) {
            refusalsByLink[link]++;
        }
    }

    /** The requests received since the last call of this have their replies, this long after they were read. */
    public void answered(long nanos) {
        int bucket = 0;
        while (bucket < BUCKET_NANOS.length && nanos > BUCKET_NANOS[bucket]) {
            bucket++;
        }
        latencies[bucket] += requests - timedRequests;
        latencyNanos += (double) (nanos * (requests - timedRequests));
        timedRequests = requests;
    }

    public long requests() {
        return requests;
    }

    void copy(Counters into, int links) {
        System.arraycopy(decisions, 0, into.decisions, 0, decisions.length);
        System.arraycopy(refusalsByLink, 0, into.refusalsByLink, 0, links);
        System.arraycopy(latencies, 0, into.latencies, 0, latencies.length);
        into.latencyNanos = latencyNanos;
    }

    long decisions(Kind kind, Outcome outcome) {
        return decisions[place(kind, outcome)];
    }

    long refusals(int link) {
        return refusalsByLink[link];
    }

    long[] latencies() {
        return latencies;
    }

    double latencyNanos() {
        return latencyNanos;
    }

    @SuppressWarnings("EnumOrdinal") // The places are never stored.
    private static int place(Kind kind, Outcome outcome) {
        return kind.ordinal() * OUTCOMES + outcome.ordinal();
    }
}

package dev.headroom.harness.soak;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.AnswerHandler;
import dev.headroom.protocol.client.LiveCall;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.ObjLongConsumer;
import org.agrona.concurrent.AtomicBuffer;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * The calls of one connection. It admits and releases them in the order of their ids, so those that are up form one range.
 * After a kill, each end of the range must lie between what was acknowledged and what was sent.
 */
final class CallWindow implements AnswerHandler {
    static final List<String> LINKS = List.of("east", "west", "north");
    static final String CLASS = "voice";

    static final int COUNTER_BYTES = 5 * Long.BYTES;

    private static final int SIGNALLED_ONE_IN = 64;

    // Where the counters are. Each of the first four has the number of calls that have reached that stage.
    private static final int ADMITS_SENT = 0;
    private static final int ADMITS_ACKNOWLEDGED = 8;
    private static final int RELEASES_SENT = 16;
    private static final int RELEASES_ACKNOWLEDGED = 24;
    private static final int ANSWERS = 32;

    private final String owner;
    private final long firstId;
    private final int size;
    private final AtomicBuffer counters;
    private final CallPath path = new CallPath();

    /** Keeps {@code size} calls up, with ids from {@code firstId} on. */
    CallWindow(String owner, long firstId, int size) {
        this(owner, firstId, size, new UnsafeBuffer(ByteBuffer.allocateDirect(COUNTER_BYTES)));
    }

    /**
     * Goes on from these counters, which may be in a mapped file and so outlive the process. A request is counted before
     * it is sent and an answer after it has come, so they hold whenever it is killed.
     */
    CallWindow(String owner, long firstId, int size, AtomicBuffer counters) {
        this.owner = owner;
        this.firstId = firstId;
        this.size = size;
        this.counters = counters;
    }

    String owner() {
        return owner;
    }

    long firstId() {
        return firstId;
    }

    long answers() {
        return counters.getLongAcquire(ANSWERS);
    }

    /** Whether the controller has admitted as many calls as are to be up. */
    boolean hasFilled() {
        return nextId(ADMITS_ACKNOWLEDGED) - firstId >= size;
    }

    /** An upper limit on the hops of the calls that are up. */
    long mostHops() {
        return 2L * (size + LINKS.size());
    }

    int mostDescriptors() {
        return size / SIGNALLED_ONE_IN + 1;
    }

    /** Hands the next request to {@code admit} or to {@code release}. The path is reused by the next admit. */
    void next(ObjLongConsumer<CallPath> admit, LongConsumer release) {
        if (nextId(ADMITS_SENT) - nextId(RELEASES_SENT) < size) {
            long callId = firstId + count(ADMITS_SENT);
            admit.accept(pathOf(callId, path), callId);
        } else {
            release.accept(firstId + count(RELEASES_SENT));
        }
    }

    @Override
    public void onAnswer(long requestId, Outcome outcome, int link) {
        count(ANSWERS);
        switch (outcome) {
            case ADMITTED -> count(ADMITS_ACKNOWLEDGED);
            case RELEASED -> count(RELEASES_ACKNOWLEDGED);
            default ->
                throw new UncheckedIOException(new ProtocolException(
                        "the controller answered " + outcome.label() + " where a change was due"));
        }
    }

    /**
     * Checks the calls that a restarted controller has of this connection, and goes on from them.
     *
     * @param calls in the order of their ids
     * @return the number of their hops
     */
    long resume(List<LiveCall> calls, Directory directory) throws IOException {
        // With no call up, every acknowledged admit must have been followed by its release.
        long first =
                calls.isEmpty() ? nextId(ADMITS_ACKNOWLEDGED) : calls.get(0).id();
        long end = first + calls.size();
        require(first >= nextId(RELEASES_ACKNOWLEDGED), "a released call is back");
        require(first <= nextId(RELEASES_SENT) && end >= nextId(ADMITS_ACKNOWLEDGED), "an acknowledged call is lost");
        require(end <= nextId(ADMITS_SENT), "a call is up that was never asked for");
        long hops = 0;
        for (int at = 0; at < calls.size(); at++) {
            LiveCall call = calls.get(at);
            require(call.id() == first + at, "call " + (first + at) + " is lost");
            require(call.spec().path(directory).sameAs(pathOf(call.id(), path)), "call " + call.id() + " has changed");
            hops += path.length();
        }
        restartAt(first, end);
        return hops;
    }

    private void restartAt(long first, long end) {
        counters.putLongRelease(RELEASES_SENT, first - firstId);
        counters.putLongRelease(RELEASES_ACKNOWLEDGED, first - firstId);
        counters.putLongRelease(ADMITS_SENT, end - firstId);
        counters.putLongRelease(ADMITS_ACKNOWLEDGED, end - firstId);
    }

    /** The id of the next call to reach a stage. */
    private long nextId(int stage) {
        return firstId + counters.getLongAcquire(stage);
    }

    /** Adds one, and returns what it was. */
    private long count(int counter) {
        return counters.addLongRelease(counter, 1);
    }

    /** Fills in the path that goes with an id. Every path begins with the first link. */
    static CallPath pathOf(long callId, CallPath path) {
        path.clear().descriptor().cbr(1 + callId % 5);
        for (int link = 0; link <= callId % LINKS.size(); link++) {
            path.add(link, callId % SIGNALLED_ONE_IN == 0 ? CallPath.SIGNALLED : 0);
        }
        return path;
    }

    private void require(boolean condition, String otherwise) throws IOException {
        if (!condition) {
            throw new IOException("after a kill, " + otherwise + " (owner " + owner + ", ids from " + firstId + ")");
        }
    }
}

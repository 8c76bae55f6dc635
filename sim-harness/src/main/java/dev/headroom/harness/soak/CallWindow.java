package dev.headroom.harness.soak;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.AnswerHandler;
import dev.headroom.protocol.client.LiveCall;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ProtocolException;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.ObjLongConsumer;

/**
 * The calls of one connection. It admits and releases them in the order of their ids, so those that are up form one range.
 * After a kill, each end of the range must lie between what was acknowledged and what was sent.
 */
final class CallWindow implements AnswerHandler {
    static final List<String> LINKS = List.of("east", "west", "north");
    static final String CLASS = "voice";

    private static final int SIGNALLED_ONE_IN = 64;

    private final String owner;
    private final long firstId;
    private final int size;
    private final CallPath path = new CallPath();

    // Each is the id of the next call to reach that stage.
    private long admitsSent;
    private long admitsAcknowledged;
    private long releasesSent;
    private long releasesAcknowledged;

    private long answers;

    /** Keeps {@code size} calls up, with ids from {@code firstId} on. */
    CallWindow(String owner, long firstId, int size) {
        this.owner = owner;
        this.firstId = firstId;
        this.size = size;
        restartAt(firstId, firstId);
    }

    String owner() {
        return owner;
    }

    long firstId() {
        return firstId;
    }

    long answers() {
        return answers;
    }

    /** Whether the controller has admitted as many calls as are to be up. */
    boolean hasFilled() {
        return admitsAcknowledged - firstId >= size;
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
        if (admitsSent - releasesSent < size) {
            admit.accept(pathOf(admitsSent), admitsSent++);
        } else {
            release.accept(releasesSent++);
        }
    }

    @Override
    public void onAnswer(long requestId, Outcome outcome, int link) {
        answers++;
        switch (outcome) {
            case ADMITTED -> admitsAcknowledged++;
            case RELEASED -> releasesAcknowledged++;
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
        long first = calls.isEmpty() ? admitsAcknowledged : calls.get(0).id();
        long end = first + calls.size();
        require(first >= releasesAcknowledged, "a released call is back");
        require(first <= releasesSent && end >= admitsAcknowledged, "an acknowledged call is lost");
        require(end <= admitsSent, "a call is up that was never asked for");
        long hops = 0;
        for (int at = 0; at < calls.size(); at++) {
            LiveCall call = calls.get(at);
            require(call.id() == first + at, "call " + (first + at) + " is lost");
            require(call.spec().path(directory).sameAs(pathOf(call.id())), "call " + call.id() + " has changed");
            hops += path.length();
        }
        restartAt(first, end);
        return hops;
    }

    private void restartAt(long first, long end) {
        releasesSent = first;
        releasesAcknowledged = first;
        admitsSent = end;
        admitsAcknowledged = end;
    }

    private CallPath pathOf(long callId) {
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

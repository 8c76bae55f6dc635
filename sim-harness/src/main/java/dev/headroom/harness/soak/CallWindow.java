package dev.headroom.harness.soak;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.AnswerHandler;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.LinkStatus;
import dev.headroom.protocol.client.LiveCall;
import dev.headroom.protocol.client.PipelinedClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ProtocolException;
import java.util.Comparator;
import java.util.List;

/**
 * A load whose right state is always known: calls are admitted and released in the order of their ids, so those that
 * are up form one range. Each end of it lies between what was acknowledged and what was sent.
 */
final class CallWindow implements AnswerHandler {
    static final List<String> LINKS = List.of("east", "west", "north");
    static final String CLASS = "voice";

    private static final int PIPELINE_DEPTH = 256;
    private static final int SIGNALLED_ONE_IN = 64;

    private final int size;
    private final CallPath path = new CallPath();
    private long admitsSent;
    private long admitsAcknowledged;
    private long releasesSent;
    private long releasesAcknowledged;
    private long answers;

    CallWindow(int size) {
        this.size = size;
    }

    long answers() {
        return answers;
    }

    /** An upper limit on the hops of the calls that are up. */
    long mostHops() {
        return 2L * (size + LINKS.size());
    }

    int mostDescriptors() {
        return size / SIGNALLED_ONE_IN + 1;
    }

    /** Fills the pipeline, and takes at least one answer. */
    void pump(PipelinedClient client) throws IOException {
        while (client.inFlight() < PIPELINE_DEPTH) {
            if (admitsSent - releasesSent < size) {
                client.admit(admitsSent, pathOf(admitsSent++));
            } else {
                client.release(releasesSent++);
            }
        }
        client.await(this);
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

    /** Checks what a restarted controller has, and goes on from there. */
    void resume(HeadroomClient client) throws IOException {
        List<LiveCall> calls = client.calls().stream()
                .sorted(Comparator.comparingLong(LiveCall::id))
                .toList();
        long first = calls.isEmpty() ? releasesAcknowledged : calls.get(0).id();
        long end = first + calls.size();
        require(first >= releasesAcknowledged, "a released call is back");
        require(first <= releasesSent && end >= admitsAcknowledged, "an acknowledged call is lost");
        require(end <= admitsSent, "a call is up that was never asked for");
        long hops = 0;
        for (int at = 0; at < calls.size(); at++) {
            require(calls.get(at).id() == first + at, "call " + (first + at) + " is lost");
            require(
                    calls.get(at).spec().path(client.directory()).sameAs(pathOf(first + at)),
                    "call " + (first + at) + " has changed");
            hops += path.length();
        }
        require(
                client.links().values().stream().mapToLong(LinkStatus::calls).sum() == hops,
                "the links' counts do not match the calls");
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

    private static void require(boolean condition, String otherwise) throws IOException {
        if (!condition) {
            throw new IOException("after a kill, " + otherwise);
        }
    }
}

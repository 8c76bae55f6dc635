package dev.headroom.harness.replay;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.AnswerHandler;
import dev.headroom.protocol.client.PipelinedClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ProtocolException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Plays to a controller over a socket, as fast as that answers. */
final class SocketPlayer implements Player, AnswerHandler {
    /** A request in flight. */
    private record Sent(int call, boolean admit) {}

    /** About this many admits are sent alone, to time them. */
    private static final int TIMED_ADMITS = 2000;

    private final PipelinedClient client;
    private final List<LoggedCall> calls;
    private final Ledger ledger;
    private final Map<LoggedCall.Route, CallPath> paths = new HashMap<>();
    private final Deque<Sent> inFlight = new ArrayDeque<>();
    private int answeredAdmits;

    SocketPlayer(PipelinedClient client, List<LoggedCall> calls, Ledger ledger) {
        this.client = client;
        this.calls = calls;
        this.ledger = ledger;
    }

    @Override
    public void admit(int call) throws IOException {
        boolean timed = call % (calls.size() / TIMED_ADMITS + 1) == 0;
        awaitFewerThan(timed ? 1 : PipelinedClient.MAX_IN_FLIGHT);
        client.admit(call, paths.computeIfAbsent(calls.get(call).route(), route -> route.path(client.directory())));
        inFlight.add(new Sent(call, true));
        if (timed) {
            long sent = System.nanoTime();
            client.await(this);
            ledger.roundTripNanos().recordValue(System.nanoTime() - sent);
        }
    }

    @Override
    public void release(int call) throws IOException {
        while (answeredAdmits <= call) {
            client.await(this);
        }
        if (ledger.isUp(call)) {
            awaitFewerThan(PipelinedClient.MAX_IN_FLIGHT);
            client.release(call);
            inFlight.add(new Sent(call, false));
        }
    }

    @Override
    public void finish() throws IOException {
        awaitFewerThan(1);
    }

    @Override
    public void onAnswer(long requestId, Outcome outcome, int link) {
        Sent sent = inFlight.remove();
        answeredAdmits += sent.admit() ? 1 : 0;
        if (!sent.admit()) {
            ledger.ended(sent.call(), calls.get(sent.call()).endMicros());
        } else if (outcome == Outcome.ADMITTED || outcome == Outcome.ALREADY_ADMITTED) {
            ledger.admitted(sent.call(), client.wouldRefuse() != null);
        } else if (outcome.isRefusal() && outcome != Outcome.ID_IN_USE) {
            ledger.refused(sent.call(), outcome);
        } else {
            throw new UncheckedIOException(new ProtocolException("the controller answered " + outcome.label()
                    + " for call " + sent.call() + "; is another replay using it?"));
        }
    }

    private void awaitFewerThan(int requests) throws IOException {
        while (client.inFlight() >= requests) {
            client.await(this);
        }
    }
}

package dev.headroom.harness.soak;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.AnswerHandler;
import dev.headroom.protocol.client.ClusterAddress;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.PipelinedClient;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;

/** A pipelined client that begins at one member of a cluster, and has each answer and each new connection checked. */
final class MemberClient implements AnswerHandler, Closeable {
    private static final int DEPTH = 32;

    private final CallLedger ledger;
    private final AnswerWatch watch;
    private final PipelinedClient client;
    private final boolean mayMove;
    private final CallPath path = new CallPath();
    private Directory directory;
    private int member;
    private long answeredNanos = System.nanoTime();
    private volatile boolean refused;

    /** The endpoint's only or first address is that of {@code member}, which is ready. */
    MemberClient(Endpoint endpoint, int member, CallLedger ledger, AnswerWatch watch) throws IOException {
        this.ledger = ledger;
        this.watch = watch;
        mayMove = endpoint.address() instanceof ClusterAddress;
        client = PipelinedClient.connect(endpoint);
        directory = client.directory();
        boolean mayHaveMoved = mayMove && System.nanoTime() - answeredNanos >= AnswerWatch.PATIENCE_NANOS;
        this.member = mayHaveMoved ? AnswerWatch.NO_MEMBER : member;
    }

    /** For any thread. */
    boolean hasBeenRefused() {
        return refused;
    }

    /** Fills the pipeline, and takes at least one answer. */
    void serve() throws IOException {
        while (client.inFlight() < DEPTH) {
            send(ledger.next(System.nanoTime()));
        }
        client.await(this);
    }

    void drain() throws IOException {
        while (client.inFlight() > 0) {
            client.await(this);
        }
    }

    /** Admits calls until one is refused. */
    void fillLink() throws IOException {
        for (refused = false; !refused; drain()) {
            while (client.inFlight() < DEPTH) {
                send(ledger.nextAdmit(System.nanoTime()));
            }
        }
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // A client reconnects without a word, but then has a new directory.
    public void onAnswer(long requestId, Outcome outcome, int link) {
        long now = System.nanoTime();
        try {
            if (client.directory() != directory) {
                directory = client.directory();
                ledger.onReconnect();
                watch.onReconnect(member, now - answeredNanos);
                member = mayMove ? AnswerWatch.NO_MEMBER : member;
            }
            answeredNanos = now;
            watch.onAnswer(member, ledger.onAnswer(outcome).sentNanos(), now);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (outcome.isRefusal()) {
            refused = true;
        }
    }

    @Override
    public void close() {
        client.close();
    }

    private void send(CallLedger.Request request) {
        if (request.isAdmit()) {
            client.admit(request.callId(), CallWindow.pathOf(request.callId(), path));
        } else {
            client.release(request.callId());
        }
    }
}

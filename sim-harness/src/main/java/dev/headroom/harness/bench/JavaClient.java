package dev.headroom.harness.bench;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.client.AnswerHandler;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.PipelinedClient;
import java.io.IOException;
import java.net.SocketAddress;

/** Sends a {@link Churn} through the Java client as shipped, which sets up shared memory. */
final class JavaClient implements BenchClient {
    private final PipelinedClient client;
    private final Churn churn;
    private final AnswerHandler onAnswer;

    JavaClient(SocketAddress address, String owner, Churn churn) throws IOException {
        this.churn = churn;
        onAnswer = (requestId, outcome, link) -> churn.answered(outcome);
        client = PipelinedClient.connect(Endpoint.of(address, owner));
    }

    @Override
    public void queue() {
        int request = churn.next();
        CallPath path = churn.path(request);
        if (path == null) {
            client.release(churn.callId(request));
        } else {
            client.admit(churn.callId(request), path);
        }
    }

    @Override
    public void flush() throws IOException {
        client.flush();
    }

    @Override
    public int await() throws IOException {
        return client.await(onAnswer);
    }

    @Override
    public int poll() throws IOException {
        return client.poll(onAnswer);
    }

    @Override
    public void check() throws IOException {
        churn.check();
    }

    @Override
    public boolean isFilling() {
        return churn.isFilling();
    }

    @Override
    public void close() {
        client.close();
    }
}

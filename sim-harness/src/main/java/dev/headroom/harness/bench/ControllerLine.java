package dev.headroom.harness.bench;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.client.AnswerHandler;
import dev.headroom.protocol.client.PipelinedClient;
import java.io.IOException;

/** A churn of calls through the Java client, as it ships. */
final class ControllerLine implements Line {
    private final PipelinedClient client;
    private final Churn churn;
    private final AnswerHandler handler;

    ControllerLine(PipelinedClient client, Churn churn) {
        this.client = client;
        this.churn = churn;
        handler = (requestId, outcome, link) -> churn.answered(outcome);
    }

    Churn churn() {
        return churn;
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
        return client.await(handler);
    }

    @Override
    public int poll() throws IOException {
        return client.poll(handler);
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

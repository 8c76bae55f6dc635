package dev.headroom.harness.bench;

import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.AnswerHandler;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.SplittableRandom;
import org.agrona.collections.LongArrayList;

/**
 * Admits, refusals and releases on the first link, which stays near its limit. Outside the timed part, every answer is
 * checked against an engine of its own.
 */
final class Churn implements RoundTrip, AnswerHandler {
    /** More admits than releases keep the link full. */
    private static final double ADMIT_SHARE = 0.55;

    private final PipelinedClient client;
    private final Engine expected;
    private final CallPath[] paths;
    private final LongArrayList live = new LongArrayList();
    private final SplittableRandom random = new SplittableRandom(1);
    private Outcome answer = Outcome.FITS;
    private long lastCallId;

    Churn(PipelinedClient client, Tables tables) {
        this.client = client;
        expected = new Engine(tables, Engine.DEFAULT_MAX_CALLS);
        paths = tables.tableOf(0).classIds().stream()
                .map(classId -> CallPath.of(0, classId))
                .toArray(CallPath[]::new);
    }

    @Override
    public long nanos() throws IOException {
        return live.isEmpty() || random.nextDouble() < ADMIT_SHARE ? admit() : release();
    }

    @Override
    public void onAnswer(long requestId, Outcome outcome, int link) {
        answer = outcome;
    }

    private long admit() throws IOException {
        CallPath path = paths[random.nextInt(paths.length)];
        long start = System.nanoTime();
        client.admit(++lastCallId, path);
        client.await(this);
        long nanos = System.nanoTime() - start;
        check(expected.admit(0, lastCallId, path));
        if (answer == Outcome.ADMITTED) {
            live.addLong(lastCallId);
        }
        return nanos;
    }

    private long release() throws IOException {
        long callId = live.fastUnorderedRemove(random.nextInt(live.size()));
        long start = System.nanoTime();
        client.release(callId);
        client.await(this);
        long nanos = System.nanoTime() - start;
        check(expected.release(0, callId));
        return nanos;
    }

    private void check(Outcome right) throws ProtocolException {
        if (answer != right) {
            throw new ProtocolException(
                    "the controller answered " + answer.label() + " where " + right.label() + " is right");
        }
    }
}

package dev.headroom.benchmarks;

import dev.headroom.controller.engine.Engine;
import dev.headroom.harness.bench.Churn;
import dev.headroom.harness.bench.LinkKind;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.Tables;
import java.net.ProtocolException;
import java.util.List;
import java.util.stream.IntStream;

/** Requests for an engine with their right answers, made a stretch at a time so that making them is not timed. */
final class Script {
    static final int LENGTH = 1 << 16;

    final long[] callIds = new long[LENGTH];
    final int[] pathNumbers = new int[LENGTH];
    final Outcome[] answers = new Outcome[LENGTH];
    final CallPath[] paths;

    private final Engine author;
    private final Churn churn;

    Script(Tables tables, LinkKind kind, int maxCalls) {
        List<CallPath> offered = kind.paths(IntStream.range(0, tables.links().size()));
        paths = offered.toArray(CallPath[]::new);
        author = new Engine(tables, maxCalls);
        churn = new Churn(offered, maxCalls, Churn.AnswerCheck.plausible());
    }

    void advance() throws ProtocolException {
        for (int at = 0; at < LENGTH; at++) {
            int request = churn.next();
            callIds[at] = churn.callId(request);
            pathNumbers[at] = churn.pathNumber(request);
            answers[at] = decide(author, at);
            churn.answered(answers[at]);
        }
        churn.check();
    }

    Outcome decide(Engine engine, int at) {
        return pathNumbers[at] == Churn.RELEASE
                ? engine.release(0, callIds[at])
                : engine.admit(0, callIds[at], paths[pathNumbers[at]]);
    }

    boolean isFilling() {
        return churn.isFilling();
    }
}

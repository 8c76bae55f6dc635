package dev.headroom.harness.bench;

import dev.headroom.controller.engine.Engine;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Generates admits and releases that keep links near their limit. It stores each with its answer until {@link #check},
 * so that checking is no part of a timed round.
 */
public final class Churn {
    /** The path number of a request that is a release. */
    public static final int RELEASE = -1;

    /** More admits than releases keep the links full. */
    private static final double ADMIT_SHARE = 0.55;

    /** Says whether an answer is right. It is told of every request, in order. */
    public interface AnswerCheck {
        boolean accepts(long callId, @Nullable CallPath admitted, Outcome answer);

        /** For a controller with the engine's tables, on links that nobody else uses. */
        static AnswerCheck sameAs(Engine engine) {
            return (callId, path, answer) ->
                    answer == (path == null ? engine.release(0, callId) : engine.admit(0, callId, path));
        }

        /** Without the tables: a live call is released, and a new one admitted or refused for want of room. */
        static AnswerCheck plausible() {
            Set<Outcome> toAdmits = EnumSet.of(
                    Outcome.ADMITTED,
                    Outcome.NO_CELL_RATE,
                    Outcome.CALL_LIMIT,
                    Outcome.CLASS_LIMIT,
                    Outcome.CALL_TABLE_FULL);
            return (callId, path, answer) -> path == null ? answer == Outcome.RELEASED : toAdmits.contains(answer);
        }
    }

    private final CallPath[] paths;
    private final int mostCalls;
    private final AnswerCheck answerCheck;
    private final SplittableRandom random = new SplittableRandom(1);
    private final LongArrayList live = new LongArrayList();
    private final LongArrayList callIds = new LongArrayList();
    private final IntArrayList pathNumbers = new IntArrayList(IntArrayList.INITIAL_CAPACITY, Integer.MIN_VALUE);
    private final List<Outcome> answers = new ArrayList<>();
    private boolean filling = true;
    private long lastCallId;
    private long refusals;

    public Churn(List<CallPath> paths, int mostCalls, AnswerCheck answerCheck) {
        this.paths = paths.toArray(CallPath[]::new);
        this.mostCalls = mostCalls;
        this.answerCheck = answerCheck;
    }

    /** Makes up a request, and returns its number since the last check. */
    public int next() {
        int unanswered = callIds.size() - answers.size();
        boolean admit = live.isEmpty()
                || (live.size() + unanswered < mostCalls && (filling || random.nextDouble() < ADMIT_SHARE));
        callIds.addLong(admit ? ++lastCallId : live.fastUnorderedRemove(random.nextInt(live.size())));
        pathNumbers.addInt(admit ? random.nextInt(paths.length) : RELEASE);
        // A release is only chosen while filling if the most calls are up, so filling is over.
        filling &= admit;
        return callIds.size() - 1;
    }

    public long callId(int request) {
        return callIds.getLong(request);
    }

    /** Which of the paths a request asks for, or {@link #RELEASE}. */
    public int pathNumber(int request) {
        return pathNumbers.getInt(request);
    }

    /** Null for a release. */
    public @Nullable CallPath path(int request) {
        return pathNumber(request) == RELEASE ? null : paths[pathNumber(request)];
    }

    /** Takes the answer to the oldest request that has none. */
    public void answered(Outcome answer) {
        if (answer == Outcome.ADMITTED) {
            live.addLong(callId(answers.size()));
        }
        answers.add(answer);
    }

    /** Checks the answers so far, and forgets them. All must have come. */
    public void check() throws ProtocolException {
        long refusedBefore = refusals;
        for (int request = 0; request < callIds.size(); request++) {
            Outcome answer = answers.get(request);
            if (!answerCheck.accepts(callId(request), path(request), answer)) {
                throw new ProtocolException("the answer " + answer.label() + " to the "
                        + (path(request) == null ? "release" : "admit") + " of call " + callId(request) + " is wrong");
            }
            refusals += answer.isRefusal() ? 1 : 0;
        }
        filling &= 2 * (refusals - refusedBefore) <= answers.size();
        callIds.clear();
        pathNumbers.clear();
        answers.clear();
    }

    /** Whether it still only admits. That ends once most admits between two checks are refused. */
    public boolean isFilling() {
        return filling;
    }

    public int liveCalls() {
        return live.size();
    }

    /** The refusals among the answers that were checked. */
    public long refusals() {
        return refusals;
    }
}

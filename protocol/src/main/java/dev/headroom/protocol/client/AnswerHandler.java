package dev.headroom.protocol.client;

import dev.headroom.protocol.Outcome;

/** Receives the answers of a {@link PipelinedClient}, in the order of the requests. */
@FunctionalInterface
public interface AnswerHandler {
    /**
     * Called once for each request, on the thread that polls. It may queue further requests, and read
     * {@link PipelinedClient#preempted} and {@link PipelinedClient#wouldRefuse}.
     *
     * @param requestId what the method that queued the request returned
     * @param link the id in {@link PipelinedClient#directory} of the link that refused or would have, else {@link Outcome#NO_LINK}
     */
    void onAnswer(long requestId, Outcome outcome, int link);
}

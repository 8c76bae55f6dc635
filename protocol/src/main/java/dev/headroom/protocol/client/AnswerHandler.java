package dev.headroom.protocol.client;

import dev.headroom.protocol.Outcome;

/** Receives the answers of a {@link PipelinedClient}, in the order of the requests. */
@FunctionalInterface
public interface AnswerHandler {
    /** {@code link} is the id of the link that refused, else {@link Outcome#NO_LINK}. */
    void onAnswer(long requestId, Outcome outcome, int link);
}

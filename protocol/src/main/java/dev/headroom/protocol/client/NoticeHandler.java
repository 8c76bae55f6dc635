package dev.headroom.protocol.client;

import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Reason;

/** Receives the {@linkplain Notice notices} of a {@link PipelinedClient}, in the order of their numbers. */
@FunctionalInterface
public interface NoticeHandler {
    /**
     * Called once for each notice, on the thread that polls. It may queue requests, and acknowledge.
     *
     * @param link where the call was pre-empted or shed, as an id in {@link PipelinedClient#directory};
     *     {@link Outcome#NO_LINK} for any other reason, and for a link that the directory lacks
     * @param graceMillis how long the call may still stay; 0 if it has ended
     */
    void onNotice(long number, long callId, Reason reason, int link, long graceMillis);
}

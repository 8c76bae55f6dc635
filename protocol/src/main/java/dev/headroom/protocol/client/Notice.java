package dev.headroom.protocol.client;

import dev.headroom.protocol.CallId;
import dev.headroom.protocol.Reason;
import org.jspecify.annotations.Nullable;

/**
 * Tells an owner that a call has ended without its asking, or will end after a grace.
 *
 * @param number counts the owner's notices from 1
 * @param link where the call was pre-empted or shed; else null
 * @param graceMillis what is left of the time to reroute the call, and at least 1; 0 if the notice tells of its end
 * @param callText empty for a call that has a number
 */
public record Notice(
        long number, long callId, Reason reason, @Nullable String link, long graceMillis, String callText) {
    /** Of a call that has a number. */
    public Notice(long number, long callId, Reason reason, @Nullable String link, long graceMillis) {
        this(number, callId, reason, link, graceMillis, "");
    }

    /** The call, by its number or its text. */
    public CallId call() {
        return new CallId(callId, callText);
    }
}

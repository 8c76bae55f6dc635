package dev.headroom.protocol.client;

import dev.headroom.protocol.Reason;
import org.jspecify.annotations.Nullable;

/**
 * Tells an owner that a call has ended without its asking, or will end after a grace.
 *
 * @param number counts the owner's notices from 1
 * @param link where the call was pre-empted or shed; else null
 * @param graceMillis how long the call may still stay, to be rerouted; 0 if it has ended
 */
public record Notice(
        long number, long callId, Reason reason, @Nullable String link, long graceMillis) {}

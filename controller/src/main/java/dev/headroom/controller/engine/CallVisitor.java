package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;

/** Receives live calls from the engine. It must not call the engine back. */
@FunctionalInterface
public interface CallVisitor {
    /** {@code heldUntil} is 0 unless the call is held. The path is valid only until this returns. */
    void onCall(int owner, long callId, long heldUntil, CallPath path);
}

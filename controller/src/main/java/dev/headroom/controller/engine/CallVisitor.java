package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;

/** Receives live calls from {@link Engine#listCalls}. */
@FunctionalInterface
public interface CallVisitor {
    /** The path is valid only until this returns. */
    void onCall(long callId, CallPath path);
}

package dev.headroom.controller.node;

/**
 * What a controller spends for its speed.
 *
 * @param maxCalls the size of the call table
 * @param warmUp whether it plays calls to a throw-away controller before it listens, so that the first requests find the code compiled
 * @param busyPoll whether the decision thread never sleeps
 */
public record Tuning(int maxCalls, boolean warmUp, boolean busyPoll) {
    /** For a start that is quick and quiet. */
    public static Tuning plain(int maxCalls) {
        return new Tuning(maxCalls, false, false);
    }
}

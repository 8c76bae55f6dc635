package dev.headroom.harness.replay;

import dev.headroom.precompute.Progress;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/** Plays a control plane to a controller, and enters the answers in a {@link Ledger}. A call's id is its place in the log. */
interface Player {
    void admit(int call) throws IOException;

    /** Comes at the end of every call in the log, also of those that are not up. */
    void release(int call) throws IOException;

    /** Comes after the last release. */
    default void finish() throws IOException {}

    /** Offers the calls in order of time. A call that ends when another starts is released first. */
    default void play(List<LoggedCall> calls, Progress progress) throws IOException {
        PriorityQueue<Integer> byEnd = new PriorityQueue<>(
                Comparator.comparingLong((Integer call) -> calls.get(call).endMicros())
                        .thenComparing(call -> call));
        for (int call = 0; call < calls.size(); call++) {
            while (!byEnd.isEmpty()
                    && calls.get(byEnd.element()).endMicros() <= calls.get(call).startMicros()) {
                release(byEnd.remove());
            }
            admit(call);
            byEnd.add(call);
            progress.advance("offering calls", call + 1L, calls.size());
        }
        while (!byEnd.isEmpty()) {
            release(byEnd.remove());
        }
        finish();
    }
}

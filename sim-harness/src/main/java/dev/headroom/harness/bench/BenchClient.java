package dev.headroom.harness.bench;

import java.io.Closeable;
import java.io.IOException;

/** One connection under load. Answers come in the order of the requests. */
public interface BenchClient extends Closeable {
    /** Makes up a request, to go with the next {@link #flush}. */
    void queue() throws IOException;

    void flush() throws IOException;

    /** Waits for answers, takes them, and returns their number. */
    int await() throws IOException;

    /** Takes the answers that have come, without waiting. */
    int poll() throws IOException;

    /** Between rounds: throws if an answer was wrong. */
    default void check() throws IOException {}

    /** Whether the server has yet to reach the state that is to be timed. */
    default boolean isFilling() {
        return false;
    }
}

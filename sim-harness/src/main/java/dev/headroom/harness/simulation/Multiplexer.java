package dev.headroom.harness.simulation;

import dev.headroom.harness.queue.Tally;

/** One run of a link's buffer and the calls that feed it. It starts empty, with no calls. */
public interface Multiplexer {
    /** Brings the calls of a class to this number. New ones join at a random point of their traffic. */
    void setCalls(int classIndex, int calls);

    void advance(double seconds, Tally tally);
}

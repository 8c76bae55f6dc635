package dev.headroom.harness.sources;

/** All calls of one class, as a total rate that changes in steps. */
public interface FluidCalls {

    void setCalls(int calls);

    double rateBps();

    /** How long the present rate lasts. */
    double nextStay();

    /** Moves on to the next rate, and returns the bits that arrive at that instant. */
    double change();

    /** Whether {@link #nextStay} must be drawn again when the number of calls changes. */
    default boolean restartsStay() {
        return true;
    }
}

package dev.headroom.harness.rare;

import java.util.SplittableRandom;

/** What a class's calls sent, unfolding backwards from now. Ages are seconds before now. */
abstract class Past {
    interface Maker {
        /** {@code framePhase} is the share of the present frame that all traces have sent. */
        Past draw(int twist, double framePhase, SplittableRandom random);
    }

    double rateBps;
    double nextAge = Double.POSITIVE_INFINITY;

    /** Roughly the processor time taken so far, in nanoseconds. */
    double cost;

    /** Takes the change at {@link #nextAge}, and returns the bits that arrived at that instant. */
    abstract double step();

    /** ln of how much a twist raises the chance of this past up to an age, given the bits sent in that part of its window. */
    abstract double logRaise(int twist, double age, double bits);
}

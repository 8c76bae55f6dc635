package dev.headroom.precompute.queueing.sampling;

/** Independent draws whose mean is the rate at which a mix loses bits. */
interface Draws {
    /** A draw is cut short, and worth nothing, once the work has reached {@code mostWork}. */
    double lossBps(double mostWork);

    /** All the work so far, in changes of rate or their equal in effort. */
    double work();
}

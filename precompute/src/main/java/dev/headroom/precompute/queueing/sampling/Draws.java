package dev.headroom.precompute.queueing.sampling;

/** Independent draws whose mean is the rate at which a mix loses bits. */
interface Draws {
    /** One draw. It is abandoned, and must not be used, once the work has reached {@code mostWork}. */
    double lossBps(double mostWork);

    /** All the work so far, counted in simulated changes of rate; other steps count by their cost. */
    double work();
}

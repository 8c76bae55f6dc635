package dev.headroom.controller.node;

/** Where a node gets its time. */
interface Clocks {
    /** Since 1970. People and time servers may set it, either way. It may be as of the latest {@link #steadyNanos}. */
    long wallMillis();

    /** From any origin, and never set. */
    long steadyNanos();

    /** Tells this boot of this machine from any other; 0 if the system does not say. */
    long bootId();

    /** Since that boot, rounded up. */
    long uptimeMillis();
}

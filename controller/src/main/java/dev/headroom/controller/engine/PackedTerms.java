package dev.headroom.controller.engine;

import dev.headroom.protocol.Priority;
import dev.headroom.protocol.Terms;

/** A live call's priorities and lease, and how it stands, in one long. That of a plain call is 0. */
final class PackedTerms {
    /** In place of terms: the priority that was asked for is not valid. */
    static final long INVALID = -1;

    /** In place of a class's priority. */
    static final int NO_PRIORITY = -1;

    /** The call's deadline is that of its lease, and not of a hold. */
    static final long LEASE_RUNS = 1L << 49;

    /** The call is among the victims of the request under way. */
    static final long CHOSEN = 1L << 50;

    // From the low end: holding priority (3 bits), 7 less the set-up priority (3), lease (27) and displaced hops (16).
    private static final int SETUP_SHIFT = 3;
    private static final int LEASE_SHIFT = 6;
    private static final int DISPLACED_SHIFT = 33;
    private static final long PRIORITY_MASK = (1L << LEASE_SHIFT) - 1;
    private static final long ASKED_MASK = (1L << DISPLACED_SHIFT) - 1;
    private static final long DISPLACED_MASK = 0xFFFFL << DISPLACED_SHIFT;

    private PackedTerms() {}

    static int priority(int setup, int holding) {
        return (Priority.WEAKEST - setup) << SETUP_SHIFT | holding;
    }

    /** What is asked for; failing that the class's priority; failing that what the call had. */
    static long resolve(Terms asked, int ofClass, long had) {
        long priority = ofClass == NO_PRIORITY ? had & PRIORITY_MASK : ofClass;
        if (asked.hasPriority()) {
            if (!Priority.isValid(asked.setupPriority(), asked.holdingPriority())) {
                return INVALID;
            }
            priority = priority(asked.setupPriority(), asked.holdingPriority());
        }
        return priority | (long) (asked.leaseMillis() > 0 ? asked.leaseMillis() : leaseMillis(had)) << LEASE_SHIFT;
    }

    /** Without how the call stands. */
    static long asked(long terms) {
        return terms & ASKED_MASK;
    }

    static int setup(long terms) {
        return Priority.WEAKEST - ((int) (terms >>> SETUP_SHIFT) & Priority.WEAKEST);
    }

    static int holding(long terms) {
        return (int) terms & Priority.WEAKEST;
    }

    static int leaseMillis(long terms) {
        return (int) (asked(terms) >>> LEASE_SHIFT);
    }

    /** A bit for each hop on which a call in its grace no longer counts. */
    static int displacedHops(long terms) {
        return (int) ((terms & DISPLACED_MASK) >>> DISPLACED_SHIFT);
    }

    static long displaced(long terms, int hops) {
        return asked(terms) | (long) hops << DISPLACED_SHIFT;
    }

    static void unpack(long terms, Terms into) {
        into.priority(setup(terms), holding(terms)).leaseMillis(leaseMillis(terms));
    }
}

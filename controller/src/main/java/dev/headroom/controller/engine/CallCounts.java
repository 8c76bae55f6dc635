package dev.headroom.controller.engine;

/** How many of an engine's live calls there are of each kind. */
public interface CallCounts {
    int held();

    /** With a lease, or another priority than 7/0. */
    int withTerms();

    CallTexts texts();

    int withText(int owner);

    int withDescriptor();

    /** In their grace. */
    int displaced();

    /** In their grace, and no longer counted on this link. */
    int displaced(int link);

    /** The hops of all live calls together. */
    long hops();
}

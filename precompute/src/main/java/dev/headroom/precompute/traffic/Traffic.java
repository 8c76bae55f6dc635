package dev.headroom.precompute.traffic;

/** What one call sends. */
public sealed interface Traffic permits Constant, OnOff, Trace, Contract, Packets {
    /** A cell on the line: 53 bytes. */
    int CELL_BITS = 424;

    double peakBps();

    double meanBps();

    /** The model and its parameters, in one line. */
    String describe();
}

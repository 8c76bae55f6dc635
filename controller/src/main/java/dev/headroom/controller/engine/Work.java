package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;

/** Cuts long work into short steps by a count, so that the same commands always give the same steps. */
final class Work {
    /** The work of one step, where looking at an entry of the call table is 1. */
    static final int STEP = 8192;

    private static final int CLASS_HOP = 16;

    /** The descriptor may have to be weighed anew. */
    private static final int SIGNALLED_HOP = 2048;

    private Work() {}

    /** The work of counting a call in or out. */
    static int toCount(CallPath path) {
        return path.length() * (path.isSignalled() ? SIGNALLED_HOP : CLASS_HOP);
    }
}

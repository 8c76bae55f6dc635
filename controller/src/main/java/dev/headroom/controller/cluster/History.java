package dev.headroom.controller.cluster;

import dev.headroom.controller.change.ChangeSink;
import dev.headroom.controller.service.Service;

/** A member's journal: a record for people, and what a cluster can be founded on. The cluster's own log is what a start goes by. */
public interface History extends ChangeSink {
    /** Does what is slow in its first use, which would else hold the replica up until Aeron gave up its joining. */
    void warmUp();

    /** The cluster that has written it last; 0 for none. */
    long origin();

    /** Tells what it held at the start from any other journal; 0 if there was none. */
    long seed();

    /** Whether it held a live call then. It is slow. */
    boolean hasCalls();

    /** What it held then, or else an empty service under this member's tables. It is slow. */
    Founding founding();

    /** A log entry that ends here is next. Its changes are recorded, unless they were before. */
    void beginEntry(Service service, long origin, long position, long wallMillis, long clockOffsetMillis);

    /** Comes before each piece of work that may make changes. */
    void makeRoom();

    /** For between entries. Returns whether it has more to do. */
    boolean catchUp();
}

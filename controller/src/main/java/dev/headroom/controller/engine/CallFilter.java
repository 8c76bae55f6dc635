package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;

/** Which calls a listing or a mass release is about. Mutable, so that one serves every request. */
public final class CallFilter {
    public static final int ANY = 0xFFFF;

    private int owner = ANY;
    private int link = ANY;
    private boolean undeclaredOnly;

    /** The calls of an owner that cross a link; either may be {@link #ANY}. */
    public CallFilter of(int wantedOwner, int wantedLink) {
        owner = wantedOwner;
        link = wantedLink;
        undeclaredOnly = false;
        return this;
    }

    /** The owner's calls that it has not mentioned since its resync began. */
    public CallFilter undeclared(int wantedOwner) {
        of(wantedOwner, ANY).undeclaredOnly = true;
        return this;
    }

    /** Leaves a call that matches in {@code call}. */
    boolean matches(LiveCalls live, int entry, Call call) {
        CallTable calls = live.table;
        if (!calls.isLive(entry)
                || (owner != ANY && owner != calls.owner(entry))
                || (undeclaredOnly && calls.isMentioned(entry))) {
            return false;
        }
        CallPath path = live.read(entry, call).path;
        for (int hop = 0; hop < path.length(); hop++) {
            if (path.link(hop) == link) {
                return true;
            }
        }
        return link == ANY;
    }
}

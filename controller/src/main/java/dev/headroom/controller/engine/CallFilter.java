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

    /** Leaves the path of a call that matches in {@code path}. */
    boolean matches(CallTable calls, int entry, CallPath path) {
        if (!calls.isLive(entry)
                || (owner != ANY && owner != calls.owner(entry))
                || (undeclaredOnly && calls.isMentioned(entry))) {
            return false;
        }
        calls.readPath(entry, path);
        for (int hop = 0; hop < path.length(); hop++) {
            if (path.link(hop) == link) {
                return true;
            }
        }
        return link == ANY;
    }
}

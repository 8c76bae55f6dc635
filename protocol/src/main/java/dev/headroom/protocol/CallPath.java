package dev.headroom.protocol;

import java.util.Arrays;

/** The links that a call crosses, each with the call's class there. Mutable, so that one serves every request. */
public final class CallPath {
    /** In place of a class id: the hop goes by the path's {@link #descriptor}. */
    public static final int SIGNALLED = 0xFFFE;

    private static final int MAX_ID = 0xFFFF;

    private final int[] hops = new int[Limits.MAX_PATH_LINKS];
    private final Descriptor descriptor = new Descriptor();
    private int length;
    private boolean signalled;

    public static CallPath of(int link, int trafficClass) {
        return new CallPath().add(link, trafficClass);
    }

    public CallPath clear() {
        length = 0;
        signalled = false;
        return this;
    }

    public CallPath add(int link, int trafficClass) {
        if (((link | trafficClass) & ~MAX_ID) != 0) {
            throw new IllegalArgumentException("ids run from 0 to 65535, got link " + link + ", class " + trafficClass);
        }
        return addPacked(link << Short.SIZE | trafficClass);
    }

    /** Adds a hop in the form that {@link #packed} gives. */
    public CallPath addPacked(int hop) {
        if (length == hops.length) {
            throw new IllegalArgumentException("a path has at most " + Limits.MAX_PATH_LINKS + " links");
        }
        hops[length++] = hop;
        signalled |= (hop & MAX_ID) == SIGNALLED;
        return this;
    }

    public int length() {
        return length;
    }

    public int link(int hop) {
        return hops[hop] >>> Short.SIZE;
    }

    public int trafficClass(int hop) {
        return hops[hop] & MAX_ID;
    }

    /** The descriptor of the {@link #SIGNALLED} hops, to read or to fill in. */
    public Descriptor descriptor() {
        return descriptor;
    }

    /** Whether any hop is {@link #SIGNALLED}. */
    public boolean isSignalled() {
        return signalled;
    }

    public boolean sameAs(CallPath other) {
        return Arrays.equals(hops, 0, length, other.hops, 0, other.length)
                && (!signalled || descriptor.sameAs(other.descriptor));
    }

    /** A hop's link and class in one int, for storing. */
    public int packed(int hop) {
        return hops[hop];
    }

    public CallPath copyOf(CallPath other) {
        System.arraycopy(other.hops, 0, hops, 0, other.length);
        length = other.length;
        signalled = other.signalled;
        descriptor.copyOf(other.descriptor);
        return this;
    }

    /** Becomes another path, with its link and class ids looked up in these maps. Ids beyond them become unknown. */
    public CallPath translationOf(CallPath other, int[] linkIds, int[] classIds) {
        clear();
        for (int hop = 0; hop < other.length; hop++) {
            int classId = other.trafficClass(hop);
            add(lookUp(linkIds, other.link(hop)), classId == SIGNALLED ? classId : lookUp(classIds, classId));
        }
        if (signalled) {
            descriptor.copyOf(other.descriptor);
        }
        return this;
    }

    private static int lookUp(int[] ids, int id) {
        return id < ids.length ? ids[id] : Directory.UNKNOWN;
    }

    /** Whether another path has this hop too, and at least as often as this one has it so far. */
    public boolean isHopOf(int hop, CallPath other) {
        int surplus = 0;
        for (int at = 0; at < Limits.MAX_PATH_LINKS; at++) {
            surplus += (at < other.length && other.hops[at] == hops[hop] ? 1 : 0)
                    - (at <= hop && hops[at] == hops[hop] ? 1 : 0);
        }
        return surplus >= 0 && (trafficClass(hop) != SIGNALLED || descriptor.sameAs(other.descriptor));
    }
}

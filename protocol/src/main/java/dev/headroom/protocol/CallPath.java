package dev.headroom.protocol;

import java.util.Arrays;

/** The links that a call crosses, each with the call's class there. Mutable, so that one serves every request. */
public final class CallPath {
    /** In place of a class id: the hop goes by the path's {@link #descriptor}. */
    public static final int SIGNALLED = 0xFFFE;

    private static final int MAX_ID = 0xFFFF;

    private final int[] hops = new int[Limits.MAX_PATH_LINKS];
    private final Descriptor descriptor = new Descriptor();
    private final Terms terms = new Terms();
    private int length;
    private boolean signalled;

    /** A new path of one hop; see {@link #add}. */
    public static CallPath of(int link, int trafficClass) {
        return new CallPath().add(link, trafficClass);
    }

    /** Removes every hop and the terms, and returns this path. The descriptor keeps its values. */
    public CallPath clear() {
        length = 0;
        signalled = false;
        terms.clear();
        return this;
    }

    /**
     * Adds a hop at the end, and returns this path.
     *
     * @param link an id from a {@link Directory}
     * @param trafficClass an id from the same directory, or {@link #SIGNALLED}
     * @throws IllegalArgumentException if an id is outside 0 to 65535, or the path has {@link Limits#MAX_PATH_LINKS}
     *     hops already
     */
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

    /** The number of hops. */
    public int length() {
        return length;
    }

    /** The link's id at a hop, which counts from 0 and must be below {@link #length}. */
    public int link(int hop) {
        return hops[hop] >>> Short.SIZE;
    }

    /** The class's id at a hop, or {@link #SIGNALLED}. */
    public int trafficClass(int hop) {
        return hops[hop] & MAX_ID;
    }

    /** The descriptor of the {@link #SIGNALLED} hops, to read or to fill in. */
    public Descriptor descriptor() {
        return descriptor;
    }

    /** The call's priorities and lease, to read or to fill in. */
    public Terms terms() {
        return terms;
    }

    /** Whether any hop is {@link #SIGNALLED}. */
    public boolean isSignalled() {
        return signalled;
    }

    /** Whether both have the same hops in the same order and, if a hop is signalled, equal descriptors. Terms aside. */
    public boolean sameAs(CallPath other) {
        return Arrays.equals(hops, 0, length, other.hops, 0, other.length)
                && (!signalled || descriptor.sameAs(other.descriptor));
    }

    /** A hop's link and class in one int, for storing. */
    public int packed(int hop) {
        return hops[hop];
    }

    /** Overwrites this path with the other's hops, descriptor and terms, and returns this one. */
    public CallPath copyOf(CallPath other) {
        System.arraycopy(other.hops, 0, hops, 0, other.length);
        length = other.length;
        signalled = other.signalled;
        terms.copyOf(other.terms);
        descriptor.copyOf(other.descriptor);
        return this;
    }

    /**
     * Overwrites this path with the other, each id looked up in these arrays. An id beyond its array becomes unknown.
     */
    public CallPath translationOf(CallPath other, int[] linkIds, int[] classIds) {
        clear();
        for (int hop = 0; hop < other.length; hop++) {
            int classId = other.trafficClass(hop);
            add(lookUp(linkIds, other.link(hop)), classId == SIGNALLED ? classId : lookUp(classIds, classId));
        }
        if (signalled) {
            descriptor.copyOf(other.descriptor);
        }
        terms.copyOf(other.terms);
        return this;
    }

    private static int lookUp(int[] ids, int id) {
        return id < ids.length ? ids[id] : Directory.UNKNOWN;
    }
}

package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Limits;
import java.util.Arrays;
import org.agrona.BitUtil;
import org.agrona.collections.Hashing;

/**
 * The live calls, found by owner and id. A call keeps its slot while it lives, so a listing can resume at a slot. An
 * open-addressed index holds each call's hash beside its slot, so probing reads no other memory.
 */
final class CallTable {
    static final int ABSENT = -1;

    // A record is two longs: the call id, then owner (16 bits), hop count (16 bits) and first hop (32 bits).
    private static final int OWNER_SHIFT = 48;
    private static final int LENGTH_SHIFT = 32;
    private static final int LENGTH_MASK = 0xFFFF;
    private static final int LATER_HOPS = Limits.MAX_PATH_LINKS - 1;

    private final long[] index;
    private final int indexMask;
    private final long[] records;
    private final int[] laterHops;
    private final long[] descriptors;
    private final int[] freeSlots;

    /** A call has been mentioned since its owner's last resync began if its stamp is the owner's. */
    private final int[] stamps;

    private final int[] ownerStamps = new int[Limits.MAX_OWNERS];
    private final int[] ownerSizes = new int[Limits.MAX_OWNERS];
    private int size;
    private int slotsUsed;
    private long hops;
    private int descriptorCount;

    CallTable(int capacity) {
        index = new long[BitUtil.findNextPositivePowerOfTwo(2 * capacity)];
        indexMask = index.length - 1;
        records = new long[2 * capacity];
        laterHops = new int[LATER_HOPS * capacity];
        descriptors = new long[Descriptor.WORDS * capacity];
        stamps = new int[capacity];
        freeSlots = new int[capacity];
        Arrays.setAll(freeSlots, slot -> slot);
    }

    int size() {
        return size;
    }

    int size(int owner) {
        return ownerSizes[owner];
    }

    /** No call has ever had a slot from here on. */
    int slotsUsed() {
        return slotsUsed;
    }

    long hops() {
        return hops;
    }

    int descriptors() {
        return descriptorCount;
    }

    void mention(int slot) {
        stamps[slot] = ownerStamps[owner(slot)];
    }

    boolean isMentioned(int slot) {
        return stamps[slot] == ownerStamps[owner(slot)];
    }

    void forgetMentions(int owner) {
        ownerStamps[owner]++;
    }

    int capacity() {
        return freeSlots.length;
    }

    /** The call's slot, or {@link #ABSENT}. */
    int find(int owner, long callId) {
        int hash = hash(owner, callId);
        for (int at = hash & indexMask; index[at] != 0; at = (at + 1) & indexMask) {
            int slot = slotIn(index[at]);
            if (hashIn(index[at]) == hash && callId(slot) == callId && owner(slot) == owner) {
                return slot;
            }
        }
        return ABSENT;
    }

    /** Adds a call that is absent, to a table that is not full, and returns its slot. */
    int add(int owner, long callId, CallPath path) {
        int slot = freeSlots[size++];
        slotsUsed = Math.max(slotsUsed, slot + 1);
        ownerSizes[owner]++;
        records[2 * slot] = callId;
        writePath(slot, owner, path);
        int hash = hash(owner, callId);
        int at = hash & indexMask;
        while (index[at] != 0) {
            at = (at + 1) & indexMask;
        }
        index[at] = (long) hash << Integer.SIZE | (slot + 1);
        return slot;
    }

    void replacePath(int slot, CallPath old, CallPath path) {
        tally(old, -1);
        writePath(slot, owner(slot), path);
    }

    /** {@code path} is the call's own. */
    void remove(int slot, CallPath path) {
        tally(path, -1);
        ownerSizes[owner(slot)]--;
        int gap = hash(owner(slot), callId(slot)) & indexMask;
        while (slotIn(index[gap]) != slot) {
            gap = (gap + 1) & indexMask;
        }
        // Later entries move up into the gap, so that no tombstones pile up.
        for (int at = (gap + 1) & indexMask; index[at] != 0; at = (at + 1) & indexMask) {
            if (((at - hashIn(index[at])) & indexMask) >= ((at - gap) & indexMask)) {
                index[gap] = index[at];
                gap = at;
            }
        }
        index[gap] = 0;
        records[2 * slot + 1] = 0;
        freeSlots[--size] = slot;
    }

    boolean isLive(int slot) {
        return records[2 * slot + 1] != 0;
    }

    long callId(int slot) {
        return records[2 * slot];
    }

    int owner(int slot) {
        return (int) (records[2 * slot + 1] >>> OWNER_SHIFT);
    }

    void readPath(int slot, CallPath into) {
        long record = records[2 * slot + 1];
        into.clear().addPacked((int) record);
        int length = (int) (record >>> LENGTH_SHIFT) & LENGTH_MASK;
        for (int hop = 1; hop < length; hop++) {
            into.addPacked(laterHops[slot * LATER_HOPS + hop - 1]);
        }
        if (into.isSignalled()) {
            into.descriptor().load(descriptors, slot * Descriptor.WORDS);
        }
    }

    private void writePath(int slot, int owner, CallPath path) {
        records[2 * slot + 1] = (long) owner << OWNER_SHIFT
                | (long) path.length() << LENGTH_SHIFT
                | Integer.toUnsignedLong(path.packed(0));
        for (int hop = 1; hop < path.length(); hop++) {
            laterHops[slot * LATER_HOPS + hop - 1] = path.packed(hop);
        }
        if (path.isSignalled()) {
            path.descriptor().store(descriptors, slot * Descriptor.WORDS);
        }
        stamps[slot] = ownerStamps[owner];
        tally(path, 1);
    }

    private void tally(CallPath path, int change) {
        hops += (long) change * path.length();
        descriptorCount += path.isSignalled() ? change : 0;
    }

    private static int hash(int owner, long callId) {
        return Hashing.hash(callId ^ (long) Hashing.hash(owner) << Integer.SIZE);
    }

    private static int hashIn(long entry) {
        return (int) (entry >>> Integer.SIZE);
    }

    private static int slotIn(long entry) {
        return (int) entry - 1;
    }
}

package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Limits;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.agrona.BitUtil;

/**
 * The live calls, found by owner and id. A call keeps its entry while it lives, so a listing can resume at an entry. The
 * calls of a bucket are chained.
 */
final class CallTable {
    static final int ABSENT = -1;

    // A record is two longs: the call id, then stamp (14 bits), whether it has terms (1), owner (12), hop count (5) and
    // first hop (32).
    private static final int STAMP_SHIFT = 50;
    private static final long HAS_TERMS = 1L << 49;
    private static final int OWNER_SHIFT = 37;
    private static final int LENGTH_SHIFT = 32;
    private static final int LENGTH_MASK = 31;
    private static final long STAMP_MASK = -1L << STAMP_SHIFT;

    private static final int LATER_HOPS = Limits.MAX_PATH_LINKS - 1;

    // The fractional parts, in 64 bits.
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;
    private static final long ROOT_TWO = 0x6A09E667F3BCC909L;

    /** Ids that differ only in so many low bits have their buckets in one cache line. */
    private static final int NEIGHBOUR_BITS = 4;

    final CallTexts texts;

    /** By bucket: its first entry. */
    private final int[] first;

    /** By entry: the next one in its bucket. */
    private final int[] next;

    private final int bucketShift;
    private final long[] records;
    private final int[] laterHops;
    private final long[] descriptors;
    private final long[] terms;
    private final int[] freeEntries;

    /**
     * A call has been mentioned since its owner's last resync began if its stamp is the owner's. Stamps come round, but a call that is wrongly taken for mentioned only stays up until the next resync.
     */
    private final long[] ownerStamps = new long[Limits.MAX_OWNERS];

    private final int[] ownerSizes = new int[Limits.MAX_OWNERS];
    private final int[] ownerTexts = new int[Limits.MAX_OWNERS];

    private int size;
    private int entriesUsed;
    private long hops;
    private int descriptorCount;

    @SuppressWarnings("UnusedVariable") // It keeps the compiler from dropping the loads.
    private long prefetched;

    CallTable(int capacity) {
        first = new int[BitUtil.findNextPositivePowerOfTwo(Math.max(1 << NEIGHBOUR_BITS, 2 * capacity))];
        Arrays.fill(first, ABSENT);
        next = new int[capacity];
        texts = new CallTexts(capacity);
        bucketShift = Long.numberOfLeadingZeros(first.length - 1L);
        records = new long[2 * capacity];
        laterHops = new int[LATER_HOPS * capacity];
        descriptors = new long[Descriptor.WORDS * capacity];
        terms = new long[capacity];

        freeEntries = new int[capacity];
        Arrays.setAll(freeEntries, entry -> entry);
    }

    int size() {
        return size;
    }

    int size(int owner) {
        return ownerSizes[owner];
    }

    int withText(int owner) {
        return ownerTexts[owner];
    }

    /** In place of the one that the call had; an empty one only removes that. */
    void setText(int entry, String text) {
        int before = texts.count();
        texts.set(entry, text);
        ownerTexts[owner(entry)] += texts.count() - before;
    }

    /** In UTF-8. An owner whose calls all have numbers is spared the look-up. */
    byte[] text(int entry) {
        return ownerTexts[owner(entry)] == 0 ? CallTexts.NONE : texts.utf8(entry);
    }

    /** No call has ever had an entry from here on. */
    int entriesUsed() {
        return entriesUsed;
    }

    long hops() {
        return hops;
    }

    int descriptors() {
        return descriptorCount;
    }

    void mention(int entry) {
        setMentionAge(entry, 0);
    }

    boolean isMentioned(int entry) {
        return (records[2 * entry + 1] & STAMP_MASK) == ownerStamps[owner(entry)];
    }

    int mentionAge(int entry) {
        return (int) ((ownerStamps[owner(entry)] - (records[2 * entry + 1] & STAMP_MASK)) >>> STAMP_SHIFT);
    }

    void setMentionAge(int entry, int age) {
        long stamp = ownerStamps[owner(entry)] - ((long) age << STAMP_SHIFT);
        records[2 * entry + 1] = (records[2 * entry + 1] & ~STAMP_MASK) | stamp;
    }

    /** See {@link CallLayout#entries}. */
    int[] entryOrder() {
        return IntStream.concat(
                        IntStream.range(0, entriesUsed).filter(this::isLive),
                        Arrays.stream(freeEntries, size, entriesUsed))
                .toArray();
    }

    /** For a table that has never had a call. */
    void useEntriesInOrder(int[] entries) {
        System.arraycopy(entries, 0, freeEntries, 0, entries.length);
        entriesUsed = entries.length;
    }

    boolean isFull() {
        return size == freeEntries.length;
    }

    void forgetMentions(int owner) {
        ownerStamps[owner] += 1L << STAMP_SHIFT;
    }

    int capacity() {
        return freeEntries.length;
    }

    /** The call's entry, or {@link #ABSENT}. */
    int find(int owner, long callId) {
        int entry = first[bucket(owner, callId)];
        while (entry != ABSENT && (callId(entry) != callId || owner(entry) != owner)) {
            entry = next[entry];
        }
        return entry;
    }

    /** Loads what {@link #find} will, without a branch that would wait for it. */
    void prefetch(int owner, long callId) {
        int entry = Math.max(0, first[bucket(owner, callId)]);
        prefetched ^= records[2 * entry] ^ next[entry];
    }

    /** Adds a call that is absent, to a table that is not full, and returns its entry. */
    int add(int owner, long callId, CallPath path) {
        int entry = freeEntries[size++];
        entriesUsed = Math.max(entriesUsed, entry + 1);
        ownerSizes[owner]++;
        records[2 * entry] = callId;
        writePath(entry, owner, path);
        int bucket = bucket(owner, callId);
        next[entry] = first[bucket];
        first[bucket] = entry;
        return entry;
    }

    void replacePath(int entry, CallPath old, CallPath path) {
        tally(old, -1);
        writePath(entry, owner(entry), path);
    }

    void remove(int entry, int hopCount, boolean signalled) {
        if (ownerTexts[owner(entry)] > 0) {
            setText(entry, "");
        }
        hops -= hopCount;
        descriptorCount -= signalled ? 1 : 0;
        ownerSizes[owner(entry)]--;
        int bucket = bucket(owner(entry), callId(entry));
        int before = first[bucket];
        if (before == entry) {
            first[bucket] = next[entry];
        } else {
            while (next[before] != entry) {
                before = next[before];
            }
            next[before] = next[entry];
        }
        records[2 * entry + 1] = 0;
        freeEntries[--size] = entry;
    }

    boolean isLive(int entry) {
        return records[2 * entry + 1] != 0;
    }

    long callId(int entry) {
        return records[2 * entry];
    }

    int owner(int entry) {
        return (int) (records[2 * entry + 1] >>> OWNER_SHIFT) & (Limits.MAX_OWNERS - 1);
    }

    /** As {@link CallPath#packed} gives it. */
    int firstHop(int entry) {
        return (int) records[2 * entry + 1];
    }

    boolean hasOneHopAndNoTerms(int entry) {
        return (records[2 * entry + 1] & (HAS_TERMS | (long) LENGTH_MASK << LENGTH_SHIFT)) == 1L << LENGTH_SHIFT;
    }

    /** See {@link PackedTerms}. Those of a plain call take no further read. */
    long terms(int entry) {
        return (records[2 * entry + 1] & HAS_TERMS) == 0 ? 0 : terms[entry];
    }

    /** A call has none after {@link #add} and {@link #replacePath}. */
    void setTerms(int entry, long packed) {
        terms[entry] = packed;
        records[2 * entry + 1] |= HAS_TERMS;
    }

    void readPath(int entry, CallPath into) {
        long record = records[2 * entry + 1];
        into.clear().addPacked((int) record);
        int length = (int) (record >>> LENGTH_SHIFT) & LENGTH_MASK;
        for (int hop = 1; hop < length; hop++) {
            into.addPacked(laterHops[entry * LATER_HOPS + hop - 1]);
        }
        if (into.isSignalled()) {
            into.descriptor().load(descriptors, entry * Descriptor.WORDS);
        }
    }

    private void writePath(int entry, int owner, CallPath path) {
        records[2 * entry + 1] = ownerStamps[owner]
                | (long) owner << OWNER_SHIFT
                | (long) path.length() << LENGTH_SHIFT
                | Integer.toUnsignedLong(path.packed(0));
        for (int hop = 1; hop < path.length(); hop++) {
            laterHops[entry * LATER_HOPS + hop - 1] = path.packed(hop);
        }
        if (path.isSignalled()) {
            path.descriptor().store(descriptors, entry * Descriptor.WORDS);
        }

        tally(path, 1);
    }

    private void tally(CallPath path, int change) {
        hops += (long) change * path.length();
        descriptorCount += path.isSignalled() ? change : 0;
    }

    /** Fibonacci hashing, but for the lowest bits: most switches count their ids up, and their calls then share few cache lines. */
    private int bucket(int owner, long callId) {
        long line = (callId >>> NEIGHBOUR_BITS ^ callId >>> Integer.SIZE) * GOLDEN_RATIO + owner * ROOT_TWO;
        return (int) (line >>> bucketShift) ^ ((int) callId & ((1 << NEIGHBOUR_BITS) - 1));
    }
}

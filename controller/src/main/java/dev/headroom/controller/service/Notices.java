package dev.headroom.controller.service;

import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.controller.change.Notice;
import dev.headroom.controller.engine.CallTexts;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Reason;
import java.util.Arrays;
import java.util.Objects;

/** The notices that owners have not acknowledged. They share a fixed pool, in which each owner's make a list in the order of their numbers. */
final class Notices {
    static final int NONE = -1;

    // By owner.
    private final long[] last = new long[Limits.MAX_OWNERS];
    private final boolean[] dropped = new boolean[Limits.MAX_OWNERS];
    private final int[] counts = new int[Limits.MAX_OWNERS];
    private final int[] textBytes = new int[Limits.MAX_OWNERS];
    private final int[] oldest = new int[Limits.MAX_OWNERS];
    private final int[] newest = new int[Limits.MAX_OWNERS];

    // By place in the pool. A free place has the number 0.
    private final long[] numbers = new long[Limits.MAX_NOTICES];
    private final long[] callIds = new long[Limits.MAX_NOTICES];
    final CallTexts texts = new CallTexts(Limits.MAX_NOTICES);
    private final long[] graceEnds = new long[Limits.MAX_NOTICES];
    private final char[] owners = new char[Limits.MAX_NOTICES];
    private final char[] links = new char[Limits.MAX_NOTICES];
    private final byte[] reasons = new byte[Limits.MAX_NOTICES];
    private final int[] next = new int[Limits.MAX_NOTICES];
    private final int[] previous = new int[Limits.MAX_NOTICES];

    private int free;
    private int size;
    private int placesUsed;
    private int ownersTold;

    Notices() {
        Arrays.fill(oldest, NONE);
        Arrays.fill(newest, NONE);
        Arrays.setAll(next, place -> place + 1);
    }

    int size() {
        return size;
    }

    /** How many owners have ever had a notice. */
    int ownersTold() {
        return ownersTold;
    }

    /** No notice has ever had a place from here on. */
    int placesUsed() {
        return placesUsed;
    }

    long last(int owner) {
        return last[owner];
    }

    /** All up to this number are acknowledged or dropped. */
    long forgotten(int owner) {
        return oldest[owner] == NONE ? last[owner] : numbers[oldest[owner]] - 1;
    }

    /** Whether some were dropped since the owner's last resync began. */
    boolean hasDropped(int owner) {
        return dropped[owner];
    }

    void setDropped(int owner, boolean hasDropped) {
        dropped[owner] = hasDropped;
    }

    void setLast(int owner, long number) {
        ownersTold += Long.signum(number) - Long.signum(last[owner]);
        last[owner] = number;
    }

    /** Makes room for one more notice of an owner, and returns the owner that has lost all of its own for it, or {@link #NONE}. A
     * full pool costs another owner, since it is mostly filled by those that never acknowledge. */
    int makeRoom(int owner, boolean forText) {
        int fullest = counts[owner] == Limits.MAX_OWNER_NOTICES ? owner : NONE;
        if (fullest == NONE
                && (size == Limits.MAX_NOTICES || (forText && texts.bytes() >= Limits.MAX_NOTICE_TEXT_BYTES))) {
            int[] shares = size == Limits.MAX_NOTICES ? counts : textBytes;
            fullest = owner == 0 ? 1 : 0;
            for (int each = 1; each < counts.length; each++) {
                fullest = each != owner && shares[each] > shares[fullest] ? each : fullest;
            }
        }
        if (fullest != NONE) {
            forget(fullest, last[fullest]);
            dropped[fullest] = true;
        }
        return fullest;
    }

    /** There must be room, and its number must be above the owner's others. */
    void add(Notice notice) {
        int owner = notice.owner();
        int place = free;
        free = next[place];
        placesUsed = Math.max(placesUsed, place + 1);
        numbers[place] = notice.number();
        callIds[place] = notice.callId();
        texts.set(place, notice.callText());
        textBytes[owner] += texts.length(place);
        graceEnds[place] = notice.graceUntil();
        owners[place] = (char) owner;
        links[place] = (char) notice.link();
        reasons[place] = (byte) notice.reason().code();
        next[place] = NONE;
        previous[place] = newest[owner];
        if (newest[owner] == NONE) {
            oldest[owner] = place;
        } else {
            next[newest[owner]] = place;
        }
        newest[owner] = place;
        counts[owner]++;
        size++;
        setLast(owner, notice.number());
    }

    void forget(int owner, long upTo) {
        for (int place = oldest[owner]; place != NONE && numbers[place] <= upTo; place = oldest[owner]) {
            oldest[owner] = next[place];
            numbers[place] = 0;
            textBytes[owner] -= texts.length(place);
            texts.set(place, "");
            next[place] = free;
            free = place;
            counts[owner]--;
            size--;
        }
        if (oldest[owner] == NONE) {
            newest[owner] = NONE;
        } else {
            previous[oldest[owner]] = NONE;
        }
    }

    /** The owner's number goes to another. */
    void reset(int owner) {
        forget(owner, last[owner]);
        setLast(owner, 0);
        dropped[owner] = false;
    }

    /** The place of the owner's first notice with a higher number, or {@link #NONE}. It is looked for from the nearer end. */
    int firstAfter(int owner, long number) {
        int found = NONE;
        if (number - forgotten(owner) < last[owner] - number) {
            for (found = oldest[owner]; found != NONE && numbers[found] <= number; ) {
                found = next[found];
            }
        } else {
            for (int place = newest[owner]; place != NONE && numbers[place] > number; place = previous[place]) {
                found = place;
            }
        }
        return found;
    }

    /** The place of the same owner's next notice, or {@link #NONE}. */
    int next(int place) {
        return next[place];
    }

    /** That of a free place has the number 0. */
    Notice read(int place, Notice into) {
        return into.set(
                        owners[place],
                        numbers[place],
                        callIds[place],
                        Objects.requireNonNull(Reason.ofCode(reasons[place])),
                        links[place],
                        graceEnds[place])
                .callText(texts.get(place));
    }

    void restateCounts(int owner, ChangeWriter out) {
        out.noticeCounts(owner, forgotten(owner), last[owner], dropped[owner]);
    }
}

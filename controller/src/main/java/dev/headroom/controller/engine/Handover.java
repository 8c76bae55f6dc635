package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Moves an engine to other tables. It counts the live calls into them a few at a time, while the old ones go on deciding.
 * Changes to calls that have been counted already are made in both.
 */
public final class Handover {
    /** How a handover stands. */
    public enum Progress {
        UNDER_WAY,
        DONE,
        /** A live call had no place in the new tables, so the old ones stay. */
        REFUSED
    }

    private final CallTable calls;
    private final Reservations reservations;
    private final CallPath path = new CallPath();
    private final CallPath orphan = new CallPath();
    private long orphanId;
    private @Nullable Links next;
    private int cursor;

    Handover(CallTable calls, Reservations reservations) {
        this.calls = calls;
        this.reservations = reservations;
    }

    /** {@code links} are unused, and made for the engine's directory. */
    public void begin(Links links) {
        next = links;
        cursor = 0;
        orphan.clear();
    }

    /** Takes up a handover that had this {@link #cursor} and {@link #orphan}. */
    public void resume(Links links, int reached, CallPath found) {
        begin(links);
        orphan.copyOf(found);
        while (cursor < reached) {
            countNext();
        }
    }

    /** Does a short step; other commands may come between steps. */
    public Progress step() {
        for (int work = 0; work < Work.STEP && cursor < calls.entriesUsed() && orphan.length() == 0; ) {
            work += countNext();
        }
        if (orphan.length() > 0) {
            cancel();
            return Progress.REFUSED;
        }
        if (cursor < calls.entriesUsed()) {
            return Progress.UNDER_WAY;
        }
        reservations.moveTo(Objects.requireNonNull(next));
        next = null;
        return Progress.DONE;
    }

    /** Does a whole handover, and returns whether every call had a place. */
    public boolean complete(Links links) {
        begin(links);
        Progress progress = step();
        while (progress == Progress.UNDER_WAY) {
            progress = step();
        }
        return progress == Progress.DONE;
    }

    public void cancel() {
        next = null;
    }

    public int cursor() {
        return cursor;
    }

    /** The path of the first call that had no place; else empty. */
    public CallPath orphan() {
        return orphan;
    }

    public long orphanId() {
        return orphanId;
    }

    /** Notes that the call in an entry has come (+1) or gone (−1). */
    void track(int entry, CallPath changed, int change) {
        if (next == null || entry >= cursor || orphan.length() > 0) {
            return;
        }
        // New tables may not take back a promise of loss that the present ones keep.
        if (next.validate(changed) == Outcome.FITS
                && (next.keepsClr(changed) || !reservations.links().keepsClr(changed))) {
            next.count(changed, change);
        } else {
            orphan.copyOf(changed);
            orphanId = calls.callId(entry);
        }
    }

    /** Returns the work that it took. */
    private int countNext() {
        int entry = cursor++;
        if (!calls.isLive(entry)) {
            return 1;
        }
        calls.readPath(entry, path);
        track(entry, path, 1);
        return Work.toCount(path);
    }
}

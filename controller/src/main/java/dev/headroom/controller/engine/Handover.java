package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Moves an engine to other tables. It brings them to the rates in force, and counts the live calls into them a few at a time, while the old ones go on deciding.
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

    private final LiveCalls calls;
    private final Rates rates;
    private final Reservations reservations;
    private final Call call = new Call();
    private final CallPath orphan = new CallPath();
    private long orphanId;
    private @Nullable Links next;

    /** Below 0 it counts through the links, and from there through the call table. */
    private int cursor;

    Handover(LiveCalls calls, Reservations reservations, Rates rates) {
        this.rates = rates;
        this.calls = calls;
        this.reservations = reservations;
    }

    /** {@code links} are unused, and made for the engine's directory. */
    public void begin(Links links) {
        next = links;
        cursor = -links.directory().links().size();
        orphan.clear();
        rates.pause(true);
        calls.follower = this::track;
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
        for (int work = 0; work < Work.STEP && cursor < calls.table.entriesUsed() && orphan.length() == 0; ) {
            work += countNext();
        }
        if (orphan.length() > 0) {
            cancel();
            return Progress.REFUSED;
        }
        if (cursor < calls.table.entriesUsed()) {
            return Progress.UNDER_WAY;
        }
        reservations.moveTo(Objects.requireNonNull(next));
        cancel();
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
        calls.follower = null;
        rates.pause(false);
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

    private void track(int entry, CallPath changed, int displacedHops, int change) {
        if (next == null || entry >= cursor || orphan.length() > 0) {
            return;
        }
        // New tables may not take back a promise of loss that the present ones keep.
        if (next.validate(changed) == Outcome.FITS
                && (next.keepsClr(changed) || !reservations.links().keepsClr(changed))) {
            next.count(changed, displacedHops, change);
        } else {
            orphan.copyOf(changed);
            orphanId = calls.table.callId(entry);
        }
    }

    /** Returns the work that it took. */
    private int countNext() {
        int entry = cursor++;
        if (entry < 0) {
            return rates.applyTo(Objects.requireNonNull(next), -1 - entry) ? Work.STEP : 1;
        }
        if (!calls.table.isLive(entry)) {
            return 1;
        }
        track(entry, calls.read(entry, call).path, call.displacedHops(), 1);
        return Work.toCount(call.path);
    }
}

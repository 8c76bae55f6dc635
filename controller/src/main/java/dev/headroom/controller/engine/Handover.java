package dev.headroom.controller.engine;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * Counts the live calls into new tables a few at a time, while the old ones go on deciding. Changes to calls that have
 * been counted already are made in both.
 */
final class Handover {
    /** The work of a step, where a call by class is 1. Weighing a descriptor can take a hundred times that. */
    private static final int STEP_WORK = 2048;

    private static final int DESCRIPTOR_WORK = 128;

    private final CallPath path = new CallPath();
    private final CallPath orphan = new CallPath();
    private @Nullable Links present;
    private @Nullable Links next;
    private int cursor;
    private int orphans;

    void begin(Links inForce, Links links) {
        present = inForce;
        next = links;
        cursor = 0;
        orphans = 0;
    }

    boolean isActive() {
        return next != null;
    }

    /** Notes that the call in an entry has come (+1) or gone (−1). */
    void track(int entry, CallPath changed, int change) {
        if (present == null || next == null || entry >= cursor) {
            return;
        }
        // New tables may not take back a promise of loss that the present ones keep.
        if (next.validate(changed) == Outcome.FITS && (next.keepsClr(changed) || !present.keepsClr(changed))) {
            next.count(changed, change);
        } else {
            orphans += change;
            if (change > 0) {
                orphan.copyOf(changed);
            }
        }
    }

    /** Returns whether all calls are counted. */
    boolean step(CallTable calls) {
        for (int work = 0; work < STEP_WORK && cursor < calls.entriesUsed(); work++) {
            int entry = cursor++;
            if (calls.isLive(entry)) {
                calls.readPath(entry, path);
                track(entry, path, 1);
                work += path.isSignalled() ? DESCRIPTOR_WORK * path.length() : 0;
            }
        }
        return cursor >= calls.entriesUsed();
    }

    /** Ends the handover, and returns the new links unless some call has no place in them. */
    @Nullable
    Links end() {
        Links counted = orphans == 0 ? next : null;
        present = null;
        next = null;
        return counted;
    }

    /** The path of a call that had no place. */
    CallPath orphan() {
        return orphan;
    }
}

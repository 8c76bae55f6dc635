package dev.headroom.controller.engine;

import java.util.function.Consumer;

/** Goes through an engine's calls a page at a time. Start with cursor 0, and go on with the cursor returned until that is 0. */
public final class CallPages {
    private final LiveCalls calls;
    private final Reservations reservations;
    private final Call call = new Call();

    CallPages(LiveCalls calls, Reservations reservations) {
        this.calls = calls;
        this.reservations = reservations;
    }

    /** Visits up to {@code most} calls. The visitor must not give the engine a command. */
    public int list(CallFilter filter, int cursor, int most, Consumer<Call> visitor) {
        return page(filter, cursor, most, visitor, false);
    }

    /** Like {@link #list}, and releases each; as many as make a short step. */
    public int release(CallFilter filter, int cursor, Consumer<Call> visitor) {
        return page(filter, cursor, Integer.MAX_VALUE, visitor, true);
    }

    private int page(CallFilter filter, int cursor, int most, Consumer<Call> visitor, boolean release) {
        int entry = cursor;
        for (int visited = 0, work = 0;
                entry < calls.table.entriesUsed() && visited < most && work < Work.STEP;
                entry++) {
            work++;
            if (filter.matches(calls, entry, call)) {
                visitor.accept(call);
                visited++;
                if (release) {
                    work += Work.toCount(call.path);
                    reservations.release(call);
                }
            }
        }
        return entry < calls.table.entriesUsed() ? entry : 0;
    }
}

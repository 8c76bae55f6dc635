package dev.headroom.controller.change;

/** What the journal has room for, from most to least. There is always room to confirm and release every live call. */
public enum JournalSpace {
    AMPLE,
    /** The disk is nearly full: no new calls. */
    LOW,
    /** No new journal file can be made: only a few small records, such as of an owner or a call that gets lighter. */
    SCARCE,
    NONE;

    public boolean isAtLeast(JournalSpace other) {
        return compareTo(other) <= 0;
    }
}

package dev.headroom.controller.change;

/**
 * How far an owner's notices have got.
 *
 * @param forgotten those up to this number have been acknowledged or dropped
 * @param last the number of the newest
 * @param dropped some were dropped since the owner's last resync began
 */
public record NoticeCounts(long forgotten, long last, boolean dropped) {
    public static final NoticeCounts NONE = new NoticeCounts(0, 0, false);
}

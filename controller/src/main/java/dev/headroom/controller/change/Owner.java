package dev.headroom.controller.change;

/**
 * One whom calls are kept for.
 *
 * @param number its number in the engine and in records, which a later owner may get
 * @param serial counts the owners that a data folder has had
 * @param epoch starts at 1, and rises with each resync and each loss of changes
 * @param fence the epoch that its last resync began
 * @param resyncedBy the client session that began that resync, or 0
 */
public record Owner(int number, long serial, String name, long epoch, long fence, long resyncedBy) {
    public static Owner named(int number, long serial, String name) {
        return new Owner(number, serial, name, 1, 1, 0);
    }

    /** Whether changes of this owner may have been lost since its last resync. */
    public boolean mustResync() {
        return epoch > fence;
    }

    /** A client is never fenced by its own resync, whose reply it may have lost. */
    public boolean fences(long clientEpoch, long session) {
        return clientEpoch != 0 && clientEpoch < fence && (session == 0 || session != resyncedBy);
    }

    public Owner resyncingIn(long session) {
        return new Owner(number, serial, name, epoch + 1, epoch + 1, session);
    }

    /** Its epoch moves past any that a client has, and fences nobody. */
    public Owner afterLoss(long clientEpoch) {
        long highest = Math.max(epoch, Math.min(clientEpoch, Integer.MAX_VALUE));
        return new Owner(number, serial, name, highest + 1, fence, resyncedBy);
    }
}

package dev.headroom.cli.http;

import dev.headroom.controller.transport.http.HttpError;
import dev.headroom.controller.transport.http.Site;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Limits;

/**
 * The heap that requests may take. Running out would stop the decision thread too.
 * The figures for each thing are its most, with a text of 255 bytes.
 */
record HeapLimits(long spareBytes) {
    private static final int BYTES_PER_CALL = 2048;
    private static final int BYTES_PER_NOTICE = 4096;
    private static final int BYTES_PER_LINK = 2048;
    private static final int BYTES_PER_LINK_CLASS = 512;
    private static final int BYTES_PER_CLIENT = 4 << 20;
    private static final int BYTES_PER_RESYNC_BYTE = 32;

    /** Half of what the start has left free. The rest is for calls' texts and the collector. */
    static HeapLimits measure() {
        Runtime heap = Runtime.getRuntime();
        System.gc();
        return new HeapLimits((heap.maxMemory() - heap.totalMemory() + heap.freeMemory()) / 2);
    }

    int requestsAtOnce() {
        return within(2, spareBytes / BYTES_PER_CLIENT, 256);
    }

    int resyncBytes() {
        return within(Site.USUAL_BODY_BYTES, spareBytes / BYTES_PER_RESYNC_BYTE, 16 << 20);
    }

    int noticesPerReply() {
        return within(100, spareBytes / BYTES_PER_NOTICE, Limits.MAX_OWNER_NOTICES);
    }

    void checkListing(int calls) {
        check((long) BYTES_PER_CALL * calls, calls + " calls");
    }

    void checkStatus(Directory names) {
        int classes = Math.min(Limits.MAX_LINK_CLASSES, names.classes().size());
        check(
                (long) names.links().size() * (BYTES_PER_LINK + BYTES_PER_LINK_CLASS * classes),
                names.links().size() + " links");
    }

    private void check(long bytes, String what) {
        if (bytes > spareBytes) {
            throw new HttpError(
                    503,
                    "the controller has " + what + ", more than its free heap can list; use ctl, or raise -Xmx by "
                            + (2 * (bytes - spareBytes) / (1 << 20) + 1) + "m");
        }
    }

    private static int within(int least, long value, int most) {
        return (int) Math.max(least, Math.min(most, value));
    }
}

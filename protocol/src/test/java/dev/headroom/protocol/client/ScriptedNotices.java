package dev.headroom.protocol.client;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** The notices of a {@link ScriptedController}, in hexadecimal. Each says that a call has expired. */
final class ScriptedNotices {
    private static final int PAGE = 162;

    private final List<Long> calls = new ArrayList<>();
    private long acknowledged;

    /** The last one that the subscriber has been sent; negative without a subscriber. */
    private long sent = -1;

    void add(long callId) {
        calls.add(callId);
    }

    /** As with a new data folder. */
    void lose() {
        calls.clear();
        acknowledged = 0;
    }

    void unsubscribe() {
        sent = -1;
    }

    long acknowledged() {
        return acknowledged;
    }

    boolean acknowledge(long upTo) {
        acknowledged = upTo > calls.size() ? acknowledged : Math.max(acknowledged, upTo);
        return upTo <= calls.size();
    }

    boolean hasToPush() {
        return sent >= 0 && sent < calls.size();
    }

    String block(boolean pushed, boolean mustResync) {
        return hex(calls.size()) + (pushed ? "01" : "00") + (mustResync ? "01" : "00");
    }

    String nextPush() {
        return page(sent, true);
    }

    String page(long after, boolean subscribe) {
        long from = Math.max(after, acknowledged);
        long to = Math.max(from, Math.min(calls.size(), from + PAGE));
        StringBuilder page = new StringBuilder("1700").append(hex(to - from), 0, 4);
        for (long number = from + 1; number <= to; number++) {
            page.append(hex(number)).append(hex(calls.get((int) number - 1))).append("00000000 ffff 03 0000");
        }
        sent = subscribe ? to : sent;
        return page.toString();
    }

    private static String hex(long uint64) {
        return HexFormat.of().toHexDigits(Long.reverseBytes(uint64));
    }
}

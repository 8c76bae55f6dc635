package dev.headroom.harness.replay;

import java.util.List;

/** One row of a call log. Times are whole microseconds, so that ends and starts compare exactly. */
public record LoggedCall(long startMicros, long endMicros, Route route) {
    /** Where a call goes, and as what. */
    public record Route(List<String> links, String trafficClass) {}
}

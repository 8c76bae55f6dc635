package dev.headroom.harness.replay;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Priority;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One row of a call log. Times are whole microseconds, so that ends and starts compare exactly. */
public record LoggedCall(long startMicros, long endMicros, Route route) {
    /** Where a call goes, and as what. Without a priority it has that of its class. */
    public record Route(
            List<String> links,
            String trafficClass,
            @Nullable Priority priority) {
        public Route(List<String> links, String trafficClass) {
            this(links, trafficClass, null);
        }

        CallPath path(Directory directory) {
            CallPath path = directory.path(links, trafficClass);
            if (priority != null) {
                path.terms().priority(priority);
            }
            return path;
        }
    }
}

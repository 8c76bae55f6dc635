package dev.headroom.harness.replay;

import dev.headroom.harness.estimate.Timeline;
import dev.headroom.precompute.input.config.Configuration;
import java.util.Map;
import org.HdrHistogram.Histogram;

/**
 * A replay's result, and the data for its report.
 *
 * @param configuration the links that were used, as the controller saw them
 * @param simulated the same with the traffic that was really sent
 * @param refusedAt when each refused call came, in seconds from the first call
 * @param roundTripNanos of a sample of admits, each sent alone; empty if the replay used no socket
 */
public record ReplayRun(
        ReplayReport report,
        Configuration configuration,
        Configuration simulated,
        Map<String, Timeline> timelines,
        double[] refusedAt,
        Histogram roundTripNanos) {}

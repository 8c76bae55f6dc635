package dev.headroom.harness.demo;

import dev.headroom.harness.estimate.Interval;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.harness.replay.ReplayReport;
import dev.headroom.harness.verify.MixReport;

/** How one admission method did on a call log; {@code mostCalls} were up in its fullest state. */
public record MethodResult(
        String method,
        int mostCalls,
        int offered,
        int admitted,
        double utilisation,
        Interval fullest,
        Verdict verdict) {
    static MethodResult of(String method, ReplayReport report) {
        MixReport fullest = report.worstLink().fullest();
        return new MethodResult(
                method,
                fullest.calls().values().stream().mapToInt(calls -> calls).sum(),
                report.offered(),
                report.admitted(),
                report.worstLink().utilisation(),
                fullest.interval(),
                report.verdict());
    }
}

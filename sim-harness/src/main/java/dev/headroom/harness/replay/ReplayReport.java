package dev.headroom.harness.replay;

import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.harness.verify.MixReport;
import java.util.List;
import java.util.Map;

/**
 * The result of a replay. {@code clr}, {@code low} and {@code high} are the whole run's, on the worst link. {@code
 * verdict} is the worst of all links, over the whole run and in their fullest states.
 */
public record ReplayReport(
        int offered,
        int admitted,
        int refused,
        double blocking,
        Map<String, Integer> refusals,
        double clr,
        double low,
        double high,
        Verdict verdict,
        long seed,
        Map<String, LinkReport> links) {
    /** One link: {@code run} has an estimate for each measure over the whole run. */
    public record LinkReport(double utilisation, List<Estimate> run, MixReport fullest) {}

    static ReplayReport of(
            int offered, int admitted, Map<String, Integer> refusals, long seed, Map<String, LinkReport> links) {
        Estimate run = Estimate.worst(
                links.values().stream().flatMap(link -> link.run().stream()).toList());
        Verdict verdict =
                links.values().stream().map(link -> link.fullest().verdict()).reduce(run.verdict(), Verdict::worse);
        int refused = offered - admitted;
        return new ReplayReport(
                offered,
                admitted,
                refused,
                (double) refused / offered,
                refusals,
                run.clr(),
                run.low(),
                run.high(),
                verdict,
                seed,
                links);
    }
}

package dev.headroom.harness.replay;

import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.harness.verify.MixReport;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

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
        Map<String, ClassReport> classes,
        Map<String, LinkReport> links) {
    /** One class: its calls, and how many were refused for each reason. */
    public record ClassReport(int offered, Map<String, Integer> refusals) {}

    /** One link: {@code run} has an estimate for each target over the whole run, and {@code notes} is as in a mix's report. */
    public record LinkReport(double utilisation, List<Estimate> run, MixReport fullest, List<String> notes) {}

    static ReplayReport of(Map<String, ClassReport> classes, long seed, Map<String, LinkReport> links) {
        Estimate run = Estimate.worst(
                links.values().stream().flatMap(link -> link.run().stream()).toList());
        Verdict verdict =
                links.values().stream().map(link -> link.fullest().verdict()).reduce(run.verdict(), Verdict::worse);
        Map<String, Integer> refusals = new TreeMap<>();
        classes.values()
                .forEach(each -> each.refusals.forEach((reason, count) -> refusals.merge(reason, count, Integer::sum)));
        int offered = classes.values().stream().mapToInt(ClassReport::offered).sum();
        int refused = refusals.values().stream().mapToInt(count -> count).sum();
        return new ReplayReport(
                offered,
                offered - refused,
                refused,
                (double) refused / offered,
                refusals,
                run.clr(),
                run.low(),
                run.high(),
                verdict,
                seed,
                classes,
                links);
    }

    /** The notes on all links, for the whole run and for their fullest states. */
    public List<String> notes() {
        return links.values().stream()
                .flatMap(link -> Stream.concat(link.notes.stream(), link.fullest.notes().stream()))
                .toList();
    }

    /** The link whose fullest state is worst. */
    public LinkReport worstLink() {
        return Collections.max(
                links.values(),
                Comparator.comparing((LinkReport link) -> link.fullest.verdict())
                        .thenComparingDouble(link -> link.fullest.high() / link.fullest.target()));
    }
}

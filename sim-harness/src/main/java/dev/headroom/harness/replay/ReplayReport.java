package dev.headroom.harness.replay;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.harness.verify.MixReport;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The result of a replay. {@code clr}, {@code low} and {@code high} are the whole run's, on the worst link. {@code
 * verdict} is the worst of all links, over the whole run and in their fullest states.
 *
 * @param wouldRefuse the admitted calls that a link would have refused, were it enforced
 * @param priorities by the calls' priority, as "3" or "3/1"
 */
public record ReplayReport(
        int offered,
        int admitted,
        int refused,
        double blocking,
        Map<String, Integer> refusals,
        int preempted,
        int shed,
        int wouldRefuse,
        double clr,
        double low,
        double high,
        Verdict verdict,
        long seed,
        Map<String, ClassReport> classes,
        Map<String, PriorityReport> priorities,
        Map<String, LinkReport> links) {
    static final Comparator<MixReport> WORSE_MIX =
            Comparator.comparing(MixReport::verdict).thenComparingDouble(mix -> mix.high() / mix.target());

    /** One class: its calls, and how many were refused for each reason. */
    public record ClassReport(int offered, Map<String, Integer> refusals) {}

    /** The calls of one priority. {@code displacement} is the share of the admitted ones that were pre-empted or shed. */
    public record PriorityReport(
            int offered, int admitted, int refused, double blocking, int preempted, int shed, double displacement) {
        static PriorityReport of(int offered, int admitted, int preempted, int shed) {
            int refused = offered - admitted;
            return new PriorityReport(
                    offered,
                    admitted,
                    refused,
                    (double) refused / offered,
                    preempted,
                    shed,
                    (double) (preempted + shed) / Math.max(1, admitted));
        }
    }

    /**
     * One link.
     *
     * @param run an estimate for each target over the whole run
     * @param fullest the worst among the fullest states at each capacity
     * @param notes as in a mix's report
     * @param capacities empty if it always had the configured one
     * @param measured null unless it reported its load
     */
    public record LinkReport(
            double utilisation,
            List<Estimate> run,
            MixReport fullest,
            double fullestCapacityBps,
            List<String> notes,
            List<CapacityReport> capacities,
            @Nullable Measured measured) {}

    /** All the time in which a link had one capacity. */
    public record CapacityReport(double capacityBps, double seconds, double utilisation, List<Estimate> run) {}

    /** A link's reports of its load, and the background traffic that the controller saw in them. */
    public record Measured(
            long reports, long reportsWithBackground, double meanBackgroundBps, long mostBackgroundBps) {}

    static ReplayReport of(Ledger ledger, Effort effort) {
        Map<String, ClassReport> classes = ledger.classes();
        Map<String, PriorityReport> priorities = ledger.priorities();
        int preempted =
                priorities.values().stream().mapToInt(PriorityReport::preempted).sum();
        Map<String, LinkReport> links = new LinkedHashMap<>();
        ledger.links().forEach((name, link) -> links.put(name, LinkJudge.judge(name, link, preempted > 0, effort)));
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
                preempted,
                priorities.values().stream().mapToInt(PriorityReport::shed).sum(),
                ledger.wouldRefuse(),
                run.clr(),
                run.low(),
                run.high(),
                verdict,
                effort.seed(),
                classes,
                priorities,
                links);
    }

    /** Whether there is more to say by priority than in all. */
    public boolean showsPriorities() {
        return priorities.size() > 1 || preempted + shed > 0;
    }

    /** The notes on all links, for the whole run and for their fullest states. */
    public List<String> notes() {
        return links.values().stream()
                .flatMap(link -> Stream.concat(link.notes.stream(), link.fullest.notes().stream()))
                .toList();
    }

    /** The link whose fullest state is worst. */
    public LinkReport worstLink() {
        return Collections.max(links.values(), Comparator.comparing(LinkReport::fullest, WORSE_MIX));
    }
}

package dev.headroom.harness.verify;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.table.Tables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Checks method auto on random links, each with one class or descriptor alone and at a few random mixes on its
 * boundary, some of them at a reduced rate.
 *
 * @param worstRatio the highest estimate of loss over its target, among the probes that had a verdict
 * @param failures the probes that were missed or undecided; each link is named by its seed
 */
public record LinkSweep(
        int links,
        int probes,
        Map<String, Integer> verdicts,
        double worstRatio,
        Verdict verdict,
        List<MixReport> failures) {
    private static final int RANDOM_MIXES = 5;

    // The last few of those are each at a random rate, down to this share of the capacity.
    private static final int REDUCED_MIXES = 2;
    private static final double LEAST_SHARE = 0.35;

    /** A few probes in a thousand need a long run, and giving each that budget would slow the others. */
    private static final int RETRY_BUDGETS = 5;

    /** Link k has the effort's seed plus k, so any one of them can be run again alone. */
    public static LinkSweep run(int links, Effort effort) {
        List<MixReport> probes = new ArrayList<>();
        for (int done = 0; done < links; done++) {
            probes.addAll(probes(effort.seed() + done, effort));
            effort.progress().advance("links", done + 1L, links);
        }
        Map<String, Integer> verdicts = new LinkedHashMap<>();
        Arrays.stream(Verdict.values())
                .forEach(verdict -> verdicts.put(verdict.toString(), (int) probes.stream()
                        .filter(probe -> probe.verdict() == verdict)
                        .count()));
        return new LinkSweep(
                links,
                probes.size(),
                verdicts,
                probes.stream()
                        .filter(probe -> probe.verdict() != Verdict.UNDECIDED)
                        .mapToDouble(probe -> probe.clr() / probe.target())
                        .max()
                        .orElse(0),
                probes.stream().map(MixReport::verdict).reduce(Verdict.MET, Verdict::worse),
                probes.stream().filter(probe -> !probe.verdict().passes()).toList());
    }

    private static List<MixReport> probes(long seed, Effort effort) {
        Link link = RandomLinks.link(seed);
        String name = "seed-" + seed;
        List<Offer> offers = RandomLinks.offers(seed);
        Tables tables = Precompute.build(Configuration.of(name, link), Progress.SILENT);
        SplittableRandom random = new SplittableRandom(~seed);
        List<MixReport> probes = new ArrayList<>();
        for (int probe = 0; probe <= RANDOM_MIXES; probe++) {
            double share = probe <= RANDOM_MIXES - REDUCED_MIXES ? 1 : random.nextDouble(LEAST_SHARE, 1);
            double bps = share * link.capacityBps();
            BoundaryMixes boundary = new BoundaryMixes(tables.at(0, bps), name, offers);
            int[] mix = probe == 0 ? boundary.alone(0) : boundary.random(random);
            String place = share == 1 ? name : name + " at " + UserText.quantity(bps, "bit/s");
            Link simulated = Offer.simulated(link.at(bps), offers);
            MixReport report = MixReport.simulate(place, simulated, mix, effort(seed, effort, 1));
            if (report.verdict() == Verdict.UNDECIDED) {
                report = MixReport.simulate(place, simulated, mix, effort(seed, effort, RETRY_BUDGETS));
            }
            probes.add(report);
            if (!report.verdict().passes()) {
                effort.progress().warn(place + " is " + report.verdict() + " at " + report.calls());
            }
        }
        return probes;
    }

    private static Effort effort(long seed, Effort given, int budgets) {
        return new Effort(seed, budgets * given.budgetSeconds(), given.level(), false, Progress.SILENT);
    }
}

package dev.headroom.harness.replay;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Loss;
import dev.headroom.harness.estimate.Timeline;
import dev.headroom.harness.verify.MixReport;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Operation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Simulates the traffic of the calls that a link carried, at each capacity that it had. */
final class LinkJudge {
    /** The capacities of a link share the budget, but none gets less than this. */
    private static final double LEAST_BUDGET_SECONDS = 1;

    private LinkJudge() {}

    /** {@code preempts} says whether the replay has pre-empted any call. */
    static ReplayReport.LinkReport judge(String name, PlayedLink played, boolean preempts, Effort whole) {
        Link link = played.timeline().link();
        List<Timeline> parts = played.timeline().byCapacity();
        double budget =
                Math.max(whole.budgetSeconds() / parts.size(), Math.min(whole.budgetSeconds(), LEAST_BUDGET_SECONDS));
        Effort effort = new Effort(whole.seed(), budget, whole.level(), whole.measuring(), whole.progress());
        Map<Timeline, List<Estimate>> runs = new LinkedHashMap<>();
        Map<Double, MixReport> fullest = new LinkedHashMap<>();
        for (Timeline part : parts) {
            if (part.link().capacityBps() == 0) {
                runs.put(part, Loss.ofOutage(link, part));
            } else {
                MixReport mix = MixReport.simulate(name, part.link(), part.fullest(), effort);
                double loss = mix.measures().stream()
                        .mapToDouble(Estimate::high)
                        .max()
                        .orElseThrow();
                fullest.put(part.link().capacityBps(), mix);
                runs.put(part, Loss.ofTimeline(part.link(), part, loss, effort));
            }
        }
        if (fullest.isEmpty()) {
            fullest.put(
                    link.capacityBps(),
                    MixReport.simulate(name, link, new int[link.classes().size()], effort));
        }
        Map.Entry<Double, MixReport> worst =
                Collections.max(fullest.entrySet(), Map.Entry.comparingByValue(ReplayReport.WORSE_MIX));
        List<Estimate> run = runs.size() == 1 ? runs.values().iterator().next() : Loss.ofAll(runs);
        List<ReplayReport.CapacityReport> capacities = new ArrayList<>();
        runs.forEach((part, estimates) -> capacities.add(new ReplayReport.CapacityReport(
                part.link().capacityBps(), part.seconds(), part.utilisation(), judged(estimates))));
        boolean changed = parts.stream().anyMatch(part -> part.link().capacityBps() != link.capacityBps());
        List<String> notes =
                new ArrayList<>(run.size() > 2 ? MixReport.notes(name, link, run, "over the whole run") : List.of());
        if (!worst.getValue().verdict().passes()
                || !Estimate.worst(run).verdict().passes()) {
            notes.addAll(exceptions(name, link.operation(), changed, preempts));
        }
        return new ReplayReport.LinkReport(
                played.timeline().utilisation(),
                judged(run),
                worst.getValue(),
                worst.getKey(),
                notes,
                changed ? capacities : List.of(),
                played.measured());
    }

    /** The times in which the link's policy lets it carry more than fits. */
    private static List<String> exceptions(String name, Operation operation, boolean shrank, boolean preempts) {
        if (!operation.enforced()) {
            return List.of(name + " has \"enforce: false\", so it admits calls that do not fit");
        }
        List<String> notes = new ArrayList<>();
        if (shrank && !operation.sheds()) {
            notes.add(
                    name
                            + " keeps its calls when it loses capacity, and promises no target until they fit; \"on-shrink: shed\" drops them");
        }
        if (preempts && operation.graceMillis() > 0) {
            notes.add(name + " promises no target while displaced calls stay for their grace");
        }
        return notes;
    }

    private static List<Estimate> judged(List<Estimate> estimates) {
        return estimates.stream().filter(Estimate::judged).toList();
    }
}

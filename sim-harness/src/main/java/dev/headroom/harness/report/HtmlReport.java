package dev.headroom.harness.report;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Interval;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.harness.replay.ReplayRun;
import dev.headroom.harness.verify.MixReport;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The report of a verification or a replay. */
public record HtmlReport(Path file, String command, Effort effort) {

    /** For one mix, or for the probes of a whole configuration. The charts are about the worst. */
    public void ofProbes(Configuration configuration, List<MixReport> probes) {
        MixReport worst = Collections.max(
                probes,
                Comparator.comparing(MixReport::verdict).thenComparingDouble(probe -> probe.high() / probe.target()));
        Link link = configuration.link(worst.link(), "the report");
        List<Panel> panels = new ArrayList<>();
        if (probes.size() > 1) {
            panels.add(Panel.of(
                    "Mixes on the boundary",
                    "The engine admits each of these, and no further call of its classes.",
                    List.of("Link", "Verdict", "Loss", "Target", "Load", "Calls"),
                    probes.stream()
                            .map(probe -> List.of(
                                    probe.link(),
                                    probe.verdict().toString(),
                                    probe.interval().describe(),
                                    UserText.number(probe.target()),
                                    UserText.percent(probe.utilisation()),
                                    mix(probe.calls())))
                            .toList()));
        }
        if (!worst.calls().isEmpty() && link.classes().size() <= Limits.MAX_LINK_CLASSES) {
            panels.addAll(
                    new LimitPanels(worst.link(), link, link, link.mix(worst.calls(), "the report"), effort).panels());
        }
        write(
                worst.verdict(),
                (probes.size() > 1 ? "Of " + probes.size() + " mixes, the worst is " : "The mix is ") + sentence(worst),
                panels,
                link,
                worst);
    }

    /** For a replay under one method or several; the first is the one that the report is about. */
    public void ofReplays(Map<String, ReplayRun> runs) {
        Map.Entry<String, ReplayRun> first = runs.entrySet().iterator().next();
        ReplayRun run = first.getValue();
        MixReport fullest = run.report().worstLink().fullest();
        double capacityBps = run.report().worstLink().fullestCapacityBps();
        Link link = run.configuration().link(fullest.link(), "the report").at(capacityBps);
        Link simulated = run.simulated().link(fullest.link(), "the report").at(capacityBps);
        List<Panel> panels = new ArrayList<>(List.of(ReplayPanels.methods(runs)));
        if (!fullest.calls().isEmpty()) {
            panels.addAll(
                    new LimitPanels(fullest.link(), link, simulated, link.mix(fullest.calls(), "the report"), effort)
                            .panels());
        }
        panels.addAll(ReplayPanels.overTime(run, fullest.link()));
        if (run.roundTripNanos().getTotalCount() > 0) {
            panels.add(ReplayPanels.latency(run.roundTripNanos()));
        }
        panels.add(ReplayPanels.blocking(run.report()));
        if (run.report().showsPriorities()) {
            panels.add(ReplayPanels.priorities(run.report()));
        }
        if (run.report().links().values().stream()
                .anyMatch(each -> !each.capacities().isEmpty())) {
            panels.add(ReplayPanels.capacities(run.report()));
        }
        write(
                run.report().verdict(),
                "Method " + first.getKey() + " admitted "
                        + Panel.count(run.report().admitted()) + " of "
                        + Panel.count(run.report().offered()) + " calls. The fullest state was " + sentence(fullest)
                        + notes(run.report().worstLink().notes()),
                panels,
                simulated,
                fullest);
    }

    static String mix(Map<String, Integer> calls) {
        return calls.isEmpty()
                ? "no calls"
                : calls.entrySet().stream()
                        .map(entry -> Panel.count(entry.getValue()) + " × " + entry.getKey())
                        .collect(Collectors.joining(", "));
    }

    private static String sentence(MixReport mix) {
        return mix(mix.calls()) + " on " + mix.link() + ", with a loss ratio of "
                + mix.interval().describe() + " against a target of " + UserText.number(mix.target()) + "."
                + notes(mix.notes());
    }

    private static String notes(List<String> notes) {
        return notes.stream().map(note -> " Note: " + note + ".").collect(Collectors.joining());
    }

    private void write(Verdict verdict, String summary, List<Panel> panels, Link link, MixReport judged) {
        Panel traffic = Panel.of(
                "The link and its traffic",
                judged.link() + " has " + UserText.quantity(link.capacityBps(), "bit/s") + " and a buffer of "
                        + UserText.quantity(link.bufferBits(), "bit") + ".",
                List.of("Class", "Sends", "Own loss in that mix"),
                link.classes().stream()
                        .map(entry -> List.of(
                                entry.name(),
                                entry.traffic().describe()
                                        + Optional.ofNullable(judged.patterns().get(entry.name()))
                                                .map(attack -> "; simulated as " + attack.description())
                                                .orElse(""),
                                Optional.ofNullable(judged.classes().get(entry.name()))
                                        .map(Interval::describe)
                                        .orElse("")))
                        .toList());
        String headline = switch (verdict) {
            case MET -> "The loss target is met";
            case AT_TARGET -> "The loss is at its target";
            case UNDECIDED -> "Undecided: the simulation could not settle the target";
            case MISSED -> "The loss target is missed";
        };
        new Page(
                        verdict.toString(),
                        headline,
                        summary,
                        Stream.concat(panels.stream(), Stream.of(traffic)).toList())
                .write(file, "with seed " + effort.seed(), command);
    }
}

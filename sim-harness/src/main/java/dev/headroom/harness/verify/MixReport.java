package dev.headroom.harness.verify;

import dev.headroom.harness.estimate.Adversary;
import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Interval;
import dev.headroom.harness.estimate.Loss;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.harness.simulation.Measure;
import dev.headroom.harness.simulation.Simulator;
import dev.headroom.harness.sources.Attack;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.UserText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * What a link loses with one mix of calls up. The top figures are those of its worst measure. {@code classes} has each
 * class's own loss, where the simulator tells them apart, and {@code notes} says which
 * classes without a target lose more than the link's. {@code patterns} has what each policed class was made to send.
 * On an {@code overbooked} link, calls send what they are believed to, and a note says so.
 */
public record MixReport(
        String link,
        Map<String, Integer> calls,
        double utilisation,
        double clr,
        double low,
        double high,
        double target,
        Verdict verdict,
        List<Estimate> measures,
        Map<String, Interval> classes,
        List<String> notes,
        Map<String, Attack> patterns,
        boolean overbooked) {
    public static MixReport simulate(String name, Link link, int[] mix, Effort effort) {
        Simulator simulator = Adversary.worst(link, mix, effort);
        List<Estimate> estimates = Loss.ofMix(link, simulator, mix, effort);
        Map<String, Attack> patterns = new LinkedHashMap<>();
        link.named(mix)
                .keySet()
                .forEach(trafficClass -> simulator
                        .attack(link.classNames().indexOf(trafficClass))
                        .ifPresent(attack -> patterns.put(trafficClass, attack)));
        List<Estimate> judged = estimates.stream().filter(Estimate::judged).toList();
        Map<String, Integer> calls = link.named(mix);
        Estimate worst = Estimate.worst(judged);
        Map<String, Interval> classes = new LinkedHashMap<>();
        for (String trafficClass : calls.keySet()) {
            estimates.stream()
                    .filter(estimate -> worst.high() == 0 || estimate.measure().equals(Measure.ofClass(trafficClass)))
                    .findFirst()
                    .ifPresent(estimate -> classes.put(trafficClass, estimate.interval()));
        }
        double utilisation = link.total(mix, Traffic::meanBps) / link.capacityBps();
        List<String> notes = new ArrayList<>();
        if (calls.size() > 1) {
            String with = calls.entrySet().stream().map(String::valueOf).collect(Collectors.joining(",", "with ", ""));
            notes.addAll(notes(name, link, estimates, with));
        }
        if (link.isOverbooked()) {
            notes.add(name + " is overbooked: its target rests on the belief that calls send less than they declare");
        }
        return new MixReport(
                name,
                calls,
                utilisation,
                worst.clr(),
                worst.low(),
                worst.high(),
                worst.target(),
                worst.verdict(),
                judged,
                classes,
                notes,
                patterns,
                link.isOverbooked());
    }

    /** A sentence for each class that has no target of its own, and surely loses more than the link's. */
    public static List<String> notes(String name, Link link, List<Estimate> estimates, String when) {
        return estimates.stream()
                .filter(estimate -> !estimate.judged() && estimate.low() > link.clr())
                .map(
                        estimate -> estimate.measure() + " loses "
                                + estimate.interval().describe() + " on " + name + " " + when
                                + ", more than the link's target of " + UserText.number(link.clr())
                                + "; to hold it, give the class a \"clr\" under \"class-policy\", or the link \"clr-for: each-class\"")
                .toList();
    }

    public Interval interval() {
        return new Interval(clr, low, high);
    }
}

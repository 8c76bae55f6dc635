package dev.headroom.harness.verify;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Interval;
import dev.headroom.harness.estimate.Loss;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What a link loses with one mix of calls up. The top figures are those of its worst measure. {@code classes} has each
 * class's own loss, where the simulator tells them apart.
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
        Map<String, Interval> classes) {
    public static MixReport simulate(String name, Link link, int[] mix, Effort effort) {
        List<Estimate> estimates = Loss.ofMix(link, mix, effort);
        List<Estimate> judged = estimates.stream().filter(Estimate::judged).toList();
        Map<String, Integer> calls = link.named(mix);
        Estimate worst = Estimate.worst(judged);
        Map<String, Interval> classes = new LinkedHashMap<>();
        if (worst.high() == 0) {
            calls.keySet().forEach(trafficClass -> classes.put(trafficClass, worst.interval()));
        }
        estimates.stream()
                .filter(estimate -> !estimate.judged() && calls.containsKey(estimate.measure()))
                .forEach(estimate -> classes.put(estimate.measure(), estimate.interval()));
        double utilisation = link.total(mix, Traffic::meanBps) / link.capacityBps();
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
                classes);
    }

    public Interval interval() {
        return new Interval(clr, low, high);
    }
}

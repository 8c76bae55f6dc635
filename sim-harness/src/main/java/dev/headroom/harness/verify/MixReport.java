package dev.headroom.harness.verify;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Loss;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.precompute.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.Map;

/** What a link loses with one mix of calls up. The top figures are those of its worst measure. */
public record MixReport(
        String link,
        Map<String, Integer> calls,
        double utilisation,
        double clr,
        double low,
        double high,
        double target,
        Verdict verdict,
        List<Estimate> measures) {
    public static MixReport simulate(String name, Link link, int[] mix, Effort effort) {
        List<Estimate> measures = Loss.ofMix(link, mix, effort);
        Estimate worst = Estimate.worst(measures);
        double utilisation = link.total(mix, Traffic::meanBps) / link.capacityBps();
        return new MixReport(
                name,
                link.named(mix),
                utilisation,
                worst.clr(),
                worst.low(),
                worst.high(),
                worst.target(),
                worst.verdict(),
                measures);
    }
}

package dev.headroom.harness.verify;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Interval;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.table.Tables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The verdicts on mixes along the boundaries of a configuration's links, and the worst of them. */
public record BoundaryVerdicts(Verdict verdict, List<MixReport> probes) {
    /** For each kind of link: every class alone, and this many random mixes. */
    public static BoundaryVerdicts of(Configuration configuration, int randomMixes, Effort effort) {
        return of(configuration, Precompute.build(configuration, effort.progress()), randomMixes, effort);
    }

    /** The same for one link, whose tables are built as configured, and then reduced to a rate at which it is simulated. */
    public static BoundaryVerdicts reduced(
            Configuration configuration, String name, double bps, int randomMixes, Effort effort) {
        Configuration alone = configuration.only(List.of(name));
        return of(
                Configuration.of(name, alone.link(name, "the configuration").at(bps)),
                Precompute.build(alone, effort.progress()).at(0, bps),
                randomMixes,
                effort);
    }

    private static BoundaryVerdicts of(Configuration configuration, Tables tables, int randomMixes, Effort effort) {
        List<Map.Entry<String, int[]>> mixes = new ArrayList<>();
        Set<Link> kinds = new HashSet<>();
        configuration.links().forEach((name, link) -> {
            if (kinds.add(link)) {
                mixes(new BoundaryMixes(tables, name), link.classes().size(), randomMixes, effort.seed())
                        .forEach(mix -> mixes.add(Map.entry(name, mix)));
            }
        });
        List<MixReport> probes = new ArrayList<>();
        for (Map.Entry<String, int[]> mix : mixes) {
            probes.add(MixReport.simulate(
                    mix.getKey(),
                    configuration.link(mix.getKey(), "the configuration"),
                    mix.getValue(),
                    effort.forVerdict()));
            effort.progress().advance("probing", probes.size(), mixes.size());
        }
        return new BoundaryVerdicts(
                probes.stream().map(MixReport::verdict).reduce(Verdict.MET, Verdict::worse), probes);
    }

    /** The notes of the probe on each link where a class loses most, since the others would say much the same. */
    public List<String> notes() {
        Map<String, MixReport> worst = new LinkedHashMap<>();
        probes.stream()
                .filter(probe -> !probe.notes().isEmpty())
                .forEach(probe -> worst.merge(
                        probe.link(),
                        probe,
                        BinaryOperator.maxBy(Comparator.comparingInt(
                                        (MixReport each) -> each.notes().size())
                                .thenComparingDouble(each -> each.classes().values().stream()
                                        .mapToDouble(Interval::clr)
                                        .max()
                                        .orElse(0)))));
        return worst.values().stream().flatMap(probe -> probe.notes().stream()).toList();
    }

    private static Stream<int[]> mixes(BoundaryMixes boundary, int classes, int randomMixes, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Set<String> seen = new HashSet<>();
        return Stream.concat(
                        IntStream.range(0, classes).mapToObj(boundary::alone),
                        Stream.generate(() -> boundary.random(random)).limit(classes > 1 ? randomMixes : 0))
                .filter(mix -> Arrays.stream(mix).sum() > 0 && seen.add(Arrays.toString(mix)));
    }
}

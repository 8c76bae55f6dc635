package dev.headroom.harness.verify;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.Tables;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** How many calls of one class a method admits on a link, and what they then lose. */
public record Comparison(
        String link,
        String trafficClass,
        String method,
        int calls,
        double clr,
        double low,
        double high,
        double target,
        Verdict verdict) {
    /**
     * Each class of each link alone, or else each of these descriptors, under every general method that suits it. One simulator
     * judges them all.
     */
    public static List<Comparison> of(Configuration configuration, List<Offer> descriptors, Effort effort) {
        List<Comparison> rows = new ArrayList<>();
        configuration.links().forEach((name, link) -> {
            for (Offer offer : descriptors.isEmpty() ? Offer.classesOf(link) : descriptors) {
                Link alone = offer.descriptor() == null ? link.alone(link.indexOf(offer.name(), name)) : link;
                Link simulated = Offer.simulated(alone.with(new Method.Auto(), alone.classes()), List.of(offer));
                for (Method method : methods(link.method(), simulated.traffic(0))) {
                    Tables tables = Precompute.build(
                            Configuration.of(name, alone.with(method, alone.classes())), effort.progress());
                    int[] mix = new BoundaryMixes(tables, name, List.of(offer)).alone(0);
                    MixReport report = MixReport.simulate(name, simulated, mix, effort);
                    rows.add(new Comparison(
                            name,
                            offer.name(),
                            method.label(),
                            mix[0],
                            report.clr(),
                            report.low(),
                            report.high(),
                            report.target(),
                            report.verdict()));
                }
            }
        });
        return rows;
    }

    private static List<Method> methods(Method configured, Traffic traffic) {
        Stream<Method> papers =
                traffic instanceof OnOff ? Stream.of(new Method.P7(), new Method.Martingale()) : Stream.empty();
        Stream<Method> conventional =
                Stream.of(new Method.EquivalentCapacity(), new Method.Sustained(0), new Method.Peak());
        return Stream.concat(
                        Stream.concat(
                                Stream.of(configured instanceof Method.Auto ? configured : new Method.Auto()), papers),
                        conventional)
                .toList();
    }
}

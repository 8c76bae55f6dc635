package dev.headroom.precompute.tables;

import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.fit.Drift;
import dev.headroom.precompute.tables.method.Design;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Tables;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** Turns a configuration into tables. The same configuration always gives the same tables. */
public final class Precompute {
    private Precompute() {}

    public static Tables build(Configuration configuration, Progress progress) {
        List<Link> kinds = configuration.links().values().stream().distinct().toList();
        AtomicInteger done = new AtomicInteger();
        warnOfRecordings(kinds, progress);
        progress.advance("tables", 0, kinds.size());
        List<LinkTable> tables = kinds.parallelStream()
                .map(link -> {
                    Design design = Design.of(link);
                    design.warnings()
                            .forEach(warning ->
                                    progress.warn("link " + firstName(configuration, link) + ": " + warning));
                    LinkTable table = table(
                            link,
                            design,
                            Quotas.of(firstName(configuration, link), link, design.rules()),
                            configuration.classes());
                    progress.advance("tables", done.incrementAndGet(), kinds.size());
                    return table;
                })
                .toList();
        return new Tables(
                configuration.classes().stream()
                        .map(entry -> new Tables.ClassEntry(
                                entry.name(),
                                entry.traffic().describe(),
                                entry.traffic().meanBps()))
                        .toList(),
                configuration.links().entrySet().stream()
                        .map(link -> new Tables.LinkEntry(link.getKey(), kinds.indexOf(link.getValue())))
                        .toList(),
                tables);
    }

    /** Each recording is judged once, by the strictest target of the links that carry it. */
    private static void warnOfRecordings(List<Link> links, Progress progress) {
        Map<TrafficClass, Double> targets = new LinkedHashMap<>();
        links.forEach(link -> link.classes().forEach(entry -> targets.merge(entry, link.strictestClr(), Math::min)));
        targets.forEach((entry, clr) -> {
            if (entry.traffic() instanceof Trace trace) {
                Drift drift = Drift.of(trace);
                drift.warning(clr)
                        .filter(any -> 100 * trace.margin() < drift.marginPercent() - 1e-9)
                        .ifPresent(warning -> progress.warn("class " + entry.name() + ": " + warning));
            }
        });
    }

    private static String firstName(Configuration configuration, Link link) {
        return configuration.links().entrySet().stream()
                .filter(entry -> entry.getValue().equals(link))
                .findFirst()
                .orElseThrow()
                .getKey();
    }

    private static LinkTable table(
            Link link, Design design, List<LinkTable.Quota> quotas, List<TrafficClass> allClasses) {
        List<Detail> details = new ArrayList<>(
                List.of(new Detail.Figure("buffer_bits", link.bufferBits()), new Detail.Figure("clr", link.clr())));

        details.addAll(design.details());
        List<Integer> classIds =
                link.classes().stream().map(allClasses::indexOf).toList();
        return new LinkTable(
                link.method().label(),
                link.capacityBps(),
                link.maxCalls(),
                classIds,
                quotas,
                design.rules(),
                design.signalling(),
                details);
    }
}

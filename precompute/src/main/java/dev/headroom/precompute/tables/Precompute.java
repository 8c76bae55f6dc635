package dev.headroom.precompute.tables;

import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Operation;
import dev.headroom.precompute.input.fit.Drift;
import dev.headroom.precompute.tables.method.Design;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.LinkPolicy;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Tables;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** Turns a configuration into tables. The same configuration always gives the same tables. */
public final class Precompute {
    private Precompute() {}

    public static Tables build(Configuration configuration, Progress progress) {
        List<Link> kinds = configuration.links().values().stream().distinct().toList();
        AtomicInteger done = new AtomicInteger();
        warnOfRecordings(configuration.classes(), kinds, progress);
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
                                entry.traffic().meanBps(),
                                entry.priority()))
                        .toList(),
                configuration.links().entrySet().stream()
                        .map(link -> new Tables.LinkEntry(link.getKey(), kinds.indexOf(link.getValue())))
                        .toList(),
                tables,
                configuration.owners());
    }

    /** Each recording is judged once, by the strictest target of the links that carry it. */
    private static void warnOfRecordings(List<TrafficClass> classes, List<Link> links, Progress progress) {
        Map<String, Double> targets = new HashMap<>();
        links.forEach(link -> link.classNames().forEach(name -> targets.merge(name, link.strictestClr(), Math::min)));
        classes.forEach(entry -> {
            Double clr = targets.get(entry.name());
            if (clr != null && entry.traffic() instanceof Trace trace) {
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

    private static LinkTable table(Link link, Design design, Quotas quotas, List<TrafficClass> allClasses) {
        List<Detail> details = new ArrayList<>(
                List.of(new Detail.Figure("buffer_bits", link.bufferBits()), new Detail.Figure("clr", link.clr())));

        details.addAll(design.details());
        List<String> allNames = allClasses.stream().map(TrafficClass::name).toList();
        List<Integer> classIds =
                link.classNames().stream().map(allNames::indexOf).toList();
        return new LinkTable(
                link.method().label(),
                link.capacityBps(),
                link.maxCalls(),
                classIds,
                quotas.ofClasses(),
                design.rules(),
                design.signalling().get(),
                details,
                policy(link, quotas),
                design.shrinking().get());
    }

    private static LinkPolicy policy(Link link, Quotas quotas) {
        Operation operation = link.operation();
        List<LinkPolicy.Sending> sending = link.classes().stream()
                .map(entry -> new LinkPolicy.Sending(
                        operation.overbook(entry.name()),
                        entry.traffic().meanBps(),
                        entry.traffic().variance(),
                        entry.traffic().memorySeconds()))
                .toList();
        return new LinkPolicy(
                operation.enforced(),
                operation.sheds(),
                operation.graceMillis(),
                operation.staleMillis(),
                operation.overbook(),
                sending,
                quotas.caps(),
                quotas.shares());
    }
}

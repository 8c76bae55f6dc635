package dev.headroom.harness.report;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.verify.CallLimit;
import dev.headroom.harness.verify.GeneralMethods;
import dev.headroom.harness.verify.MixReport;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.ClassPolicy;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.table.Tables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The charts of what one link can take, around one mix, under its own method and the general ones. */
final class LimitPanels {
    private static final double POINT_BUDGET_SECONDS = 2;
    private static final double[] AROUND_THE_LIMIT = {0.85, 0.92, 1.08, 1.16};
    private static final int DECADES_BELOW_TARGET = 6;
    private static final int REGION_POINTS = 60;

    /** A link under one method, and its tables. */
    private record MethodTables(Link link, Tables tables) {}

    private final String name;
    private final Link link;
    private final Link simulated;
    private final int[] mix;
    private final Effort effort;
    private final List<Integer> byLoad;
    private final Map<String, MethodTables> byMethod = new LinkedHashMap<>();

    /** {@code simulated} is the link with the traffic that is really sent. */
    LimitPanels(String name, Link link, Link simulated, int[] mix, Effort effort) {
        this.name = name;
        this.link = link;
        this.simulated = simulated;
        this.mix = mix;
        this.effort = new Effort(
                effort.seed(),
                Math.min(POINT_BUDGET_SECONDS, effort.budgetSeconds()),
                effort.level(),
                true,
                Progress.SILENT);
        byLoad = IntStream.range(0, mix.length)
                .boxed()
                .sorted(Comparator.comparingDouble(classIndex ->
                        -mix[classIndex] * link.traffic(classIndex).meanBps()))
                .toList();
        Stream.concat(
                        Stream.of(link),
                        GeneralMethods.METHODS.stream()
                                .flatMap(method ->
                                        GeneralMethods.under(
                                                method, link, link.named(mix).keySet())
                                                .stream()))
                .forEach(compared -> byMethod.computeIfAbsent(
                        compared.method().label(),
                        any -> new MethodTables(
                                compared,
                                Precompute.build(Configuration.of(name, numbered(compared)), Progress.SILENT))));
    }

    /** With numbers for its classes' names, since the words of a descriptor cannot be a name in tables. */
    private static Link numbered(Link link) {
        UnaryOperator<String> number =
                className -> String.valueOf(link.classNames().indexOf(className));
        Map<String, ClassPolicy> policies = new HashMap<>();
        link.policies().forEach((className, policy) -> policies.put(number.apply(className), policy));
        return link.with(
                link.classes().stream()
                        .map(entry -> new TrafficClass(number.apply(entry.name()), entry.traffic()))
                        .toList(),
                policies);
    }

    List<Panel> panels() {
        return mix.length < 2 ? List.of(lossCurve()) : List.of(lossCurve(), region());
    }

    private Panel lossCurve() {
        int classIndex = byLoad.get(0);
        Map<String, Integer> limits = new LinkedHashMap<>();
        byMethod.forEach((method, compared) -> limits.put(method, limit(compared, with(classIndex, 0), classIndex)));
        limits.values().removeIf(limit -> limit < 0);
        int centre = Math.max(1, limits.getOrDefault(link.method().label(), mix[classIndex]));
        int[] counts = IntStream.concat(
                        limits.values().stream().mapToInt(limit -> limit),
                        IntStream.concat(
                                IntStream.of(mix[classIndex]),
                                Arrays.stream(AROUND_THE_LIMIT).mapToInt(factor ->
                                        (int) Math.min(Limits.MAX_CALLS, Math.rint(factor * centre)))))
                .filter(calls -> calls > 0)
                .sorted()
                .distinct()
                .toArray();
        double floor = Math.pow(10, 2 * Math.floor((Math.log10(link.clr()) - DECADES_BELOW_TARGET) / 2));
        Chart chart = new Chart(
                Chart.Axis.upTo("calls of " + className(classIndex), counts[counts.length - 1]),
                new Chart.Axis("loss ratio", floor, 1, true));
        chart.level("target", link.clr());
        limits.forEach((method, limit) -> chart.upright(method, limit).key(method, method + ": " + Panel.count(limit)));
        List<double[]> curve = new ArrayList<>();
        for (int calls : counts) {
            MixReport loss = MixReport.simulate(name, simulated, with(classIndex, calls), effort);
            if (loss.high() >= floor) {
                chart.interval("measured", calls, loss.low(), loss.high());
            }
            if (loss.clr() >= floor) {
                chart.dot("measured", calls, loss.clr());
                curve.add(new double[] {calls, loss.clr()});
            }
        }
        chart.line("measured thin", curve)
                .key("measured", "simulated, with 99% intervals")
                .key("target", "target " + UserText.number(link.clr()));
        return Panel.of(
                "Loss against calls",
                "Upright lines are each method's limit on " + name + beside(with(classIndex, 0)) + ".",
                chart);
    }

    private Panel region() {
        int across = byLoad.get(0);
        int up = byLoad.get(1);
        int[] rest = with(across, 0);
        rest[up] = 0;
        Map<String, List<double[]>> edges = new LinkedHashMap<>();
        byMethod.forEach((method, compared) -> {
            int most = compared.link.classes().size() < mix.length ? -1 : limit(compared, rest, across);
            if (most >= 0) {
                List<double[]> edge = new ArrayList<>();
                IntStream.rangeClosed(0, REGION_POINTS)
                        .map(point -> (int) ((long) most * point / REGION_POINTS))
                        .distinct()
                        .forEach(calls -> {
                            int[] at = rest.clone();
                            at[across] = calls;
                            edge.add(new double[] {calls, limit(compared, at, up)});
                        });
                edge.add(new double[] {most, 0});
                edges.put(method, edge);
            }
        });
        IntToDoubleFunction widest = axis -> edges.values().stream()
                .flatMap(List::stream)
                .mapToDouble(point -> point[axis])
                .max()
                .orElse(0);
        Chart chart = new Chart(
                Chart.Axis.upTo("calls of " + className(across), Math.max(mix[across], widest.applyAsDouble(0))),
                Chart.Axis.upTo("calls of " + className(up), Math.max(mix[up], widest.applyAsDouble(1))));
        edges.forEach((method, edge) -> chart.line(method, edge).key(method, method));
        chart.dot("measured", mix[across], mix[up]).key("measured", "the mix that was judged");
        return Panel.of("Admissible region", "Each method admits the mixes below its line" + beside(rest) + ".", chart);
    }

    /** −1 where the others do not fit. */
    private int limit(MethodTables compared, int[] others, int classIndex) {
        int[] comparedMix = compared.link.mix(link.named(others), name);
        return CallLimit.beside(compared.tables, name, comparedMix, compared.link.indexOf(className(classIndex), name))
                .orElse(-1);
    }

    private int[] with(int classIndex, int calls) {
        int[] changed = mix.clone();
        changed[classIndex] = calls;
        return changed;
    }

    private String className(int classIndex) {
        return link.classNames().get(classIndex);
    }

    private String beside(int[] others) {
        return link.named(others).isEmpty() ? "" : ", beside " + HtmlReport.mix(link.named(others));
    }
}

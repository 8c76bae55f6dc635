package dev.headroom.cli.simulation;

import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TextTable;
import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Interval;
import dev.headroom.harness.replay.OfferedCalls;
import dev.headroom.harness.replay.PoissonCalls;
import dev.headroom.harness.replay.ReplayReport;
import dev.headroom.harness.replay.ReplayRun;
import dev.headroom.precompute.input.recording.Recording;
import dev.headroom.precompute.input.table.Interpretation;
import dev.headroom.protocol.UserText;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Prints the result of a replay. The top figures are those of the first run; a comparison adds all under "methods".
 *
 * @param log how the call log was read, if there was one
 * @param sources by class
 */
record ReplayText(
        OfferedCalls offered,
        @Nullable PoissonCalls poisson,
        @Nullable Interpretation log,
        Map<String, Recording> sources) {
    void print(Map<String, ReplayRun> runs, Output output) {
        Map<String, Interpretation> readings = new LinkedHashMap<>();
        sources.forEach((name, recording) -> readings.put(name, recording.reading()));
        ReplayReport first = runs.values().iterator().next().report();
        Double erlangB = poisson == null || !isSteady(first) ? null : erlangB(poisson, first);
        Map<String, ReplayReport> methods = new LinkedHashMap<>();
        runs.forEach((method, run) -> methods.put(method, run.report()));
        output.print(
                Output.extended(
                        first,
                        Output.object(
                                "total_seconds",
                                offered.totalSeconds(),
                                "peak_calls",
                                offered.peakCalls(),
                                "span_seconds",
                                offered.spanSeconds(),
                                "overbooked",
                                first.links().values().stream()
                                        .anyMatch(link -> link.fullest().overbooked()),
                                "read_as",
                                log,
                                "sources",
                                readings.isEmpty() ? null : readings,
                                "notes",
                                first.notes(),
                                "erlang_b",
                                erlangB,
                                "methods",
                                runs.size() > 1 ? methods : null)),
                () -> input() + "\n\n" + (runs.size() > 1 ? sideBySide(methods) : single(first, erlangB))
                        + byPriority(methods) + Output.notes(first.notes()));
    }

    private TextTable input() {
        TextTable table = new TextTable();
        if (log != null) {
            table.row("read as", log.describe());
        }
        sources.forEach((name, recording) -> table.row("source " + name, recording.layout()));
        return table.row(
                "calls",
                Output.number(offered.totalSeconds()) + " s in all, over " + Output.number(offered.spanSeconds())
                        + " s, at most " + offered.peakCalls() + " at once");
    }

    /** Erlang's formula is for a fixed number of circuits. */
    private static boolean isSteady(ReplayReport report) {
        return report.links().values().stream()
                .allMatch(link -> link.capacities().isEmpty() && link.measured() == null);
    }

    private static String byPriority(Map<String, ReplayReport> methods) {
        StringBuilder text = new StringBuilder();
        methods.forEach((method, report) -> {
            TextTable table = new TextTable()
                    .row("priority", "offered", "refused", "blocking", "preempted", "shed", "displacement");
            report.priorities()
                    .forEach((priority, calls) -> table.row(
                            priority,
                            calls.offered(),
                            calls.refused(),
                            UserText.percent(calls.blocking()),
                            calls.preempted(),
                            calls.shed(),
                            UserText.percent(calls.displacement())));
            if (report.showsPriorities()) {
                text.append("\n\n")
                        .append(methods.size() > 1 ? "under " + method + "\n" : "")
                        .append(table);
            }
        });
        return text.toString();
    }

    /** A run that refused calls has shown its limit: the calls of its fullest state. */
    private static @Nullable Double erlangB(PoissonCalls poisson, ReplayReport report) {
        return report.refused() == 0
                ? null
                : poisson.erlangB(report.links().values().stream()
                        .mapToInt(link -> link.fullest().calls().values().stream()
                                .mapToInt(calls -> calls)
                                .sum())
                        .min()
                        .orElseThrow());
    }

    private static String sideBySide(Map<String, ReplayReport> methods) {
        TextTable table = new TextTable()
                .row(
                        "method",
                        "admitted",
                        "blocking",
                        "utilisation",
                        "loss over the run",
                        "loss when fullest",
                        "verdict");
        methods.forEach((method, report) -> table.row(
                method,
                report.admitted(),
                UserText.percent(report.blocking()),
                UserText.percent(report.worstLink().utilisation()),
                new Interval(report.clr(), report.low(), report.high()).describe(),
                report.worstLink().fullest().interval().describe(),
                report.verdict()));
        ReplayReport first = methods.values().iterator().next();
        return first.offered() + " calls offered, with a loss target of "
                + UserText.number(first.worstLink().fullest().target()) + "\n\n" + table;
    }

    private static String single(ReplayReport report, @Nullable Double erlangB) {
        TextTable table = new TextTable()
                .row("offered", report.offered())
                .row("admitted", report.admitted())
                .row(
                        "refused",
                        report.refused() + " (" + UserText.percent(report.blocking()) + " blocking"
                                + (erlangB == null ? "" : "; Erlang B expects " + UserText.percent(erlangB)) + ")");
        report.refusals().forEach((reason, count) -> table.row("  " + reason, count));
        if (report.preempted() + report.shed() > 0) {
            table.row("preempted", report.preempted()).row("shed", report.shed());
        }
        if (report.wouldRefuse() > 0) {
            table.row("would refuse", report.wouldRefuse() + " of those admitted, if all links were enforced");
        }
        report.links().forEach((name, link) -> addLink(table.row("link " + name), link));
        return table.row("verdict", Output.verdict(report.verdict())).toString();
    }

    private static void addLink(TextTable table, ReplayReport.LinkReport link) {
        addLosses(table.row("  whole run", UserText.percent(link.utilisation()) + " utilisation"), link.run());
        for (ReplayReport.CapacityReport part : link.capacities()) {
            table.row(
                    "  at " + rate(part.capacityBps()),
                    (part.capacityBps() == 0 ? "" : UserText.percent(part.utilisation()) + " utilisation, ") + "for "
                            + Output.number(part.seconds()) + " s");
            addLosses(table, part.run());
        }
        table.row(
                "  fullest state",
                UserText.percent(link.fullest().utilisation()) + " utilisation, "
                        + Output.mix(link.fullest().calls())
                        + (link.capacities().isEmpty() ? "" : ", at " + rate(link.fullestCapacityBps())));
        addLosses(table, link.fullest().measures());
        ReplayReport.Measured measured = link.measured();
        if (measured != null) {
            table.row(
                    "  background",
                    "in " + measured.reportsWithBackground() + " of " + measured.reports() + " reports, "
                            + rate(measured.meanBackgroundBps()) + " on average, at most "
                            + rate((double) measured.mostBackgroundBps()));
        }
    }

    private static void addLosses(TextTable table, List<Estimate> estimates) {
        estimates.forEach(estimate -> table.row("    " + estimate.measure(), Output.loss(estimate)));
    }

    private static String rate(double bps) {
        return UserText.quantity(bps, "bit/s");
    }
}

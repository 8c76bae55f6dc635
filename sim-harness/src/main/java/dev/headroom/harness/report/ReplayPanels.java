package dev.headroom.harness.report;

import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Interval;
import dev.headroom.harness.estimate.Timeline;
import dev.headroom.harness.replay.ReplayReport;
import dev.headroom.harness.replay.ReplayRun;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;

/** The parts of a report that tell of a replay. */
final class ReplayPanels {
    private static final int STEPS = 120;
    private static final double[] PERCENTILES = {50, 90, 99, 100};

    private ReplayPanels() {}

    static Panel methods(Map<String, ReplayRun> runs) {
        List<List<String>> rows = new ArrayList<>();
        runs.forEach((method, run) -> {
            ReplayReport report = run.report();
            rows.add(List.of(
                    method,
                    report.verdict().toString(),
                    Panel.count(report.admitted()),
                    UserText.percent(report.blocking()),
                    UserText.percent(report.worstLink().utilisation()),
                    new Interval(report.clr(), report.low(), report.high()).describe(),
                    report.worstLink().fullest().interval().describe()));
        });
        return Panel.of(
                runs.size() > 1 ? "The same calls under each method" : "The run",
                "Every call was offered to "
                        + (runs.values().iterator().next().roundTripNanos().getTotalCount() == 0
                                ? "the controller's engine, on the log's clock"
                                : "a controller over a socket")
                        + ". Loss is simulated; brackets give its 99% interval.",
                List.of(
                        "Method",
                        "Verdict",
                        "Admitted",
                        "Blocking",
                        "Utilisation",
                        "Loss over the run",
                        "Loss when fullest"),
                rows);
    }

    static List<Panel> overTime(ReplayRun run, String linkName) {
        Timeline timeline = Objects.requireNonNull(run.timelines().get(linkName));
        Link link = run.simulated().link(linkName, "the report");
        double seconds = Math.max(1e-6, timeline.seconds());
        double unit = seconds > 3 * 86_400 ? 86_400 : seconds > 3 * 3600 ? 3600 : seconds > 300 ? 60 : 1;
        Chart.Axis time = new Chart.Axis(
                Map.of(86_400.0, "days", 3600.0, "hours", 60.0, "minutes").getOrDefault(unit, "seconds")
                        + " from the first call",
                0,
                seconds / unit,
                false);
        List<double[]> calls = new ArrayList<>();
        List<double[]> load = new ArrayList<>();
        List<double[]> capacity = new ArrayList<>();
        for (int step = 0; step <= 3 * STEPS; step++) {
            double at = seconds * step / (3 * STEPS);
            calls.add(new double[] {at / unit, Arrays.stream(timeline.mixAt(at)).sum()});
            capacity.add(new double[] {at / unit, 100 * timeline.capacityAt(at) / link.capacityBps()});
            load.add(
                    new double[] {at / unit, 100 * link.total(timeline.mixAt(at), Traffic::meanBps) / link.capacityBps()
                    });
        }
        double[] refusals = new double[STEPS];
        Arrays.stream(run.refusedAt()).forEach(at -> refusals[(int) Math.min(STEPS - 1, at / seconds * STEPS)]++);
        Chart refused = new Chart(
                time,
                Chart.Axis.upTo(
                        "refusals in each " + UserText.number(Math.max(seconds / STEPS, 1e-6)) + " s",
                        Arrays.stream(refusals).max().orElse(0)));
        IntStream.range(0, STEPS)
                .filter(step -> refusals[step] > 0)
                .forEach(step -> refused.bar(
                        "target", time.most() * step / STEPS, time.most() * (step + 0.85) / STEPS, refusals[step]));
        Chart loaded = new Chart(time, Chart.Axis.upTo("load, %", Math.max(100, most(load)))).line("auto thin", load);
        boolean shrinks = capacity.stream().anyMatch(point -> point[1] < 100 - 1e-9);
        return List.of(
                Panel.of(
                        "Calls over time",
                        "Calls up on " + linkName + ".",
                        new Chart(time, Chart.Axis.upTo("calls", most(calls))).line("auto thin", calls)),
                Panel.of("Refusals over time", "On any link.", refused),
                Panel.of(
                        "Load over time",
                        shrinks
                                ? "The calls' mean rate, and in red the capacity in force, as shares of the configured capacity."
                                : "The calls' mean rate, as a share of the capacity.",
                        shrinks ? loaded.line("target thin", capacity) : loaded));
    }

    static Panel blocking(ReplayReport report) {
        List<List<String>> rows = new ArrayList<>();
        report.classes().forEach((name, calls) -> {
            if (calls.refusals().isEmpty()) {
                rows.add(List.of(name, Panel.count(calls.offered()), "0", UserText.percent(0), ""));
            }
            calls.refusals()
                    .forEach((reason, count) -> rows.add(List.of(
                            name,
                            Panel.count(calls.offered()),
                            Panel.count(count),
                            UserText.percent((double) count / calls.offered()),
                            Arrays.stream(Outcome.values())
                                    .filter(outcome -> outcome.label().equals(reason))
                                    .map(outcome -> outcome.cause() + ", " + reason)
                                    .findAny()
                                    .orElse(reason))));
        });
        return Panel.of(
                "Blocking by class and cause",
                "",
                List.of("Class", "Offered", "Refused", "Blocking", "Q.2931 cause"),
                rows);
    }

    static Panel priorities(ReplayReport report) {
        List<List<String>> rows = new ArrayList<>();
        report.priorities()
                .forEach((priority, calls) -> rows.add(List.of(
                        priority,
                        Panel.count(calls.offered()),
                        Panel.count(calls.refused()),
                        UserText.percent(calls.blocking()),
                        Panel.count(calls.preempted()),
                        Panel.count(calls.shed()),
                        UserText.percent(calls.displacement()))));
        return Panel.of(
                "Blocking and displacement by priority",
                "0 is the strongest; a pair is set-up/holding. Displacement is the share of the admitted calls that were pre-empted or shed.",
                List.of("Priority", "Offered", "Refused", "Blocking", "Pre-empted", "Shed", "Displacement"),
                rows);
    }

    static Panel capacities(ReplayReport report) {
        List<List<String>> rows = new ArrayList<>();
        report.links()
                .forEach((name, link) -> link.capacities()
                        .forEach(part -> rows.add(List.of(
                                name,
                                Estimate.worst(part.run()).verdict().toString(),
                                UserText.quantity(part.capacityBps(), "bit/s"),
                                UserText.number(part.seconds()) + " s",
                                part.capacityBps() == 0 ? "" : UserText.percent(part.utilisation()),
                                Estimate.worst(part.run()).interval().describe()))));
        return Panel.of(
                "Loss at each capacity",
                "",
                List.of("Link", "Verdict", "Capacity", "Time", "Utilisation", "Loss"),
                rows);
    }

    static Panel latency(Histogram nanos) {
        List<double[]> points = IntStream.range(0, 100)
                .mapToObj(percentile -> new double[] {percentile, nanos.getValueAtPercentile(percentile) / 1e3})
                .toList();
        String figures = Arrays.stream(PERCENTILES)
                .mapToObj(percentile -> (percentile == 100 ? "slowest" : "p" + (int) percentile) + " "
                        + Panel.count(nanos.getValueAtPercentile(percentile) / 1000) + " µs")
                .collect(Collectors.joining(", "));
        return Panel.of(
                "Decision latency",
                "Round trips of " + Panel.count(nanos.getTotalCount())
                        + " admits sent alone, journal on, without warming up: " + figures + ".",
                new Chart(new Chart.Axis("percentile", 0, 100, false), Chart.Axis.upTo("microseconds", most(points)))
                        .line("auto", points));
    }

    private static double most(List<double[]> points) {
        return points.stream().mapToDouble(point -> point[1]).max().orElse(0);
    }
}

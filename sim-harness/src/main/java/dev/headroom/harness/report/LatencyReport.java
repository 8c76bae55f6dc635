package dev.headroom.harness.report;

import dev.headroom.harness.bench.Bench;
import dev.headroom.harness.bench.Round;
import dev.headroom.harness.bench.Timings;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/** The report of a benchmark. */
public record LatencyReport(Path file, String command) {
    private static final int POINTS_PER_DECADE = 10;

    public void of(Bench bench) {
        Bench.Result result = bench.result();
        new Page(
                        "auto",
                        String.format(Locale.ROOT, "A round trip takes %.2f times a bare echo", result.p50VsEcho()),
                        String.format(
                                Locale.ROOT,
                                "That is at the median; at p99 it is %.2f times. %,d requests were timed, at %,.0f a second, with %,d calls up.",
                                result.p99VsEcho(),
                                result.requests(),
                                result.requestsPerSecond(),
                                result.liveCalls()),
                        List.of(
                                Panel.of("The tail", "The time that only one request in so many exceeds.", tail(bench)),
                                Panel.of("Round by round", "The two take turns, so noise touches both.", rounds(bench)),
                                Panel.of(
                                        "Round trips",
                                        "In microseconds, over all rounds.",
                                        row("Server", Timings.Latency.NAMES),
                                        List.of(
                                                row(
                                                        "controller",
                                                        result.controllerMicros()
                                                                .fields()),
                                                row("echo", result.echoMicros().fields())))))
                .write(file, "on Java " + Runtime.version().feature(), command);
    }

    private static Chart tail(Bench bench) {
        Histogram ours = bench.controller().nanos();
        Histogram floor = bench.echo().nanos();
        return keyed(new Chart(
                        Chart.Axis.decades("one request in", 1, (double) ours.getTotalCount()),
                        Chart.Axis.decades(
                                "microseconds",
                                Math.min(ours.getMinNonZeroValue(), floor.getMinNonZeroValue()) / 1e3,
                                Math.max(ours.getMaxValue(), floor.getMaxValue()) / 1e3)))
                .line("peak", tail(floor))
                .line("auto", tail(ours));
    }

    private static List<double[]> tail(Histogram nanos) {
        return DoubleStream.iterate(
                        1,
                        rarity -> rarity <= (double) nanos.getTotalCount(),
                        rarity -> rarity * Math.pow(10, 1.0 / POINTS_PER_DECADE))
                .mapToObj(rarity -> new double[] {rarity, nanos.getValueAtPercentile(100 - 100 / rarity) / 1e3})
                .toList();
    }

    private static Chart rounds(Bench bench) {
        ToDoubleFunction<Round> median = Timings.percentile(50);
        double most = Math.max(
                bench.controller().of(median).most(), bench.echo().of(median).most());
        return keyed(new Chart(
                        new Chart.Axis("round", 1, bench.echo().rounds().size(), false),
                        Chart.Axis.upTo("median, microseconds", most)))
                .line("peak", byRound(bench.echo(), median))
                .line("auto", byRound(bench.controller(), median));
    }

    private static List<double[]> byRound(Timings timings, ToDoubleFunction<Round> figure) {
        return IntStream.range(0, timings.rounds().size())
                .mapToObj(at -> new double[] {
                    at + 1, figure.applyAsDouble(timings.rounds().get(at))
                })
                .toList();
    }

    private static Chart keyed(Chart chart) {
        return chart.key("auto", "controller").key("peak", "echo");
    }

    private static List<String> row(String first, List<String> rest) {
        return Stream.concat(Stream.of(first), rest.stream()).toList();
    }
}

package dev.headroom.cli;

import dev.headroom.harness.bench.Bench;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "bench",
        description = "Time round trips to a controller on loopback, beside a bare TCP echo.",
        footer = "%nExample: headroom bench --requests 500000")
final class BenchCommand implements Callable<Integer> {
    private static final int LEAST_REQUESTS = 100;
    private static final int MOST_REQUESTS = 100_000_000;

    @Option(names = "--requests", paramLabel = "N", description = "How many to time, after half as many to warm up.")
    private int requests = 200_000;

    @Mixin
    private Output output;

    @Override
    public Integer call() throws IOException {
        Bench.Result result =
                Bench.run(Arguments.within("--requests", requests, LEAST_REQUESTS, MOST_REQUESTS), output.progress());
        output.print(result, () -> {
            TextTable times = new TextTable().row("microseconds", "p50", "p90", "p99", "p99.9", "p99.99", "max");
            row(times, "controller", result.controllerMicros());
            row(times, "echo", result.echoMicros());
            return times + "\n\n"
                    + new TextTable()
                            .row(
                                    "against the echo",
                                    String.format(
                                            Locale.ROOT,
                                            "%.2f times at p50, %.2f at p99",
                                            result.p50VsEcho(),
                                            result.p99VsEcho()))
                            .row(
                                    "requests",
                                    result.requests() + ", one at a time, " + Math.round(result.requestsPerSecond())
                                            + " a second")
                            .row(
                                    "server allocation",
                                    UserText.number(result.allocatedBytesPerRequest()) + " bytes a request");
        });
        return Headroom.DONE;
    }

    private static void row(TextTable table, String name, Bench.Latency micros) {
        Stream<String> cells = DoubleStream.of(
                        micros.p50(), micros.p90(), micros.p99(), micros.p999(), micros.p9999(), micros.max())
                .mapToObj(value -> String.format(Locale.ROOT, "%.1f", value));
        table.row(Stream.concat(Stream.of(name), cells).toArray());
    }
}

package dev.headroom.cli.controller;

import dev.headroom.cli.console.Addresses;
import dev.headroom.cli.console.Arguments;
import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.ReportOption;
import dev.headroom.cli.console.TextTable;
import dev.headroom.harness.Transport;
import dev.headroom.harness.bench.Bench;
import dev.headroom.harness.bench.LinkKind;
import dev.headroom.harness.bench.Pace;
import dev.headroom.harness.bench.Target;
import dev.headroom.harness.bench.Timings;
import dev.headroom.harness.report.LatencyReport;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.PipelinedClient;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "bench",
        description = "Time round trips to a controller on this machine, beside a bare echo.",
        footer = {
            "%nExample: headroom bench --depth 64 --requests 5000000",
            "         headroom bench --transport shm",
            "         headroom bench --rate 20000 --server 7931 --report latency.html"
        })
public final class BenchCommand implements Callable<Integer> {
    private static final int USUAL_REQUESTS = 200_000;

    /** With fewer, the run would be over before the JIT compiler is done. */
    private static final int USUAL_RING_REQUESTS = 4_000_000;

    private static final int LEAST_REQUESTS = 100;
    private static final int MOST_REQUESTS = 500_000_000;
    private static final int MOST_CONNECTIONS = 128;
    private static final int MOST_RATE = 100_000_000;
    private static final int MOST_CALLS = 4_000_000;
    private static final int LEAST_CALLS_PER_LINK = 10;
    private static final int CALLS_PER_LINK = 10_000;
    private static final List<String> OF_OWN_SERVER =
            List.of("--link-kind", "--links", "--transport", "--sync", "--segment", "--busy-poll");

    @Option(
            names = "--requests",
            paramLabel = "N",
            description = "How many to time, after a warm-up: 200,000, or 4 million in a closed loop over shm.")
    private @Nullable Integer requests;

    @Option(
            names = "--rate",
            paramLabel = "N",
            description =
                    "Send this many a second, and time each from when it was due. Without it, an answer frees the next request.")
    private @Nullable Integer rate;

    @Option(
            names = "--depth",
            paramLabel = "N",
            description = "Requests in flight on a connection: 1 by default, and up to 1024 with --rate.")
    private @Nullable Integer depth;

    @Option(names = "--connections", paramLabel = "N", description = "One thread drives them all.")
    private int connections = 1;

    @Option(names = "--calls", paramLabel = "N", description = "About how many are live; with --server, the most.")
    private int calls = CALLS_PER_LINK;

    @Option(
            names = "--server",
            paramLabel = "ADDRESS",
            description = "Load a running controller, which refuses real calls meanwhile: " + Addresses.FORMS + ".")
    private @Nullable String server;

    @Option(names = "--link-kind", paramLabel = "KIND", description = "One of ${COMPLETION-CANDIDATES}.")
    private LinkKind kind = LinkKind.MIXED;

    @Option(names = "--links", paramLabel = "N", description = "By default one for each connection or 10,000 calls.")
    private @Nullable Integer links;

    @Option(names = "--transport", paramLabel = "KIND", description = ServerOptions.TRANSPORTS)
    private Transport transport = Transport.TCP;

    @Mixin
    private ServerOptions serving;

    @Option(names = "--log", paramLabel = "FILE", description = "Also write each round to an HdrHistogram log.")
    private @Nullable Path log;

    @Mixin
    private ReportOption reportOption;

    @Mixin
    private Output output;

    @Spec
    private CommandSpec command;

    @Override
    public Integer call() throws IOException {
        if (requests != null) {
            Arguments.within("--requests", requests, LEAST_REQUESTS, MOST_REQUESTS);
        }
        Arguments.within("--connections", connections, 1, MOST_CONNECTIONS);
        Arguments.within("--calls", calls, LEAST_CALLS_PER_LINK * connections, MOST_CALLS);
        Pace pace = pace();
        Optional<Path> logFile = Optional.ofNullable(log).map(file -> Arguments.writable("--log", file));
        Optional<LatencyReport> report = reportOption.prepare(LatencyReport::new);
        try (Target target = server == null ? Target.start(setup(), connections, output.progress()) : join(server)) {
            Bench bench =
                    Bench.run(target, pace, requests == null ? usualRequests(target) : requests, output.progress());
            output.print(bench.result(), () -> text(bench));
            logFile.ifPresent(bench::writeLog);
            report.ifPresent(html -> html.of(bench));
        }
        return ExitStatus.DONE;
    }

    private int usualRequests(Target target) {
        return rate == null && Transport.of(target.address()) == Transport.SHM ? USUAL_RING_REQUESTS : USUAL_REQUESTS;
    }

    private Pace pace() {
        Pace usual = rate == null ? Pace.closed(1) : Pace.open(Arguments.within("--rate", rate, 1, MOST_RATE));
        return depth == null
                ? usual
                : new Pace(Arguments.within("--depth", depth, 1, PipelinedClient.MAX_IN_FLIGHT), usual.perSecond());
    }

    private Target.Setup setup() {
        return new Target.Setup(
                kind,
                links == null
                        ? Math.max(connections, calls / CALLS_PER_LINK)
                        : Arguments.within(
                                "--links",
                                links,
                                connections,
                                Math.min(Limits.MAX_LINKS, calls / LEAST_CALLS_PER_LINK)),
                calls,
                transport,
                serving.sync(),
                serving.segmentBytes(),
                serving.busyPoll());
    }

    private Target join(String place) throws IOException {
        for (String option : OF_OWN_SERVER) {
            if (command.commandLine().getParseResult().hasMatchedOption(option)) {
                throw new BadInputException(
                        option + " sets up the benchmark's own controller; leave it out with --server");
            }
        }
        SocketAddress address = Addresses.onThisMachine("--server", place);
        return Addresses.reaching(address, () -> Target.at(address, connections, calls));
    }

    private static String text(Bench bench) {
        Bench.Result result = bench.result();
        TextTable times = new TextTable()
                .row("microseconds", Timings.Latency.NAMES)
                .row("controller", result.controllerMicros().fields())
                .row("echo", result.echoMicros().fields());
        return times + "\n\n"
                + new TextTable()
                        .row("times the echo, p50", bench.controller().against(bench.echo(), Timings.percentile(50)))
                        .row("times the echo, p99", bench.controller().against(bench.echo(), Timings.percentile(99)))
                        .row(
                                "requests a second",
                                Math.round(result.requestsPerSecond()) + ", the echo "
                                        + Math.round(result.echoRequestsPerSecond()))
                        .row(
                                "requests",
                                result.requests() + ", " + UserText.percent(result.refusedShare()) + " refused, "
                                        + result.liveCalls() + " calls up")
                        .row(
                                "server allocation",
                                UserText.number(result.allocatedBytesPerRequest()) + " bytes a request, "
                                        + result.collections() + " collections");
    }
}

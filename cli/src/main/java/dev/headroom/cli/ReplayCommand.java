package dev.headroom.cli;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.replay.CallLog;
import dev.headroom.harness.replay.LoggedCall;
import dev.headroom.harness.replay.Replay;
import dev.headroom.harness.replay.ReplayReport;
import dev.headroom.precompute.config.Configuration;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "replay",
        description = "Play a call log against a controller, then simulate the calls it admitted.",
        footer = "%nExample: headroom replay switch.yaml --log calls.csv --link uplink --class video")
final class ReplayCommand implements Callable<Integer> {
    @Parameters(paramLabel = "CONFIG", description = "The configuration, in YAML or JSON.")
    private Path config;

    @Option(
            names = "--log",
            required = true,
            paramLabel = "CALLS",
            description = "CSV: start, duration or end, and perhaps link and class.")
    private Path log;

    @Option(names = "--link", paramLabel = "LINK[,LINK...]", description = "For calls that name none.")
    private @Nullable String linkName;

    @Option(names = "--class", paramLabel = "CLASS", description = "For calls that name none.")
    private @Nullable String className;

    @Option(names = "--server", paramLabel = "PORT", description = "Use the controller on this port, and start none.")
    private @Nullable String server;

    @Mixin
    private SimulationOptions simulation;

    @Mixin
    private Output output;

    @Override
    public Integer call() throws IOException {
        Configuration configuration = Configuration.read(config);
        Effort effort = simulation.effort(output.progress());
        ReplayReport report = replay(configuration, CallLog.read(log, configuration, linkName, className), effort);
        output.print(report, () -> text(report));
        return Output.status(report.verdict());
    }

    private ReplayReport replay(Configuration configuration, List<LoggedCall> calls, Effort effort) throws IOException {
        if (server == null) {
            return Replay.run(configuration, calls, effort);
        }
        InetSocketAddress address = Arguments.server("--server", server);
        try {
            return Replay.run(configuration, calls, effort, address);
        } catch (ConnectException e) {
            throw Arguments.unreachable(address, e);
        }
    }

    private static String text(ReplayReport report) {
        TextTable table = new TextTable()
                .row("offered", report.offered())
                .row("admitted", report.admitted())
                .row("refused", report.refused() + " (" + Output.percent(report.blocking()) + " blocking)");
        report.refusals().forEach((reason, count) -> table.row("  " + reason, count));
        report.links().forEach((name, link) -> {
            table.row("link " + name).row("  whole run", Output.percent(link.utilisation()) + " utilisation");
            link.run().forEach(estimate -> table.row("    " + estimate.measure(), Output.loss(estimate)));
            table.row(
                    "  fullest state",
                    Output.percent(link.fullest().utilisation()) + " utilisation, "
                            + Output.mix(link.fullest().calls()));
            link.fullest()
                    .measures()
                    .forEach(estimate -> table.row("    " + estimate.measure(), Output.loss(estimate)));
        });
        return table.row("verdict", Output.verdict(report.verdict())).toString();
    }
}

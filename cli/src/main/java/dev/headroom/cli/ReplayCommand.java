package dev.headroom.cli;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.replay.CallLog;
import dev.headroom.harness.replay.JournalReplay;
import dev.headroom.harness.replay.LoggedCall;
import dev.headroom.harness.replay.Replay;
import dev.headroom.harness.replay.ReplayReport;
import dev.headroom.precompute.Precompute;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.config.Configuration;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.wire.TlsFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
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
            names = "--journal",
            paramLabel = "DIR",
            description =
                    "In place of --log: take a controller's recorded decisions again, and list those that differ. CONFIG may then be a table file.")
    private @Nullable Path journal;

    @Option(
            names = "--log",
            paramLabel = "CALLS",
            description = "CSV: start, duration or end, and perhaps link and class.")
    private @Nullable Path log;

    @Option(names = "--link", paramLabel = "LINK[,LINK...]", description = "For calls that name none.")
    private @Nullable String linkName;

    @Option(names = "--class", paramLabel = "CLASS", description = "For calls that name none.")
    private @Nullable String className;

    @Option(names = "--server", paramLabel = "[HOST:]PORT", description = "Use the controller there, and start none.")
    private @Nullable String server;

    @Mixin
    private TlsOptions tls;

    @Mixin
    private SimulationOptions simulation;

    @Mixin
    private Output output;

    @Override
    public Integer call() throws IOException {
        if (journal != null && log == null) {
            return replayJournal(journal);
        }
        if (log == null || journal != null) {
            throw new BadInputException("give either --log CALLS or --journal DIR");
        }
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
        TlsFiles files = tls.files();
        Endpoint endpoint = new Endpoint(
                Arguments.server("--server", server, files),
                files == null ? Replay.OWNER : "",
                Endpoint.DEFAULT_TIMEOUT,
                files == null ? null : files.clientContext());
        return Arguments.reaching(endpoint, () -> Replay.run(configuration, calls, effort, endpoint));
    }

    private int replayJournal(Path folder) {
        Progress progress = output.progress();
        JournalReplay replay = JournalReplay.run(
                folder,
                TableFile.isOne(config)
                        ? TableFile.read(config)
                        : Precompute.build(Configuration.read(config), progress));
        replay.notes().forEach(progress::warn);
        TextTable table = new TextTable().row("time", "owner", "id", "recorded", "now", "call");
        List<Object> differences = new ArrayList<>();
        for (JournalReplay.Difference each : replay.differences()) {
            String time = Output.time(each.millis());
            table.row(
                    time,
                    each.owner(),
                    CallText.unsigned(each.callId()),
                    each.recorded().label(),
                    each.now().label(),
                    CallText.format(each.call()));
            differences.add(Output.object(
                    "time",
                    time,
                    "owner",
                    each.owner(),
                    "id",
                    CallText.unsigned(each.callId()),
                    "links",
                    CallText.links(each.call()),
                    "classes",
                    CallText.classes(each.call()),
                    "recorded",
                    each.recorded().label(),
                    "now",
                    each.now().label()));
        }
        output.print(
                Output.object(
                        "decisions",
                        replay.decisions(),
                        "differing",
                        replay.differing(),
                        "newly_admitted",
                        replay.newlyAdmitted(),
                        "newly_refused",
                        replay.newlyRefused(),
                        "differences",
                        differences),
                () -> (differences.isEmpty() ? "" : table + "\n\n") + replay.differing() + " of " + replay.decisions()
                        + " decisions differ: " + replay.newlyAdmitted() + " would now be admitted, and "
                        + replay.newlyRefused() + " refused"
                        + (differences.size() < replay.differing()
                                ? " (the first " + differences.size() + " are listed)"
                                : ""));
        return Headroom.DONE;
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

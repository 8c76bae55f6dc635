package dev.headroom.cli.simulation;

import dev.headroom.cli.console.Arguments;
import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.RecordingOptions;
import dev.headroom.cli.console.ReportOption;
import dev.headroom.cli.console.TlsOptions;
import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.replay.CallLog;
import dev.headroom.harness.replay.JournalReplay;
import dev.headroom.harness.replay.LoggedCall;
import dev.headroom.harness.replay.PoissonCalls;
import dev.headroom.harness.replay.Replay;
import dev.headroom.harness.replay.ReplayRun;
import dev.headroom.harness.replay.Routes;
import dev.headroom.harness.replay.Timestamps;
import dev.headroom.harness.report.HtmlReport;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.wire.TlsFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "replay",
        description = "Play calls against a controller, then simulate those it admitted.",
        footer = {
            "%nExample: headroom replay switch.yaml --log calls.csv --class video --compare",
            "         headroom replay switch.yaml --erlangs 60 --class video --report r.html"
        })
public final class ReplayCommand implements Callable<Integer> {
    private static final double LEAST_ERLANGS = 1e-3;

    @Parameters(paramLabel = "CONFIG", description = "The configuration, in YAML or JSON.")
    private Path config;

    @Option(
            names = "--log",
            paramLabel = "CALLS",
            description = "CSV: start, duration or end, and perhaps link and class.")
    private @Nullable Path log;

    @Option(
            names = "--date-order",
            paramLabel = "ORDER",
            description = "dmy or mdy, where the log's dates leave that in doubt.")
    private Timestamps.@Nullable DateOrder dateOrder;

    @Option(names = "--erlangs", paramLabel = "LOAD", description = "In place of --log: Poisson calls at this load.")
    private @Nullable Double erlangs;

    @Option(names = "--holding", paramLabel = "TIME", description = "With --erlangs: the mean duration of a call.")
    private String holding = "3min";

    @Option(names = "--count", paramLabel = "N", description = "With --erlangs: how many calls.")
    private int count = 100_000;

    @Option(
            names = "--journal",
            paramLabel = "DIR",
            description =
                    "In place of --log: take a controller's recorded decisions again, and list those that differ. CONFIG may then be a table file.")
    private @Nullable Path journal;

    @Option(names = "--link", paramLabel = "LINK[,LINK...]", description = "For calls that name none.")
    private @Nullable String linkName;

    @Option(names = "--class", paramLabel = "CLASS", description = "For calls that name none.")
    private @Nullable String className;

    @Option(names = "--compare", description = "Play the same calls under the general methods too.")
    private boolean compare;

    @Option(
            names = "--source",
            paramLabel = "CLASS=FILE",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "Calls of this class really send this recording, whatever the class declares.")
    private Map<String, Path> sourceFiles = new LinkedHashMap<>();

    @Mixin
    private RecordingOptions recordingOptions;

    @Option(names = "--server", paramLabel = "[HOST:]PORT", description = "Use the controller there, and start none.")
    private @Nullable String server;

    @Mixin
    private TlsOptions tls;

    @Mixin
    private SimulationOptions simulation;

    @Mixin
    private ReportOption reportOption;

    @Mixin
    private Output output;

    @Override
    public Integer call() throws IOException {
        if (Stream.of(log, erlangs, journal).filter(Objects::nonNull).count() != 1) {
            throw new BadInputException("give one of --log CALLS, --erlangs LOAD and --journal DIR");
        }
        Effort effort = simulation.effort(output.progress());
        Optional<HtmlReport> report = reportOption.prepare(effort);
        if (journal != null) {
            if (report.isPresent() || compare || server != null) {
                throw new BadInputException("--journal does not go with --report, --compare or --server; remove one");
            }
            JournalReplay again = JournalReplay.run(
                    journal,
                    TableFile.isOne(config)
                            ? TableFile.read(config)
                            : Precompute.build(Configuration.read(config, effort.progress()), effort.progress()));
            again.notes().forEach(effort.progress()::warn);
            JournalReplayText.print(again, output);
            return ExitStatus.DONE;
        }
        Configuration configuration = Configuration.read(config, effort.progress());
        PoissonCalls poisson = erlangs == null ? null : poisson(erlangs);
        List<LoggedCall> calls = poisson != null
                ? poisson.on(
                        new Routes(configuration, linkName, className).of("", "", () -> "--erlangs"), effort.seed())
                : CallLog.read(
                        Objects.requireNonNull(log),
                        configuration,
                        new CallLog.Options(linkName, className, dateOrder, recordingOptions.decimal()),
                        effort.progress());
        Map<String, ReplayRun> runs =
                play(new Replay(configuration, calls, sources(configuration, effort.progress()), effort));
        ReplayText.print(runs, poisson, output);
        report.ifPresent(html -> html.ofReplays(runs));
        return Output.status(runs.values().iterator().next().report().verdict());
    }

    private PoissonCalls poisson(double load) {
        if (!(load >= LEAST_ERLANGS && load <= Limits.MAX_CALLS)) {
            throw new BadInputException("--erlangs needs a load from 0.001 to " + Limits.MAX_CALLS + ", got " + load);
        }
        return new PoissonCalls(
                load,
                Arguments.seconds("--holding", holding),
                Arguments.within("--count", count, 1, CallLog.MAX_CALLS));
    }

    private Map<String, Traffic> sources(Configuration configuration, Progress progress) {
        List<String> known =
                configuration.classes().stream().map(TrafficClass::name).toList();
        Map<String, Traffic> sources = new HashMap<>();
        sourceFiles.forEach((name, file) -> {
            if (!known.contains(name)) {
                throw new BadInputException(
                        "--source: there is no class " + UserText.quote(name) + "; " + UserText.suggest(name, known));
            }
            Trace recorded = recordingOptions.read(file, progress).trace();
            Traffic declared = configuration.classes().get(known.indexOf(name)).traffic();
            // Without --packet, calls still send the packets of their class.
            sources.put(
                    name,
                    recorded.packetBits() == Traffic.CELL_BITS
                            ? recorded.inPackets(declared.typicalPacketBits())
                            : recorded);
        });
        return sources;
    }

    private Map<String, ReplayRun> play(Replay replay) throws IOException {
        String method = replay.configuration()
                .links()
                .values()
                .iterator()
                .next()
                .method()
                .label();
        if (server == null) {
            return compare ? replay.compare() : Map.of(method, replay.run());
        }
        if (compare) {
            throw new BadInputException(
                    "--compare starts a controller for each method, so it does not go with --server; remove one");
        }
        TlsFiles files = tls.files();
        Endpoint endpoint = new Endpoint(
                Arguments.server("--server", server, files),
                files == null ? Replay.OWNER : "",
                Endpoint.DEFAULT_TIMEOUT,
                files == null ? null : files.clientContext());
        return Map.of(method, Arguments.reaching(endpoint.address(), () -> replay.run(endpoint)));
    }
}

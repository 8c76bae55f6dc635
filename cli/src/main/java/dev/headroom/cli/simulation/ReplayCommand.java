package dev.headroom.cli.simulation;

import dev.headroom.cli.console.Addresses;
import dev.headroom.cli.console.Arguments;
import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.RecordingOptions;
import dev.headroom.cli.console.ReportOption;
import dev.headroom.cli.console.TableFlags;
import dev.headroom.cli.console.TlsOptions;
import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.replay.CallLog;
import dev.headroom.harness.replay.CapacityChange;
import dev.headroom.harness.replay.CapacityLog;
import dev.headroom.harness.replay.Conditions;
import dev.headroom.harness.replay.JournalReplay;
import dev.headroom.harness.replay.LoggedCall;
import dev.headroom.harness.replay.OfferedCalls;
import dev.headroom.harness.replay.PoissonCalls;
import dev.headroom.harness.replay.Replay;
import dev.headroom.harness.replay.ReplayRun;
import dev.headroom.harness.replay.Routes;
import dev.headroom.harness.report.HtmlReport;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.recording.Recording;
import dev.headroom.precompute.input.table.Role;
import dev.headroom.precompute.input.text.Units;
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
import java.util.ArrayList;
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
    private static final double LONGEST_MEAN_SECONDS = 1e7;
    private static final double LONGEST_RUN_SECONDS = 1e12;
    private static final int MOST_REPORTS = 10_000_000;

    @Parameters(paramLabel = "CONFIG", description = "The configuration, in YAML or JSON.")
    private Path config;

    @Option(
            names = "--log",
            paramLabel = "CALLS",
            description = "A switch's call records, or any table with start and duration or end.")
    private @Nullable Path log;

    @Mixin
    private LogFlags logFlags;

    @Mixin
    private TableFlags tableFlags;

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

    @Option(
            names = "--sends",
            paramLabel = "CLASS=OTHER",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "Calls of this class really send what the other class declares.")
    private Map<String, String> sends = new LinkedHashMap<>();

    @Option(
            names = "--capacities",
            paramLabel = "FILE",
            description = "Changes of capacity: a table with time, link and capacity.")
    private @Nullable Path capacities;

    @Option(
            names = "--measure",
            paramLabel = "TIME",
            description = "Report each link's measured load to the controller this often.")
    private @Nullable String measure;

    @Option(
            names = "--server",
            paramLabel = "ADDRESS",
            description = "Use a running controller, and start none: " + Addresses.FORMS + ".")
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
        return journal != null ? replayJournal(journal, report, effort) : replayCalls(report, effort);
    }

    private int replayJournal(Path folder, Optional<HtmlReport> report, Effort effort) {
        if (report.isPresent() || compare || server != null) {
            throw new BadInputException("--journal does not go with --report, --compare or --server; remove one");
        }
        if (capacities != null || measure != null || !sends.isEmpty()) {
            throw new BadInputException("--journal does not go with --capacities, --measure or --sends; remove one");
        }
        JournalReplay again = JournalReplay.run(
                folder,
                TableFile.isOne(config)
                        ? TableFile.read(config)
                        : Precompute.build(Configuration.read(config, effort.progress()), effort.progress()));
        again.notes().forEach(effort.progress()::warn);
        JournalReplayText.print(again, output);
        return ExitStatus.DONE;
    }

    private int replayCalls(Optional<HtmlReport> report, Effort effort) throws IOException {
        Configuration configuration = Configuration.read(config, effort.progress());
        PoissonCalls poisson = erlangs == null ? null : poisson(erlangs);
        Routes routes = new Routes(configuration, linkName, className);
        CallLog.Calls logged = log == null
                ? null
                : CallLog.read(
                        log,
                        routes,
                        tableFlags.with(logFlags.columns(tableFlags.columns(), !sourceFiles.isEmpty())),
                        effort.progress());
        List<LoggedCall> calls = logged != null
                ? logged.calls()
                : Objects.requireNonNull(poisson).on(routes.of("", "", () -> "--erlangs"), effort.seed());
        Map<String, Recording> recordings = recordings(configuration, effort.progress());
        OfferedCalls offered = OfferedCalls.of(calls);
        List<CapacityChange> changes = new ArrayList<>(logged == null ? List.of() : logged.changes());
        if (capacities != null) {
            changes.addAll(CapacityLog.read(
                    capacities,
                    routes,
                    tableFlags.with(Map.of()),
                    logged != null && logged.dated(),
                    effort.progress()));
        }
        warnIfOutside(changes, calls.get(0).startMicros(), offered.spanSeconds());
        Conditions conditions = new Conditions(sources(configuration, recordings), changes, reportMicros(offered));
        ReplayText text = new ReplayText(offered, poisson, logged == null ? null : logged.reading(), recordings);
        Map<String, ReplayRun> runs = play(new Replay(configuration, calls, conditions, effort));
        text.print(runs, output);
        report.ifPresent(html -> html.ofReplays(runs));
        return Output.status(runs.values().iterator().next().report().verdict());
    }

    /** Such times are likely to count from another origin than the calls'. */
    private void warnIfOutside(List<CapacityChange> changes, long firstMicros, double spanSeconds) {
        if (!changes.isEmpty()
                && changes.stream()
                        .map(change -> (change.micros() - firstMicros) / 1e6)
                        .noneMatch(seconds -> seconds >= 0 && seconds < spanSeconds)) {
            output.progress()
                    .warn(
                            "no change of capacity falls between the first call's start and the last one's end; check their times");
        }
    }

    private long reportMicros(OfferedCalls offered) {
        if (measure == null) {
            return 0;
        }
        double seconds = Units.seconds(measure).orElse(Units.number(measure).orElse(0));
        if (!(seconds >= 1 && seconds * 1000 <= Limits.MAX_HOLD_MILLIS)) {
            throw new BadInputException(
                    "--measure needs a time from 1 s to 24 h, as in 10s, got " + UserText.quote(measure));
        }
        if (offered.spanSeconds() / seconds > MOST_REPORTS) {
            throw new BadInputException("--measure " + UserText.plain(measure) + " makes over " + MOST_REPORTS
                    + " reports; give a longer time, or fewer calls");
        }
        return Math.round(seconds * 1e6);
    }

    private PoissonCalls poisson(double load) {
        if (!(load >= LEAST_ERLANGS && load <= Limits.MAX_CALLS)) {
            throw new BadInputException("--erlangs needs a load from 0.001 to " + Limits.MAX_CALLS + ", got " + load);
        }
        // Like a logged call, and unlike a hold, such a call may last for more than a day.
        double seconds = Units.seconds(holding).orElse(Units.number(holding).orElse(0));
        int calls = Arguments.within("--count", count, 1, CallLog.MAX_CALLS);
        if (!(seconds > 0 && seconds <= LONGEST_MEAN_SECONDS)) {
            throw new BadInputException(
                    "--holding needs a time of up to 1e7 s, as in 30s or 5min, got " + UserText.quote(holding));
        }
        if (calls * seconds / load > LONGEST_RUN_SECONDS) {
            throw new BadInputException(
                    "the calls would take over 1e12 s; lower --count or --holding, or raise --erlangs");
        }
        return new PoissonCalls(load, seconds, calls);
    }

    private Map<String, Recording> recordings(Configuration configuration, Progress progress) {
        Map<Role, String> columns = tableFlags.columns();
        if (log != null) {
            columns.remove(Role.DATE);
        }
        Map<String, Recording> recordings = new LinkedHashMap<>();
        sourceFiles.forEach((name, file) -> {
            declared(configuration, "--source", name);
            recordings.put(name, recordingOptions.read(file, tableFlags.with(columns), progress));
        });
        return recordings;
    }

    private static Traffic declared(Configuration configuration, String option, String name) {
        List<String> known =
                configuration.classes().stream().map(TrafficClass::name).toList();
        if (!known.contains(name)) {
            throw new BadInputException(
                    option + ": there is no class " + UserText.quote(name) + "; " + UserText.suggest(name, known));
        }
        return configuration.classes().get(known.indexOf(name)).traffic();
    }

    private Map<String, Traffic> sources(Configuration configuration, Map<String, Recording> recordings) {
        Map<String, Traffic> sources = new HashMap<>();
        for (TrafficClass declared : configuration.classes()) {
            Recording recording = recordings.get(declared.name());
            if (recording != null) {
                Trace recorded = recording.trace();
                // Without --packet, calls still send the packets of their class.
                sources.put(
                        declared.name(),
                        recorded.packetBits() == Traffic.CELL_BITS
                                ? recorded.inPackets(declared.traffic().typicalPacketBits())
                                : recorded);
            }
        }
        sends.forEach((name, other) -> {
            declared(configuration, "--sends", name);
            if (sources.put(name, declared(configuration, "--sends", other)) != null) {
                throw new BadInputException(
                        "--sends and --source both name class " + UserText.quote(name) + "; remove one");
            }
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
                Addresses.server("--server", server, files),
                files == null ? Replay.OWNER : "",
                Endpoint.DEFAULT_TIMEOUT,
                files == null ? null : files.clientContext());
        return Map.of(method, Addresses.reaching(endpoint.address(), () -> replay.run(endpoint)));
    }
}

package dev.headroom.harness.demo;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.replay.CallLog;
import dev.headroom.harness.replay.Conditions;
import dev.headroom.harness.replay.LoggedCall;
import dev.headroom.harness.replay.PoissonCalls;
import dev.headroom.harness.replay.Replay;
import dev.headroom.harness.replay.ReplayRun;
import dev.headroom.harness.replay.Routes;
import dev.headroom.harness.report.HtmlReport;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.table.TableOptions;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.AtomicFiles;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** Builds tables for the bundled example, replays one call log under each method, and writes a report. */
public final class Demo {
    private static final String LINK = "backhaul";
    private static final LoggedCall.Route CAMERAS = new LoggedCall.Route(List.of(LINK), "camera");
    private static final PoissonCalls BUSY_HOURS = new PoissonCalls(100, 120, 20_000);

    /** What the demo found, and where its report is. */
    public record Result(double target, List<MethodResult> methods, String report) {}

    private Demo() {}

    public static Result run(Path folder, Effort effort) throws IOException {
        Path configFile = folder.resolve("demo.yaml");
        Path logFile = folder.resolve("demo-calls.csv");
        try (InputStream example = Objects.requireNonNull(Demo.class.getResourceAsStream("demo.yaml"))) {
            Files.createDirectories(folder);
            AtomicFiles.write(configFile, example.readAllBytes());
            AtomicFiles.write(logFile, callLog(effort.seed()).getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw BadInputException.cannot("write the demo's files", folder, e);
        }
        Configuration configuration = Configuration.read(configFile);
        Tables tables = Precompute.build(configuration, effort.progress());
        TableFile.write(tables, folder.resolve("demo.tables"));
        Map<String, ReplayRun> runs = new Replay(
                        configuration,
                        CallLog.read(
                                        logFile,
                                        new Routes(configuration, null, null),
                                        TableOptions.NONE,
                                        effort.progress())
                                .calls(),
                        Conditions.NONE,
                        effort)
                .compare();
        Path report = folder.resolve("report.html");
        new HtmlReport(report, "headroom demo --seed " + effort.seed(), effort).ofReplays(runs);
        return new Result(
                configuration.link(LINK, "the demo").clr(),
                runs.entrySet().stream()
                        .map(run -> MethodResult.of(run.getKey(), run.getValue().report()))
                        .toList(),
                report.toString());
    }

    private static String callLog(long seed) {
        return BUSY_HOURS.on(CAMERAS, seed).stream()
                .map(call -> String.format(
                        Locale.ROOT,
                        "%.3f,%.3f,%s\n",
                        call.startMicros() / 1e6,
                        (call.endMicros() - call.startMicros()) / 1e6,
                        CAMERAS.trafficClass()))
                .collect(Collectors.joining("", "start,duration,class\n", ""));
    }
}

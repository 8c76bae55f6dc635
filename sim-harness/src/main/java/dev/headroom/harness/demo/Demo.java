package dev.headroom.harness.demo;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.replay.CallLog;
import dev.headroom.harness.replay.LoggedCall;
import dev.headroom.harness.replay.Replay;
import dev.headroom.harness.replay.ReplayReport;
import dev.headroom.harness.report.HtmlReport;
import dev.headroom.harness.report.MethodResult;
import dev.headroom.harness.verify.CallLimit;
import dev.headroom.precompute.Precompute;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.config.Configuration;
import dev.headroom.precompute.config.Link;
import dev.headroom.precompute.config.Method;
import dev.headroom.protocol.AtomicFiles;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.table.TableFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;

/** Builds tables for the bundled example, replays one call log under each method, and writes a report. */
public final class Demo {
    private static final String LINK = "backhaul";
    private static final int CALLS = 20_000;
    private static final double MEAN_CALL_SECONDS = 120;
    private static final double ERLANGS = 100;

    private static final List<Method> METHODS = List.of(
            new Method.Auto(),
            new Method.P7(),
            new Method.EquivalentCapacity(),
            new Method.Peak(),
            new Method.Sustained(0));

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
        TableFile.write(Precompute.build(configuration, effort.progress()), folder.resolve("demo.tables"));
        List<LoggedCall> calls = CallLog.read(logFile, configuration, null, null);
        Link link = configuration.link(LINK, "the demo");
        List<MethodResult> results = new ArrayList<>();
        for (Method method : METHODS) {
            results.add(replay(link.with(method, link.classes()), calls, effort));
        }
        Path report = folder.resolve("report.html");
        HtmlReport.write(report, LINK, link, results, "headroom demo --seed " + effort.seed());
        return new Result(link.clr(), results, report.toString());
    }

    private static MethodResult replay(Link link, List<LoggedCall> calls, Effort effort) throws IOException {
        Configuration configuration = new Configuration(link.classes(), Map.of(LINK, link));
        int limit = CallLimit.beside(Precompute.build(configuration, Progress.SILENT), LINK, new int[1], 0)
                .orElseThrow();
        ReplayReport replay = Replay.run(configuration, calls, effort);
        ReplayReport.LinkReport carried = Objects.requireNonNull(replay.links().get(LINK));
        return new MethodResult(
                link.method().label(),
                limit,
                replay.offered(),
                replay.admitted(),
                carried.utilisation(),
                Estimate.worst(carried.fullest().measures()),
                replay.verdict());
    }

    /** Poisson arrivals with exponential durations. */
    private static String callLog(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        StringBuilder log = new StringBuilder("start,duration\n");
        double start = 0;
        for (int call = 0; call < CALLS; call++) {
            start += random.nextExponential() * MEAN_CALL_SECONDS / ERLANGS;
            log.append(String.format(Locale.ROOT, "%.3f,%.3f\n", start, random.nextExponential() * MEAN_CALL_SECONDS));
        }
        return log.toString();
    }
}

package dev.headroom.harness;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Loss;
import dev.headroom.harness.estimate.Timeline;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.harness.simulation.Level;
import dev.headroom.harness.verify.CallLimit;
import dev.headroom.harness.verify.MixReport;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.precompute.tables.method.Design;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.LinkPolicy;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** Links for tests. */
public final class TestLinks {
    private static final Map<Link, Tables> BUILT = new ConcurrentHashMap<>();

    private TestLinks() {}

    /** Its classes are named a, b, c and so on. */
    public static Link link(double capacityBps, double bufferBits, double clr, Method method, Traffic... traffic) {
        List<TrafficClass> classes = IntStream.range(0, traffic.length)
                .mapToObj(
                        classIndex -> new TrafficClass(String.valueOf((char) ('a' + classIndex)), traffic[classIndex]))
                .toList();
        return new Link(capacityBps, bufferBits, clr, Limits.MAX_CALLS, method, classes);
    }

    /** A switch with this one link, named "link". */
    public static Configuration alone(Link link) {
        return Configuration.of("link", link);
    }

    /** The tables of that switch, built once for all tests. */
    public static Tables tables(Link link) {
        // Not computeIfAbsent: a thread that waits inside one build may take up another.
        if (!BUILT.containsKey(link)) {
            BUILT.put(link, Precompute.build(alone(link), Progress.SILENT));
        }
        return BUILT.get(link);
    }

    /** How many calls of a class the engine admits beside a mix; -1 if not even the mix. */
    public static int limit(Link link, int classIndex, int... mix) {
        return limit(tables(link), classIndex, mix);
    }

    /** The same at half the work, from the link's rules alone: without its quotas, signalling and lower rates. */
    public static int limitByRules(Link link, int classIndex, int... mix) {
        int classes = link.classes().size();
        LinkTable table = new LinkTable(
                link.method().label(),
                link.capacityBps(),
                link.maxCalls(),
                IntStream.range(0, classes).boxed().toList(),
                Collections.nCopies(classes, LinkTable.Quota.NONE),
                Design.of(link).rules(),
                null,
                List.of(),
                LinkPolicy.DEFAULT,
                null);
        List<Tables.ClassEntry> entries = link.classes().stream()
                .map(entry ->
                        new Tables.ClassEntry(entry.name(), "", entry.traffic().meanBps()))
                .toList();
        return limit(new Tables(entries, List.of(new Tables.LinkEntry("link", 0)), List.of(table)), classIndex, mix);
    }

    private static int limit(Tables tables, int classIndex, int[] mix) {
        return CallLimit.beside(
                        tables, "link", Arrays.copyOf(mix, tables.classes().size()), classIndex)
                .orElse(-1);
    }

    public static Effort effort(long seed, double seconds) {
        return new Effort(seed, seconds, Level.FLUID, true, Progress.SILENT);
    }

    /** A link as it is written in a configuration. */
    public static Link link(String classes, String link) {
        try (ScratchFolder folder = new ScratchFolder()) {
            return Configuration.read(Files.writeString(
                            folder.path().resolve("switch.yaml"),
                            "classes: " + classes + "\nlinks: {link: " + link + "}"))
                    .links()
                    .get("link");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** What verify reports by default. */
    public static MixReport verify(Link link, int... mix) {
        return MixReport.simulate("link", link, mix, new Effort(1, 60, Level.AUTO, true, Progress.SILENT));
    }

    /** The loss of a mix by plain simulation forwards in time, which shares no sampling with verify. */
    public static List<Estimate> plainLoss(Link link, int[] mix, Level level) {
        Timeline timeline = new Timeline(link);
        IntStream.range(0, mix.length)
                .filter(classIndex -> mix[classIndex] > 0)
                .forEach(classIndex -> timeline.change(0, classIndex, mix[classIndex]));
        timeline.extendTo(1e9);
        return Loss.ofTimeline(link, timeline, 1, new Effort(1, 60, level, true, Progress.SILENT));
    }

    /** Just its verdict, which takes less work. */
    public static Verdict judge(Link link, int... mix) {
        return MixReport.simulate("link", link, mix, new Effort(1, 60, Level.AUTO, false, Progress.SILENT))
                .verdict();
    }
}

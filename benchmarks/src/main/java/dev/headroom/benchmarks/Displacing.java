package dev.headroom.benchmarks;

import dev.headroom.controller.engine.Engine;
import dev.headroom.harness.bench.LinkKind;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The time for an admit that displaces calls among a million weaker ones. The few admits that fit anyway add to the time, but not to the count. */
@State(Scope.Thread)
@OperationsPerInvocation(Displacing.LENGTH)
public class Displacing {
    static final int LENGTH = 1 << 14;

    private static final int WEAK = 0;
    private static final int STRONG = 1;

    /** A table file. */
    @Param("")
    public String tables = "";

    @Param("MIXED")
    public LinkKind kind = LinkKind.MIXED;

    @Param("65536")
    public int maxCalls;

    private final SplittableRandom random = new SplittableRandom(1);
    private final CallPath[] asked = new CallPath[2 * LENGTH];
    private final int[] pathNumbers = new int[asked.length];
    private Engine engine;
    private List<CallPath> weak;
    private List<CallPath> strong;
    private long weakCalls;
    private long firstId;
    private int admitted;

    @Setup
    public void fill() {
        Tables read = TableFile.read(Path.of(tables));
        engine = new Engine(read, maxCalls);
        weak = paths(read, Priority.WEAKEST);
        strong = paths(read, 0);
        for (int refusals = 0; refusals < 4 * weak.size(); ) {
            refusals += admitWeak(random.nextInt(weak.size())) ? 0 : 1;
        }
    }

    /** Ends the strong calls, and gives their room to weak ones again. */
    @Setup(org.openjdk.jmh.annotations.Level.Invocation)
    public void refill() {
        for (int at = 0; at < admitted; at++) {
            engine.release(STRONG, firstId + at);
            admitWeak(pathNumbers[at]);
        }
        firstId += admitted;
        for (int at = 0; at < asked.length; at++) {
            pathNumbers[at] = random.nextInt(weak.size());
            asked[at] = strong.get(pathNumbers[at]);
            while (admitWeak(pathNumbers[at])) {
                /* Until a call on this path no longer fits. */
            }
        }
    }

    @Benchmark
    public void displace() {
        admitted = 0;
        for (int displacing = 0; displacing < LENGTH; admitted++) {
            if (engine.admit(STRONG, firstId + admitted, asked[admitted]) != Outcome.ADMITTED) {
                throw new IllegalStateException("a strong call was refused");
            }
            displacing += Math.min(1, engine.preempted());
        }
    }

    private boolean admitWeak(int path) {
        return engine.admit(WEAK, ++weakCalls, weak.get(path)) == Outcome.ADMITTED;
    }

    private List<CallPath> paths(Tables read, int priority) {
        List<CallPath> paths = kind.paths(IntStream.range(0, read.links().size()));
        paths.forEach(path -> path.terms().priority(priority, priority));
        return paths;
    }
}

package dev.headroom.benchmarks;

import dev.headroom.controller.engine.Engine;
import dev.headroom.harness.bench.Churn;
import dev.headroom.harness.bench.LinkKind;
import dev.headroom.precompute.queueing.fluid.FluidQueue;
import dev.headroom.precompute.queueing.fluid.Haghighat;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import io.github.bucket4j.Bucket;
import java.net.ProtocolException;
import java.nio.file.Path;
import java.time.Duration;
import org.agrona.collections.Long2LongHashMap;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The time for one request of a churn near the limit, in the engine and in its peers. */
@State(Scope.Thread)
@OperationsPerInvocation(Script.LENGTH)
public class Decisions {
    private static final long ABSENT = -1;

    /** A table file. */
    @Param("")
    public String tables = "";

    @Param("ONE_CLASS")
    public LinkKind kind = LinkKind.ONE_CLASS;

    @Param("65536")
    public int maxCalls;

    private Script script;
    private Engine engine;
    private Long2LongHashMap map;
    private Bucket bucket;

    @Setup
    public void fill() throws ProtocolException {
        Tables read = TableFile.read(Path.of(tables));
        script = new Script(read, kind, maxCalls);
        engine = new Engine(read, maxCalls);
        map = new Long2LongHashMap(ABSENT);
        // It never runs dry, since a consumed token stands for an admitted call.
        bucket = Bucket.builder()
                .addLimit(limit -> limit.capacity(1L << 40).refillGreedy(1_000_000, Duration.ofSeconds(1)))
                .build();
        while (script.isFilling()) {
            script.advance();
            engine();
            floor();
        }
    }

    @Setup(org.openjdk.jmh.annotations.Level.Invocation)
    public void advance() throws ProtocolException {
        script.advance();
    }

    @Benchmark
    public void engine() {
        for (int at = 0; at < Script.LENGTH; at++) {
            if (script.decide(engine, at) != script.answers[at]) {
                throw new IllegalStateException("two engines disagree on call " + script.callIds[at]);
            }
        }
    }

    /** Keeps the same calls, and decides nothing. A refusal is a look-up. */
    @Benchmark
    public long floor() {
        long sum = 0;
        for (int at = 0; at < Script.LENGTH; at++) {
            long callId = script.callIds[at];
            if (script.pathNumbers[at] == Churn.RELEASE) {
                sum += map.remove(callId);
            } else {
                sum += script.answers[at] == Outcome.ADMITTED
                        ? map.put(callId, script.pathNumbers[at])
                        : map.get(callId);
            }
        }
        return sum;
    }

    @Benchmark
    public int bucket4j() {
        int consumed = 0;
        for (int at = 0; at < Script.LENGTH; at++) {
            consumed += bucket.tryConsume(1) ? 1 : 0;
        }
        return consumed;
    }

    /** The formula alone, for a link of about 10,000 voice calls. */
    @Benchmark
    public double p7() {
        double sum = 0;
        for (int at = 0; at < Script.LENGTH; at++) {
            sum += Haghighat.p7(new FluidQueue(10_000 - (int) (script.callIds[at] & 15), 3750, 107, 0.351));
        }
        return sum;
    }
}

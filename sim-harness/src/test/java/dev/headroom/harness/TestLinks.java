package dev.headroom.harness;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.simulation.Level;
import dev.headroom.harness.verify.CallLimit;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.Limits;
import java.util.List;
import java.util.stream.IntStream;

/** Links for tests. */
public final class TestLinks {
    private TestLinks() {}

    /** Its classes are named a, b, c and so on. */
    public static Link link(double capacityBps, double bufferBits, double clr, Method method, Traffic... traffic) {
        List<TrafficClass> classes = IntStream.range(0, traffic.length)
                .mapToObj(slot -> new TrafficClass(String.valueOf((char) ('a' + slot)), traffic[slot]))
                .toList();
        return new Link(capacityBps, bufferBits, clr, Limits.MAX_CALLS, method, classes);
    }

    /** A switch with this one link, named "link". */
    public static Configuration alone(Link link) {
        return Configuration.of("link", link);
    }

    /** How many calls of a class the engine admits beside a mix; -1 if not even the mix. */
    public static int limit(Link link, int slot, int... mix) {
        return CallLimit.beside(Precompute.build(alone(link), Progress.SILENT), "link", mix, slot)
                .orElse(-1);
    }

    public static Effort effort(long seed, double seconds) {
        return new Effort(seed, seconds, Level.FLUID, true, Progress.SILENT);
    }
}

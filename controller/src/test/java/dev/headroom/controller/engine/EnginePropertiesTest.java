package dev.headroom.controller.engine;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.Tables;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class EnginePropertiesTest {
    private static final int MAX_CALLS = 32;

    private record Key(int owner, long id) {}

    @Property(tries = 100, seed = "1")
    void answersLikeAPlainModel(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Tables tables = RandomRules.tables(random);
        Engine engine = new Engine(tables, MAX_CALLS);
        Map<Key, List<Integer>> live = new HashMap<>();
        for (int step = 0; step < 2000; step++) {
            Key key = new Key(random.nextInt(3), random.nextLong(-10, 10) << 40);
            if (random.nextInt(3) == 0) {
                assertThat(engine.release(key.owner(), key.id()))
                        .isEqualTo(live.remove(key) == null ? Outcome.UNKNOWN_CALL : Outcome.RELEASED);
            } else {
                List<Integer> classes = random.ints(
                                random.nextInt(50) == 0 ? 16 : random.nextInt(1, 3), 0, RandomRules.CLASSES)
                        .boxed()
                        .toList();
                CallPath path = new CallPath();
                classes.forEach(classId -> path.add(0, classId));
                assertThat(engine.admit(key.owner(), key.id(), path)).isEqualTo(admit(tables, live, key, classes));
            }
        }
        live.keySet().forEach(key -> engine.release(key.owner(), key.id()));
        for (int classId = 0; classId < RandomRules.CLASSES; classId++) {
            assertThat(engine.link(0).room(classId))
                    .isEqualTo(new Engine(tables, 1).link(0).room(classId));
        }
    }

    private static Outcome admit(Tables tables, Map<Key, List<Integer>> live, Key key, List<Integer> classes) {
        if (live.containsKey(key)) {
            return live.get(key).equals(classes) ? Outcome.ALREADY_ADMITTED : Outcome.ID_IN_USE;
        }
        if (live.size() == MAX_CALLS) {
            return Outcome.CALL_TABLE_FULL;
        }
        int[] calls = new int[RandomRules.CLASSES];
        Stream.concat(live.values().stream(), Stream.of(classes))
                .flatMap(List::stream)
                .forEach(classId -> calls[classId]++);
        if (!RandomRules.allow(tables, calls)) {
            return Outcome.NO_CELL_RATE;
        }
        live.put(key, classes);
        return Outcome.ADMITTED;
    }

    @Test
    void aMillionDecisionsAllocateNothing() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        Engine engine = new Engine(RandomRules.tables(new SplittableRandom(7)), 1024);
        CallPath path = new CallPath();
        SplittableRandom random = new SplittableRandom(7);
        int[] outcomes = new int[Outcome.values().length];

        // Loading a class, or asking for a method to be compiled, allocates once. So some round must allocate nothing.
        long allocated = -1;
        for (int round = 0; round < 8 && allocated != 0; round++) {
            Arrays.fill(outcomes, 0);
            long before = threads.getCurrentThreadAllocatedBytes();
            decide(engine, path, random, outcomes);
            allocated = threads.getCurrentThreadAllocatedBytes() - before;
        }

        assertThat(allocated).isZero();
        for (Outcome seen : List.of(Outcome.ADMITTED, Outcome.NO_CELL_RATE, Outcome.RELEASED, Outcome.FITS)) {
            assertThat(outcomes[seen.ordinal()]).as(seen.label()).isGreaterThan(10_000);
        }
    }

    private static void decide(Engine engine, CallPath path, SplittableRandom random, int[] outcomes) {
        for (int decision = 0; decision < 1_000_000; decision++) {
            path.clear().add(0, random.nextInt(RandomRules.CLASSES));
            long callId = random.nextInt(200);
            Outcome outcome = switch (decision % 3) {
                case 0 -> engine.admit(0, callId, path);
                case 1 -> engine.release(0, callId);
                default -> engine.ask(path);
            };
            outcomes[outcome.ordinal()]++;
        }
    }

    /** Counts that wander far take the rules through many boxes, where some hold throughout and some nowhere. */
    @Property(tries = 40, seed = "2")
    void aWanderingMixIsJudgedByThePlainRules(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Tables tables = RandomRules.tables(random, 10);
        Engine engine = new Engine(tables, 1 << 14);
        int[] calls = new int[RandomRules.CLASSES];
        double[] growth = new double[calls.length];
        for (int step = 0; step < 6000; step++) {
            if (step % 600 == 0) {
                Arrays.setAll(growth, any -> random.nextDouble(0.1, 1));
            }
            int classIndex = random.nextInt(calls.length);
            if (random.nextDouble() < growth[classIndex] || calls[classIndex] == 0) {
                calls[classIndex]++;
                boolean fits = RandomRules.allow(tables, calls);
                assertThat(engine.link(0).room(classIndex) > 0).isEqualTo(fits);
                assertThat(engine.admit(classIndex, calls[classIndex], CallPath.of(0, classIndex)))
                        .isEqualTo(fits ? Outcome.ADMITTED : Outcome.NO_CELL_RATE);
                calls[classIndex] -= fits ? 0 : 1;
            } else {
                engine.release(classIndex, calls[classIndex]--);
            }
        }
    }
}

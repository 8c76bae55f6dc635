package dev.headroom.harness.verify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.harness.TestLinks;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables that are reduced to a rate, against tables built for it. */
class ReducedCapacityTest {
    private static final String VOICE = "a: {model: on-off, peak: 64 kbit/s, mean-on: 0.35 s, mean-off: 0.65 s}";
    private static final String DATA = "b: {model: on-off, peak: 1 Mbit/s, mean-on: 0.01 s, mean-off: 0.2 s}";
    private static final String CELLS =
            "a: {model: packets, rate: 40/s, priority: high}," + " b: {model: packets, rate: 100/s, priority: low}";
    private static final String PACKETS = "a: {model: packets, rate: 10/s, cells: 3}";
    private static final String HEAVY = "b: {model: packets, rate: 500/s, cells: 2}";
    private static final Offer DESCRIPTOR = new Offer("d", new Descriptor().vbr(false, 900, 100, 20));

    /** Classes, the link's keys, and the least share of the calls that must be left with a buffer that is a size, or a time. */
    static Stream<Arguments> methods() {
        return Stream.of(
                Arguments.of(VOICE + ", " + DATA, "peak", 1, 1),
                Arguments.of(VOICE + ", " + DATA, "sustained, margin: 0.2", 1, 1),
                Arguments.of(VOICE + ", " + DATA, "equivalent-capacity", 0.99, 0.9),
                Arguments.of(VOICE, "p7", 0.9, 0.9),
                Arguments.of(DATA, "p7", 0.8, 0.8),
                Arguments.of(VOICE, "martingale", 0.9, 0.9),
                Arguments.of(CELLS, "pbs, threshold: 8 cells, clr-low: 1e-3", 0.99, 0.6),
                Arguments.of(CELLS, "pbs, threshold: 1.5 ms, clr-low: 1e-3", 0.6, 0.6),
                Arguments.of(PACKETS, "batch", 0.99, 0.6),
                Arguments.of(PACKETS + ", " + HEAVY, "cluster, queues: 2", 0.99, 0.5));
    }

    /** As the controller gets them. */
    private static Tables build(Link link) {
        return TableFile.decode(TableFile.encode(Precompute.build(TestLinks.alone(link), Progress.SILENT)), "tables");
    }

    private static BoundaryMixes at(Tables tables, double share, List<Offer> offers) {
        return new BoundaryMixes(tables.at(0, share * tables.tableOf(0).capacityBps()), "link", offers);
    }

    /** Each offer alone, and a few mixes. */
    private static List<int[]> boundary(BoundaryMixes mixes, int offers) {
        SplittableRandom random = new SplittableRandom(1);
        return Stream.concat(
                        IntStream.range(0, offers).mapToObj(mixes::alone),
                        Stream.generate(() -> mixes.random(random)).limit(offers > 1 ? 6 : 0))
                .toList();
    }

    private static void assertWithin(BoundaryMixes inner, BoundaryMixes outer, int offers, Object what) {
        for (int[] mix : boundary(inner, offers)) {
            assertThat(outer.room(mix, 0))
                    .as("%s with %s", what, Arrays.toString(mix))
                    .isNotNegative();
        }
    }

    @ParameterizedTest
    @MethodSource("methods")
    void aMethodAdmitsNoMoreThanWithTablesForTheRateAndNotFarLess(
            String classes, String method, double leastOfSize, double leastOfTime) {
        for (String buffer : List.of("60 cells", "2.5 ms")) {
            Link link = TestLinks.link(
                    "{" + classes + "}",
                    "{capacity: 10.24 Mbit/s, buffer: " + buffer + ", clr: 1e-4, method: " + method + "}");
            List<Offer> offers = new ArrayList<>(Offer.classesOf(link));
            if (GeneralMethods.takesDescriptors(link.method())) {
                offers.add(DESCRIPTOR);
            }
            Tables tables = build(link);
            BoundaryMixes above = at(tables, 1, offers);
            for (double share : new double[] {0.93, 0.5, 0.27}) {
                BoundaryMixes reduced = at(tables, share, offers);
                BoundaryMixes built = new BoundaryMixes(build(link.at(share * link.capacityBps())), "link", offers);
                assertWithin(reduced, built, offers.size(), buffer + " at " + share);
                assertWithin(reduced, above, offers.size(), buffer + " at " + share);
                assertThat(reduced.alone(0)[0]).as("%s at %s", buffer, share).isGreaterThanOrEqualTo((int)
                        (built.alone(0)[0] * (link.bufferIsTime() ? leastOfTime : leastOfSize)));
                above = reduced;
            }
        }
    }

    /** The first two classes of a random link, and a descriptor. */
    @ParameterizedTest
    @ValueSource(longs = {4, 14})
    void autoCarriesNineTenthsAtHalfTheCapacityAndNeverMoreAsItFalls(long seed) {
        Link random = RandomLinks.link(seed);
        Link link = random.with(random.method(), random.classes().subList(0, 2));
        List<Offer> offers = Stream.concat(
                        Offer.classesOf(link).stream(),
                        Stream.of(new Offer("d", new Descriptor().vbr(false, 9000, 1000, 200))))
                .toList();
        Tables tables = build(link);
        BoundaryMixes above = at(tables, 1, offers);
        for (double share : new double[] {1 - 1e-9, 0.99, 0.7, 0.5, 0.49, 0.25, 0.05, 0}) {
            BoundaryMixes reduced = at(tables, share, offers);
            assertWithin(reduced, above, offers.size(), share);
            above = reduced;
        }
        Link half = Offer.simulated(link.at(link.capacityBps() / 2), offers);
        BoundaryMixes reduced = at(tables, 0.5, offers);
        BoundaryMixes built = new BoundaryMixes(build(link.at(half.capacityBps())), "link", offers);
        for (int[] mix : boundary(reduced, offers.size())) {
            for (int offer = 0; offer < mix.length; offer++) {
                double missingBps = mix[offer] == 0
                        ? 0
                        : built.room(mix, offer) * half.traffic(offer).meanBps();
                double loadBps = half.total(mix, Traffic::meanBps);
                assertThat(loadBps).as(Arrays.toString(mix)).isGreaterThanOrEqualTo(0.9 * (loadBps + missingBps));
            }
        }
    }

    @Test
    void aFewOnOffCallsGetTheirExactLimit() throws IOException {
        ReferenceLimitsTest.cases()
                .filter(reference ->
                        reference.optimum().length == 1 && reference.optimum()[0] <= 15)
                .forEach(reference -> {
                    Link link = reference.link();
                    // Cautious tables need no calibration, so they are quick to build.
                    Tables tables = build(
                            link.with(new Method.Auto(true), link.classes()).at(1.7 * link.capacityBps()));
                    assertThat(CallLimit.beside(tables.at(0, link.capacityBps()), "link", new int[1], 0))
                            .hasValue(reference.optimum()[0]);
                });
    }

    @Test
    void aBufferThatIsATimeKeepsTheTargetOnceItHoldsFewPackets() {
        Link link = TestLinks.link(
                "{video: {model: constant, peak: 2 Mbit/s, packet: 1316 bytes}}",
                "{capacity: 100 Mbit/s, buffer: 4.2 ms, clr: 1e-5}");
        Tables tables = build(link);
        for (double share : new double[] {0.6, 0.2}) {
            Link lower = link.at(share * link.capacityBps());
            int[] mix = at(tables, share, Offer.classesOf(link)).alone(0);
            assertThat(mix[0]).isGreaterThan((int) (0.7 * share * 50));
            assertThat(TestLinks.judge(lower, mix).passes()).isTrue();
        }
    }
}

package dev.headroom.harness.verify;

import static dev.headroom.harness.TestLinks.tables;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.Links;
import dev.headroom.harness.TestLinks;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.Tables;
import dev.headroom.protocol.table.Weights;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Calls that bring their own descriptor, on real tables. */
class SignalledCallsTest {
    private static final double CELL = Traffic.CELL_BITS;
    private static final double OC3 = 149.76e6;
    private static final Link LINK = TestLinks.link(OC3, OC3 * 0.01, 1e-9, new Method.Auto(), new OnOff(2e6, 0.1, 0.9));
    private static final Tables TABLES = tables(LINK);

    private final Engine engine = new Engine(TABLES, 100_000);
    private final CallPath path = CallPath.of(0, CallPath.SIGNALLED);
    private long lastId;

    private int fill(Engine filled) {
        int calls = 0;
        while (filled.admit(0, ++lastId, path) == Outcome.ADMITTED) {
            calls++;
        }
        return calls;
    }

    @Property(tries = 40, seed = "1")
    void greedySourcesKeepTheTargetAndAreNoFewerThanByPeakRate(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        long pcr = (long) (OC3 / CELL * Math.exp(random.nextDouble(-6, -1)));
        Contract contract = new Contract(
                pcr,
                Math.ceil(pcr * Math.exp(random.nextDouble(-3.5, 0))),
                Math.ceil(Math.exp(random.nextDouble(9))),
                0);
        Link link = TestLinks.link(
                OC3,
                OC3 * Math.exp(random.nextDouble(-6, -2)),
                Math.exp(random.nextDouble(-25, -9)),
                new Method.Auto(),
                contract);
        path.descriptor().vbr(false, pcr, (long) contract.scr(), (long) contract.mbs());
        int calls = fill(new Engine(tables(link), 100_000));

        assertThat(calls).isGreaterThanOrEqualTo((int) (OC3 / CELL / pcr)).isEqualTo(TestLinks.limit(link, 0));
        assertThat(MixReport.simulate(
                                "link",
                                link,
                                new int[] {calls},
                                TestLinks.effort(1, 30).forVerdict())
                        .verdict()
                        .passes())
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource({"contracts: cautious, 34, 34", "contracts: tight, 80, 100", "method: equivalent-capacity, 8, 353"})
    void aDescriptorGetsTheAnswersOfItsContractUnderEachRule(String rule, int least, int most) {
        Link link = TestLinks.link(
                "{a: {model: contract, pcr: 50000 cells/s, scr: 1000 cells/s, mbs: 400 cells}}",
                "{capacity: OC-3, buffer: 1000 cells, clr: 1e-6, " + rule + "}");
        path.descriptor().vbr(false, 50_000, 1000, 400);
        assertThat(fill(new Engine(tables(link), 1000))).isBetween(least, most).isEqualTo(TestLinks.limit(link, 0));
    }

    /** The first just overflows at an instant, and the others only in a window that is almost exactly as long as their bursts. */
    @ParameterizedTest
    @CsvSource({"18000, 90, 1067, 0.0557, 0", "300000, 3000, 660, 0, 2", "300000, 3000, 830, 0, 1"})
    void noCornerOfAnEnvelopeSlipsBetweenTheRows(double pcr, double scr, double mbs, double cdvt, int fitting) {
        Link link = TestLinks.link(OC3, 1000 * CELL, 1e-12, new Method.Auto(), new Contract(pcr, scr, mbs, cdvt));
        int limit = TestLinks.limit(link, 0);
        assertThat(limit).isGreaterThanOrEqualTo(fitting);
        assertThat(TestLinks.judge(link, limit)).isEqualTo(Verdict.MET);
    }

    /** The first two are nearly steady but clump by their CDVT. The last sends short bursts far faster than the link. */
    @ParameterizedTest
    @CsvSource({
        "1611377, 463, 7.61e-8, 2660.13, 1907.23, 1167, 0.024709",
        "1969778, 18842, 4.569e-7, 2340.71, 2117.24, 363217, 0.772629",
        "353207, 190, 3e-10, 56000000, 960, 20, 0"
    })
    void trafficThatComesAtOnceKeepsTheTarget(
            double capacityCells, double bufferCells, double clr, double pcr, double scr, double mbs, double cdvt) {
        Link link = TestLinks.link(
                capacityCells * CELL, bufferCells * CELL, clr, new Method.Auto(), new Contract(pcr, scr, mbs, cdvt));
        int limit = TestLinks.limit(link, 0);
        assertThat(limit).isPositive();
        assertThat(TestLinks.judge(link, limit)).isEqualTo(Verdict.MET);
    }

    /** In an overflow these four are all at their peak, so they add none of the variance that makes the estimate too high. */
    @Test
    void longBurstsBesideSmallPacketsEarnNoGain() {
        Link link = TestLinks.link(
                233.34e6,
                869_277,
                3e-10,
                new Method.Auto(),
                new Contract(72_440, 43_480, 14_410, 0),
                new Packets(143.5, Distribution.uniform(1, 77), false));
        assertThat(TestLinks.limit(link, 1, 4, 0)).as("37 lose 4e-10").isBetween(33, 36);
    }

    /** More descriptors than a link remembers come and go, and each answer is that of the rule worked out from nothing. */
    @Test
    void answersDoNotDependOnWhatALinkHasSeenBefore() {
        SplittableRandom random = new SplittableRandom(1);
        Signalling rule = Objects.requireNonNull(TABLES.tableOf(0).signalling());
        List<Descriptor> descriptors = Stream.generate(() -> new Descriptor()
                        .vbr(true, random.nextInt(4000, 40_000), random.nextInt(100, 4000), random.nextInt(1, 2000)))
                .limit(24)
                .toList();
        List<Weights> weights = descriptors.stream()
                .map(descriptor -> new Weights(rule.grid().points()).of(descriptor, rule, OC3))
                .toList();
        List<long[]> live = new ArrayList<>();
        long[] sums = new long[rule.grid().points()];
        int refused = 0;
        for (int step = 0; step < 20_000; step++) {
            boolean admit = live.size() < 2 || random.nextDouble() < 0.55;
            // The first call stays, so the link is always on the grid. Now and then all calls are of few kinds.
            long[] call = admit
                    ? new long[] {step, live.isEmpty() ? 0 : random.nextInt(-1, step / 2000 % 2 == 0 ? 3 : 24)}
                    : live.remove(random.nextInt(1, live.size()));
            long[] added = call[1] < 0
                    ? rule.classWeights()[0]
                    : weights.get((int) call[1]).pointWeights();
            long[] after = IntStream.range(0, sums.length)
                    .mapToLong(point -> sums[point] + (admit ? added[point] : -added[point]))
                    .toArray();
            boolean fits = IntStream.range(0, rule.grid().windows().length)
                    .allMatch(row -> Arrays.stream(after, row * ContractGrid.COLUMNS, (row + 1) * ContractGrid.COLUMNS)
                            .anyMatch(sum -> sum <= ContractGrid.LIMIT));
            path.descriptor().copyOf(descriptors.get((int) Math.max(0, call[1])));
            Outcome outcome = admit
                    ? engine.admit(0, call[0], call[1] < 0 ? CallPath.of(0, 0) : path)
                    : engine.release(0, call[0]);
            assertThat(outcome).isEqualTo(!admit ? Outcome.RELEASED : fits ? Outcome.ADMITTED : Outcome.NO_CELL_RATE);
            if (outcome == Outcome.ADMITTED) {
                live.add(call);
            }
            if (outcome.isRefusal()) {
                refused++;
            } else {
                System.arraycopy(after, 0, sums, 0, sums.length);
            }
        }
        assertThat(refused).isGreaterThan(500);
    }

    @Test
    void descriptorsAndClassesShareALinkSafely() {
        IntStream.range(0, 100).forEach(call -> engine.admit(0, ++lastId, CallPath.of(0, 0)));
        path.descriptor().vbr(true, 10_000, 2_000, 200);
        int[] mix = {100, fill(engine)};
        Link both = TestLinks.link(
                OC3, LINK.bufferBits(), 1e-9, new Method.Auto(), LINK.traffic(0), new Contract(10_000, 2_000, 200, 0));

        assertThat(both.total(mix, Traffic::peakBps)).isGreaterThan(2 * OC3);
        assertThat(MixReport.simulate("link", both, mix, TestLinks.effort(1, 30))
                        .verdict())
                .isEqualTo(Verdict.MET);
    }

    @Test
    void eachCategoryReservesWhatItPromises() {
        path.descriptor().cbr(1000).cdvtNanos(250_000);
        assertThat(fill(new Engine(TABLES, 1000))).isEqualTo(353);
        path.descriptor().ubr(1000);
        assertThat(fill(engine)).isEqualTo(353);
        path.descriptor().ubr(0);
        assertThat(fill(engine)).as("best effort fills the call table").isEqualTo(100_000 - 353);

        // This bucket is that of the contract: 1 + 199 × (1 − 1/5) cells, rounded up to a byte.
        path.descriptor().tokenBucket(2_000 * 53, 8491, 10_000 * 53).maxPacketBytes(53);
        int buckets = fill(new Engine(TABLES, 1000));
        path.descriptor().vbr(false, 10_000, 2_000, 200);
        assertThat(buckets).isEqualTo(fill(new Engine(TABLES, 1000)));
        path.descriptor().tokenBucket(2_000 * 53, 8491, 0);
        assertThat(fill(new Engine(TABLES, 1000))).isBetween(21, buckets);
    }

    @Test
    void aTokenBucketIsSafeInItsLargestPackets() {
        String link = "{capacity: OC-3, buffer: 200 cells, clr: 1e-9%s}";
        Link packets = TestLinks.link("{a: {model: constant, peak: 1 Mbit/s, packet: 1500 bytes}}", link.formatted(""));
        Tables withMtu =
                tables(TestLinks.link("{a: {model: constant, peak: 1 Mbit/s}}", link.formatted(", mtu: 576 bytes")));
        Tables plain = tables(packets);
        path.descriptor().tokenBucket(125_000, 1696, 125_000);
        int unstated = fill(new Engine(plain, 1000));
        int byMtu = fill(new Engine(withMtu, 1000));
        assertThat(unstated).isPositive();
        assertThat(TestLinks.judge(packets, unstated)).isEqualTo(Verdict.MET);
        path.descriptor().maxPacketBytes(1500);
        assertThat(fill(new Engine(plain, 1000))).isEqualTo(unstated);
        assertThat(new Engine(withMtu, 1).ask(path)).isEqualTo(Outcome.BAD_DESCRIPTOR);
        path.descriptor().maxPacketBytes(576);
        assertThat(fill(new Engine(withMtu, 1000))).isEqualTo(byMtu).isGreaterThan(unstated);
        path.descriptor().maxPacketBytes(53);
        assertThat(fill(new Engine(plain, 1000))).isEqualTo(149);
    }

    @Test
    void aCallsOwnLossIsKeptWhateverIsAdmittedLater() {
        String classes =
                "{small: {model: on-off, peak: 1 Mbit/s, mean-on: 0.3 s, mean-off: 0.3 s}, same: {model: contract, pcr: 50000 cells/s, scr: 1000 cells/s, mbs: 4000 cells}}";
        String link = "{capacity: OC-3, buffer: 5 ms, %s}";
        Link held = TestLinks.link(classes, link.formatted("clr: 1e-6, class-policy: {same: {clr: 1e-6}}"));
        Tables plain = tables(TestLinks.link(classes, link.formatted("clr: 1e-6")));
        path.descriptor().vbr(false, 50_000, 1000, 4000);
        Engine unpromised = new Engine(plain, 1000);
        int mostSmall = smallBesideOne(unpromised);
        Engine promised = new Engine(plain, 1000);
        path.descriptor().clr(1e-6);
        int small = smallBesideOne(promised);
        assertThat(small).isLessThan(mostSmall).isEqualTo(TestLinks.limit(held, 0, 0, 1));
        assertThat(TestLinks.judge(held, small, 1)).isEqualTo(Verdict.MET);
        assertThat(unpromised.modify(0, 0, path).cause()).as("too late to ask").isEqualTo((short) 49);

        assertThat(promised.handover()
                        .complete(new Links(
                                tables(TestLinks.link(classes, link.formatted("clr: 1e-5"))), promised.directory())))
                .isFalse();
        path.descriptor().clr(0);
        assertThat(smallBesideOne(new Engine(
                        tables(TestLinks.link(classes, link.formatted("clr: 1e-6, clr-for: each-class"))), 1000)))
                .isEqualTo(small);
        promised.modify(0, 0, path);
        assertThat(Objects.requireNonNull(promised.link(0)).room(0))
                .as("the promise has ended")
                .isEqualTo(mostSmall - small);
    }

    /** Admits the path as call 0, and then all the calls of class 0 that fit. */
    private int smallBesideOne(Engine filled) {
        assertThat(filled.admit(0, 0, path)).isEqualTo(Outcome.ADMITTED);
        int calls = 0;
        while (filled.admit(0, ++lastId, CallPath.of(0, 0)) == Outcome.ADMITTED) {
            calls++;
        }
        return calls;
    }

    @Test
    void lossAndDelayAddUpAlongThePath() {
        path.add(0, CallPath.SIGNALLED).descriptor().cbr(100).clr(2e-9).maxDelayMicros(20_000);
        assertThat(engine.ask(path)).isEqualTo(Outcome.FITS);
        path.descriptor().clr(1.9e-9);
        assertThat(engine.ask(path).cause()).isEqualTo((short) 49);
        path.descriptor().cbr(100).maxDelayMicros(19_999);
        assertThat(engine.ask(path).cause()).isEqualTo((short) 49);
        path.descriptor().ubr(100).clr(0.5);
        assertThat(engine.ask(path).cause()).isEqualTo((short) 49);
    }

    @Test
    void nonsenseIsRefusedAsBadParameters() {
        List<Descriptor> nonsense = List.of(
                new Descriptor(),
                new Descriptor().cbr(0),
                new Descriptor().cbr(-1),
                new Descriptor().cbr(1L << 40),
                new Descriptor().cbr(5).clr(Double.NaN),
                new Descriptor().cbr(5).clr(1),
                new Descriptor().vbr(true, 10, 11, 5),
                new Descriptor().vbr(true, 10, 5, 0),
                new Descriptor().tokenBucket(10, 100, 9));
        for (Descriptor descriptor : nonsense) {
            path.descriptor().copyOf(descriptor);
            assertThat(engine.admit(0, 1, path)).isEqualTo(Outcome.BAD_DESCRIPTOR);
        }
    }

    @Test
    void aRepeatMustHaveTheSameDescriptor() {
        path.descriptor().cbr(100);
        engine.admit(0, 1, path);

        assertThat(engine.admit(0, 1, path)).isEqualTo(Outcome.ALREADY_ADMITTED);
        path.descriptor().cbr(101);
        assertThat(engine.admit(0, 1, path)).isEqualTo(Outcome.ID_IN_USE);
    }

    @Test
    void aStreamOfDistinctDescriptorsAllocatesNothingAndLeavesNothingBehind() {

        SplittableRandom random = new SplittableRandom(1);
        path.descriptor().vbr(false, 10_000, 2_000, 200);
        int fitting = fill(new Engine(TABLES, 1000));

        // Loading a class, or asking for a method to be compiled, allocates once. So some round must allocate nothing.
        assertThat(LongStream.generate(() -> bytesAllocatedByChurn(random))
                        .limit(8)
                        .anyMatch(bytes -> bytes == 0))
                .isTrue();
        path.descriptor().vbr(false, 10_000, 2_000, 200);
        assertThat(fill(engine)).isEqualTo(fitting);
    }

    private long bytesAllocatedByChurn(SplittableRandom random) {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        int admitted = churn(random);
        long allocated = threads.getCurrentThreadAllocatedBytes() - before;
        assertThat(admitted).isBetween(5_000, 29_000);
        return allocated;
    }

    private int churn(SplittableRandom random) {
        int admitted = 0;
        for (int call = 0; call < 30_000; call++) {
            engine.release(1, call % 300);
            long scr = 1 + random.nextInt(3000);
            path.descriptor()
                    .vbr(true, scr + (1L << random.nextInt(20)), scr, 1L << random.nextInt(12))
                    .cdvtNanos(random.nextInt(1_000_000));
            admitted += engine.admit(1, call % 300, path) == Outcome.ADMITTED ? 1 : 0;
        }
        for (int call = 0; call < 300; call++) {
            engine.release(1, call);
        }
        return admitted;
    }
}

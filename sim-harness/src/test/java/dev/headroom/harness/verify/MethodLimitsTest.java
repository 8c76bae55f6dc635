package dev.headroom.harness.verify;

import static dev.headroom.harness.TestLinks.limit;
import static dev.headroom.harness.TestLinks.link;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.harness.TestLinks;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.queueing.pbs.SharedBuffer;
import dev.headroom.precompute.queueing.pbs.SharingSolution;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.ServiceTime;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MethodLimitsTest {
    private static final OnOff BURSTY = new OnOff(3e6, 1, 8);

    private static Link paperLink(Method method, double clr) {
        return link(150e6, 24e6, clr, method, BURSTY, new Constant(2e6));
    }

    @Test
    void peakRatesMayFillTheLinkExactly() {
        assertThat(limit(paperLink(new Method.Peak(), 1e-9), 0)).isEqualTo(50);
        assertThat(limit(paperLink(new Method.Peak(), 1e-9), 1, 10)).isEqualTo(60);
    }

    @ParameterizedTest
    @CsvSource({"0.25, 150", "1, 50"})
    void sustainedAddsItsMarginToTheMean(double margin, int calls) {
        assertThat(limit(paperLink(new Method.Sustained(margin), 1e-9), 0)).isEqualTo(calls);
    }

    @ParameterizedTest
    @CsvSource({"1e-6, 273", "1e-9, 224"})
    void p7AdmitsWhatThePaperDoes(double clr, int calls) {
        assertThat(limit(link(150e6, 24e6, clr, new Method.P7(), BURSTY), 0)).isEqualTo(calls);
    }

    @ParameterizedTest
    @CsvSource({"24e6, 1e-9, 0", "24e6, 1e-6, 20", "2e9, 1e-9, 0", "2e9, 1e-3, 30", "0, 1e-4, 5"})
    void equivalentCapacityIsTheBetterOfGuerinsTwoFormulas(double buffer, double clr, int constants) {
        double burst = -Math.log(clr) * 3e6 * 8 / 9;
        double fluid =
                3e6 * (burst - buffer + Math.sqrt(Math.pow(burst - buffer, 2) + 4 * buffer * burst / 9)) / (2 * burst);
        double alpha = Math.sqrt(-2 * Math.log(clr) - Math.log(2 * Math.PI));
        long expected = IntStream.range(1, 1000)
                .filter(n -> Math.min(n * fluid, n * 3e6 / 9 + alpha * 3e6 * Math.sqrt(n * 8.0 / 81))
                        <= 150e6 - 2e6 * constants)
                .count();

        assertThat(limit(
                        link(150e6, buffer, clr, new Method.EquivalentCapacity(), BURSTY, new Constant(2e6)),
                        0,
                        0,
                        constants))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({"2e4, 1e-3", "1e5, 1e-3", "24e6, 1e-4"})
    void autoKeepsItsTargetOnAMixOfEveryModel(double buffer, double clr) {
        double[] frames = new SplittableRandom(1)
                .doubles(500)
                .map(draw -> 2e4 + 2e5 * Math.pow(draw, 6))
                .toArray();
        Link link = link(
                50e6,
                buffer,
                clr,
                new Method.Auto(),
                new OnOff(3e6, 0.1, 0.8),
                new Constant(2e6),
                new Trace(frames, 25));
        int films = limit(link, 2, 20, 5);

        assertThat(films).isGreaterThan(5);
        assertThat(MixReport.simulate("link", link, new int[] {20, 5, films}, TestLinks.effort(1, 20))
                        .verdict()
                        .passes())
                .isTrue();
    }

    @Test
    void p7IsLoweredWithAWarningWhereItIsUnsafe() {
        Link link = link(25e6, 1e5, 1e-6, new Method.P7(), new OnOff(10e6, 1, 99));
        List<String> warnings = new ArrayList<>();
        Precompute.build(TestLinks.alone(link), new Progress() {
            @Override
            public void warn(String message) {
                warnings.add(message);
            }
        });

        assertThat(limit(link, 0)).isEqualTo(2);
        assertThat(warnings).singleElement().asString().contains("P7 admits 3 calls", "1.57e-5", "lowered to 2");
    }

    @Test
    void everyMixOnAPbsFrontierKeepsBothTargetsAndTwoCallsMoreDoNot() {
        Method.Pbs pbs = new Method.Pbs(1e-4, 30, 0.01, new ServiceTime.Erlang(2, 1));
        Link link = link(
                Traffic.CELL_BITS,
                36 * Traffic.CELL_BITS,
                1e-9,
                pbs,
                new Packets(0.01, Distribution.constant(1), false),
                new Packets(0.02, Distribution.constant(1), true));
        Tables tables = TestLinks.tables(link);
        BiPredicate<Integer, Integer> keeps = (high, low) -> {
            SharingSolution solution =
                    new SharingSolution(new SharedBuffer(0.01 * high, 0.02 * low, 0.01, 30, 36, pbs.service()));
            return (high == 0 || solution.highLoss() <= 1e-9) && (low == 0 || solution.lowLoss() <= 1e-4);
        };
        int mostHigh = CallLimit.beside(tables, "link", new int[2], 0).orElseThrow();

        assertThat(keeps.test(mostHigh + 1, 0)).isFalse();
        for (int high = 0; high <= mostHigh; high++) {
            int low = CallLimit.beside(tables, "link", new int[] {high, 0}, 1).orElseThrow();
            assertThat(List.of(keeps.test(high, low), keeps.test(high, low + 2)))
                    .as("%d high", high)
                    .containsExactly(true, false);
        }
    }

    @Test
    void autoKeepsItsTargetWithPackets() {
        Link link = link(
                10e6,
                1e5,
                1e-3,
                new Method.Auto(),
                new OnOff(1e6, 0.01, 0.04),
                new Packets(20, Distribution.uniform(1, 35), false));
        int[] mix = {10, limit(link, 1, 10)};

        assertThat(mix[1]).isGreaterThan(10);
        assertThat(MixReport.simulate("link", link, mix, TestLinks.effort(1, 20))
                        .verdict()
                        .passes())
                .isTrue();
    }

    @Property(tries = 12, seed = "1")
    void theClusterMarginHoldsOnRandomLinks(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int queues = 1 << random.nextInt(4);
        Distribution cells = Distribution.uniform(random.nextBoolean() ? 1 : 35, 35);
        Packets call = new Packets(Math.exp(random.nextDouble(-7, -2)) / cells.mean(), cells, false);
        double capacity = Traffic.CELL_BITS * queues;
        Link link = link(
                capacity,
                capacity * random.nextInt(40, 250),
                1e-3,
                new Method.Cluster(queues, random.nextBoolean()),
                call);

        assertThat(MixReport.simulate(
                                "link",
                                link,
                                new int[] {limit(link, 0)},
                                TestLinks.effort(1, 30).forVerdict())
                        .verdict())
                .isEqualTo(Verdict.MET);
    }

    @Test
    void classPoliciesBecomeCallsOfTheLinksOwnLimits(@TempDir Path folder) throws IOException {
        Link link = Configuration.read(Files.writeString(folder.resolve("switch.yaml"), """
                classes: {voice: {model: constant, peak: 1 Mbit/s}, video: {model: constant, peak: 5 Mbit/s}}
                links:
                  link:
                    {capacity: 100 Mbit/s, buffer: 1 s, clr: 1e-9,
                     class-policy: {voice: {reserved-share: 20%, max-calls: 90}, video: {max-share: 0.5}}}
                """))
                .links()
                .get("link");

        assertThat(List.of(limit(link, 0), limit(link, 1), limit(link, 0, 0, 10), limit(link, 1, 70)))
                .containsExactly(90, 10, 50, 6);
    }
}

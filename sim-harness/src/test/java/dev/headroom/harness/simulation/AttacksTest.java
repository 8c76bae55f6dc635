package dev.headroom.harness.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.headroom.harness.TestLinks;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.harness.sources.Attack;
import dev.headroom.harness.sources.Source;
import dev.headroom.harness.verify.MixReport;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The patterns that the adversary tries, against a GCRA written from its definition. */
class AttacksTest {
    private static final double CELL = Traffic.CELL_BITS;
    /** Instants are simulated as nanoseconds, which the clock rounds. This is under a hundredth of a cell. */
    private static final double ROUNDING = 5e-6;

    private static List<Source> choices(Contract contract, boolean inPackets) {
        return DoubleStream.of(0.3, 1, 8)
                .boxed()
                .flatMap(bursts -> Source.of(contract, inPackets).choices(bursts * contract.burstSeconds()).stream())
                .flatMap(List::stream)
                .toList();
    }

    /** The least tolerance with which a GCRA of this rate passes cells, or packets of this many, at these times. */
    private static double tolerance(double[] times, double cells, double rate) {
        double due = times[0];
        double earliest = 0;
        for (double time : times) {
            earliest = Math.max(earliest, due - time);
            due = Math.max(due, time) + cells / rate;
        }
        return earliest;
    }

    @ParameterizedTest
    @CsvSource({
        "1000, 1000, 1, 0, 1",
        "1000, 1000, 1, 0.0045, 1",
        "1000, 130, 1, 0, 1",
        "1000, 130, 20, 0, 1",
        "1000, 400, 7, 0.01, 1",
        "1000, 250, 60, 0.004, 1",
        "1000, 250, 60, 0.004, 8.5"
    })
    void everyPatternPassesBothPolicersAtTheFullSustainedRate(
            double pcr, double scr, double mbs, double cdvt, double packetCells) {
        Contract contract = new Contract(pcr, scr, mbs, cdvt, packetCells * CELL);
        double burstTolerance = (mbs - 1) * (1 / scr - 1 / pcr);
        SplittableRandom random = new SplittableRandom(1);
        double mostUsed = 0;
        for (Source source : choices(contract, true)) {
            double[] times = DoubleStream.generate(new CallPackets(contract, source, 0, 0, random)::next)
                    .limit((long) (1500 / packetCells))
                    .toArray();
            assertThat(tolerance(times, packetCells, pcr)).as("%s", source).isLessThan(cdvt + ROUNDING);
            assertThat(tolerance(times, packetCells, scr))
                    .as("%s", source)
                    .isLessThan(cdvt + burstTolerance + ROUNDING);
            assertThat(packetCells * times.length - scr * times[times.length - 1])
                    .as("cells off the sustained rate")
                    .isCloseTo(0, within(mbs + cdvt * scr + packetCells));
            mostUsed = Math.max(mostUsed, tolerance(times, packetCells, scr));
        }
        assertThat(mostUsed)
                .as("some pattern empties the bucket")
                .isGreaterThan(cdvt + burstTolerance - packetCells / scr);
    }

    /** Each cell is spread over its share of the time, so the fluid is up to a cell ahead of what the policer passes. */
    @ParameterizedTest
    @CsvSource({"1000, 130, 20, 0", "1000, 250, 60, 0.004"})
    void everyReportedFluidPatternIsWithinACellOfThePolicer(double pcr, double scr, double mbs, double cdvt) {
        for (Source source : choices(new Contract(pcr, scr, mbs, cdvt), false)) {
            List<Attack.Step> steps = source.attack().orElseThrow().steps();
            double overPeak = 0;
            double overMean = 0;
            for (Attack.Step step :
                    Stream.concat(steps.stream(), steps.stream()).toList()) {
                overPeak = Math.max(0, overPeak + step.cells() - pcr * step.seconds());
                overMean = Math.max(0, overMean + step.cells() - scr * step.seconds());
                assertThat(overPeak).isLessThan(cdvt * pcr + ROUNDING);
                assertThat(overMean).isLessThan(cdvt * scr + (mbs - 1) * (1 - scr / pcr) + 1);
            }
        }
    }

    /** By a separate simulator these calls lose 4e-7 in plain bursts, and 1e-4 with 0.1 s at the SCR on either side. */
    @Test
    void theAdversaryFindsTheShouldersOfABurst() {
        MixReport report = TestLinks.verify(
                TestLinks.link(149.76e6, 5000 * CELL, 1e-5, new Method.Auto(), new Contract(10_000, 2000, 200, 0)),
                175);
        assertThat(report.clr()).isBetween(0.8e-4, 2e-4);
        assertThat(report.patterns().get("a").description()).contains("s at the SCR, 200 cells at the PCR");
    }

    @Test
    void theAdversaryUsesTheToleranceOfALongBurst() {
        Link early = TestLinks.link(149.76e6, 500 * CELL, 1e-9, new Method.Auto(), new Contract(1000, 500, 5000, 0.1));
        MixReport report = TestLinks.verify(early, 200);
        assertThat(report.verdict()).as("the peak rates fit").isEqualTo(Verdict.MISSED);
        assertThat(report.patterns().get("a").description()).contains("cells early");
    }
}

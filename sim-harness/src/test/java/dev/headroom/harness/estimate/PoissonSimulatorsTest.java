package dev.headroom.harness.estimate;

import static dev.headroom.harness.TestLinks.link;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headroom.harness.TestLinks;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.queueing.pbs.SharedBuffer;
import dev.headroom.precompute.queueing.pbs.SharingSolution;
import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.ServiceTime;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The simulators against values from elsewhere. A link of 424 bit/s sends one cell a second. */
class PoissonSimulatorsTest {
    private static final double CELL = Traffic.CELL_BITS;

    private static void assertHolds(Estimate estimate, double truth) {
        assertThat(truth).isBetween(estimate.low(), estimate.high());
        assertThat(estimate.clr()).isCloseTo(truth, withinPercentage(15));
    }

    private static List<Estimate> simulate(Link link, int... mix) {
        return Loss.ofMix(link, mix, TestLinks.effort(1, 40));
    }

    private static Packets cells(double perSecond, boolean low) {
        return new Packets(perSecond, Distribution.constant(1), low);
    }

    @Test
    void bufferSharingLosesWhatTheExampleOfAhnAndLeeDoes() {
        Link link = link(
                CELL / 0.3,
                5 * CELL,
                1e-9,
                new Method.Pbs(1e-9, 3, 0.01, ServiceTime.Tabulated.constant(1)),
                cells(1, false),
                cells(1, true));
        List<Estimate> losses = simulate(link, 1, 2);

        assertHolds(losses.get(0), 0.001820110);
        assertHolds(losses.get(1), 0.130848172);
        assertThat(simulate(link, 1, 0).get(1).high()).isZero();
    }

    @Test
    void bufferSharingFollowsItsSolverForOtherServiceTimes() {
        for (ServiceTime service :
                List.of(new ServiceTime.Erlang(3, 1), ServiceTime.Tabulated.of(Map.of(0.5, 3.0, 4.0, 1.0)))) {
            Link link = link(
                    CELL, 6 * CELL, 1e-9, new Method.Pbs(1e-9, 4, 0.1, service), cells(0.3, false), cells(0.3, true));

            assertHolds(
                    simulate(link, 1, 1).get(0),
                    new SharingSolution(new SharedBuffer(0.3, 0.3, 0.1, 4, 6, service)).highLoss());
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aBatchQueueWithOnePlaceKeepsOneCellOrNoneOfALongerPacket(int policy) {
        Link link = link(
                CELL, 0, 1e-9, new Method.Batch(policy, false), new Packets(0.5, Distribution.uniform(1, 2), false));
        double keptInASlot = 1 - Math.exp(policy == 1 ? -0.5 : -0.25);

        assertHolds(simulate(link, 1).get(0), 1 - keptInASlot / 0.75);
    }

    @ParameterizedTest
    @CsvSource({"1, 1, 0.5, 200, false, 1.6e-4", "1, 1, 0.5, 200, true, 5.0e-4", "2, 4, 0.5, 150, false, 1.6e-4"})
    void clustersLoseWhatASeparateSimulationFound(
            int queues, int calls, double load, int places, boolean packets, double loss) {
        Packets stream = new Packets(load * queues / calls / 35, Distribution.constant(35), false);
        Link link = link(CELL * queues, CELL * queues * places, 1e-9, new Method.Cluster(queues, packets), stream);

        // Those figures are from one rough run each.
        assertThat(simulate(link, calls).get(0).clr()).isCloseTo(loss, withinPercentage(30));
    }

    @Test
    void slottedCallsWithoutABufferLoseTheirExcess() {
        Link link = link(1.5 * CELL, 0, 1e-9, new Method.Martingale(), new OnOff(CELL, 2, 6));

        // One whole cell leaves in a slot, and both calls are on in one slot of 16.
        assertHolds(simulate(link, 2).get(0), 1.0 / 16 / 0.5);
    }

    @Test
    void packetsInAFluidBufferLoseWhatTheFiniteDamDoes() {
        Distribution sizes = Distribution.negativeBinomial(100, 1);
        Link link = link(CELL, 500 * CELL, 1e-9, new Method.Auto(), new Packets(0.5 / 100, sizes, false));
        double fade = Math.exp(-0.5 * 5);

        // The sizes are all but exponential, for which the loss has a closed form.
        assertHolds(simulate(link, 1).get(0), 0.5 * fade / (1 - 0.5 * fade));
    }
}

package dev.headroom.protocol.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.Ladder.Rung;
import dev.headroom.protocol.table.LinkTable.Quota;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReducedTableTest {
    private static final Signalling.Sum PEAKS = new Signalling.Sum(new double[] {1e6, 10e6}, 0, 1, 0, 0, 100e6);

    /** One of each shape, for a link of two classes whose contract grid has one row. */
    static Shrinking everyShape() {
        RuleFamily.Steps steps = new RuleFamily.Steps(new double[] {60e6, 80e6}, new int[] {0, 1}, new int[] {7, 5});
        float[] ones = new float[ContractGrid.COLUMNS];
        Arrays.fill(ones, 1);
        Allowances allowances = new Allowances(100e6, Ladder.of(ones), ones, ones, Ladder.of(0.0));
        CumulantGrid grid = new CumulantGrid(
                new double[] {1, 2},
                List.of(new CumulantGrid.Row(new float[][] {ones, ones}, CumulantGrid.Bonus.LOG_SHARE, 1)),
                allowances);
        return new Shrinking(
                List.of(
                        new RuleFamily.Counts(steps),
                        new RuleFamily.Stairs(1, steps),
                        new RuleFamily.Scaled(new Ladder<>(
                                List.of(new Rung<>(50e6, new Rule.Count(new int[] {9, 2}))))),
                        new RuleFamily.Grids(Ladder.of(grid), List.of(new Rule.Row(new long[] {9}, new long[][] {
                            {1}, {2}
                        }))),
                        RuleFamily.Signalled.SUMS,
                        RuleFamily.Signalled.GRID),
                new SignallingFamily(
                        true,
                        List.of(List.of(SignallingFamily.Sums.proportional(PEAKS, 100e6))),
                        new SignallingFamily.Grid(
                                allowances,
                                allowances,
                                2,
                                List.of(
                                        new SignallingFamily.Known(ones, ones, 4),
                                        new SignallingFamily.Policed(new Envelope().ofContract(9, 3, 20, 0, 1))))));
    }

    /** 100 Mbit/s by peak rates, for calls of 1 and of 10 Mbit/s. */
    private static LinkTable peakRates(Shares shares) {
        List<Rule> rules = List.of(Budget.rule(List.of(List.of(PEAKS))));
        IntUnaryOperator alone = classIndex -> Rule.mostAlone(rules, classIndex, Limits.MAX_CALLS);
        return new LinkTable(
                "peak",
                100e6,
                Limits.MAX_CALLS,
                List.of(0, 1),
                shares.quotas(alone),
                rules,
                new Signalling(1e-9, 0.01, List.of(List.of(PEAKS)), Signalling.NO_GRID, new long[2][0]),
                List.of(),
                new LinkPolicy(true, false, 0, 1000, 1, List.of(), shares.caps(alone), shares),
                null);
    }

    private static LinkTable peakRates() {
        return peakRates(new Shares(List.of(Shares.OfClass.ANY, Shares.OfClass.ANY), List.of()));
    }

    private static LinkTable shrinkable(LinkTable table) {
        return table.with(Shrinking.proportional(table));
    }

    private static boolean fits(LinkTable table, int... mix) {
        return table.rules().stream().anyMatch(rule -> rule.holds(mix));
    }

    @Test
    void linearRulesScaleExactlyAndAFixedBufferDelaysLonger() {
        LinkTable full = shrinkable(peakRates());
        LinkTable quarter = full.at(25e6);
        Signalling signalling = Objects.requireNonNull(quarter.signalling());

        assertThat(full.at(100e6)).isSameAs(full);
        assertThat(quarter.capacityBps()).isEqualTo(25e6);
        assertThat(fits(quarter, 5, 2)).isTrue();
        assertThat(fits(quarter, 6, 2)).isFalse();
        assertThat(signalling.sumsHold(new int[] {5, 2}, new long[Weights.TOTALS]))
                .isTrue();
        assertThat(signalling.sumsHold(new int[] {6, 2}, new long[Weights.TOTALS]))
                .isFalse();
        assertThat(signalling.delaySeconds()).isEqualTo(0.04);
    }

    @Test
    void noRateAndATableThatCannotShrinkAdmitNothing() {
        assertThat(peakRates().canShrink()).isFalse();
        for (LinkTable empty :
                List.of(peakRates().at(99e6), shrinkable(peakRates()).at(0))) {
            assertThat(fits(empty, 1, 0)).isFalse();
            assertThat(Objects.requireNonNull(empty.signalling()).sumsHold(new int[2], new long[Weights.TOTALS]))
                    .isFalse();
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {-1, 100.1e6, Double.NaN})
    void aRateOutsideTheConfiguredOneIsRefused(double bps) {
        assertThatThrownBy(() -> shrinkable(peakRates()).at(bps)).hasMessageContaining("is not from 0 to");
    }

    @Test
    void sharesFollowTheRateAndCallLimitsDoNot() {
        LinkTable half = shrinkable(peakRates(new Shares(
                        List.of(new Shares.OfClass(Limits.MAX_CALLS, 0.6, 0.2), new Shares.OfClass(4, 1, 0)),
                        List.of(new Shares.Group("all", List.of(0, 1), 45, 0.8)))))
                .at(50e6);

        assertThat(half.quotas()).containsExactly(new Quota(30, 10), new Quota(4, 0));
        assertThat(half.policy().caps().get(0).limit()).isEqualTo(45);
        assertThat(half.policy().caps().get(1).holds(new int[] {20, 2})).isTrue();
        assertThat(half.policy().caps().get(1).holds(new int[] {21, 2})).isFalse();
    }

    @Test
    void reservesFitTogetherAndLeaveOthersNoMoreRoomThanBefore() {
        LinkTable full = shrinkable(peakRates(new Shares(
                List.of(new Shares.OfClass(Limits.MAX_CALLS, 1, 0.5), new Shares.OfClass(Limits.MAX_CALLS, 1, 0.5)),
                List.of())));
        for (double bps = 0; bps < 100e6; bps += 0.7e6) {
            LinkTable reduced = full.at(bps);
            assertThat(fits(
                            reduced,
                            reduced.quotas().stream()
                                    .mapToInt(Quota::reservedCalls)
                                    .toArray()))
                    .isTrue();
        }
        LinkTable one = shrinkable(peakRates(
                new Shares(List.of(Shares.OfClass.ANY, new Shares.OfClass(Limits.MAX_CALLS, 1, 0.5)), List.of())));
        assertThat(one.at(99e6).quotas().get(1).reservedCalls()).isEqualTo(5);
        assertThat(one.at(60e6).quotas().get(1).reservedCalls()).isEqualTo(3);
    }

    @Test
    void aStepHoldsFromItsRateUpAndForFewerCalls() {
        LinkTable full = peakRates()
                .with(new Shrinking(
                        List.of(new RuleFamily.Stairs(
                                1,
                                new RuleFamily.Steps(new double[] {60e6, 80e6}, new int[] {1, 3}, new int[] {40, 45}))),
                        null));

        assertThat(fits(full.at(59e6), 1, 0)).isFalse();
        assertThat(fits(full.at(60e6), 40, 1)).isTrue();
        assertThat(fits(full.at(79e6), 0, 2)).isFalse();
        assertThat(fits(full.at(80e6), 45, 0)).isTrue();
        assertThat(fits(full.at(80e6), 46, 0)).isFalse();
    }
}

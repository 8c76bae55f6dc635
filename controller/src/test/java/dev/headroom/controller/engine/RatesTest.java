package dev.headroom.controller.engine;

import static dev.headroom.controller.TestTables.EAST;
import static dev.headroom.controller.TestTables.SMALL;
import static dev.headroom.controller.TestTables.at;
import static dev.headroom.controller.TestTables.policy;
import static dev.headroom.controller.TestTables.withPolicies;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.TestTables;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.LinkPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RatesTest {
    /** Each call sends 1 Mbit/s on average, with a standard deviation of as much that it forgets in a second. */
    private static final LinkPolicy.Sending BURSTY = new LinkPolicy.Sending(1, 1e6, 1e12, 1);

    private Engine engine;
    private long now = 1;

    private void start(boolean sheds, int... priorities) {
        engine = new Engine(withPolicies(TestTables.threeLinks(), policy(sheds, 0, BURSTY, BURSTY)), 16);
        engine.time(now);
        IntStream.range(0, priorities.length)
                .forEach(call -> engine.admit(0, call, at(priorities[call], CallPath.of(EAST, SMALL))));
    }

    /** Returns the background traffic after them. */
    private long report(long everyMillis, double... megabits) {
        for (double rate : megabits) {
            now += everyMillis;
            engine.time(now);
            engine.rates().report(EAST, Math.round(rate * 1e6));
            engine.rates().settle();
        }
        return engine.rates().setting(EAST).backgroundBps();
    }

    private void setCapacity(long bps) {
        engine.rates().setCapacity(EAST, bps);
        engine.rates().settle();
    }

    @Test
    void aLinkThatKeepsItsCallsRefusesNewOnesUntilItsCapacityIsBack() {
        start(false, 7, 7, 7, 7, 7, 7);
        setCapacity(5_500_000);

        assertThat(engine.liveCalls()).isEqualTo(6);
        assertThat(engine.link(EAST).isOverLimit()).isTrue();
        assertThat(engine.ask(CallPath.of(EAST, SMALL))).isEqualTo(Outcome.NO_CELL_RATE);
        setCapacity(10_000_000);
        assertThat(engine.link(EAST).room(SMALL)).isEqualTo(4);
    }

    @Test
    void aLinkShedsItsWeakestCallsUntilTheRestFitAndAtZeroAllOfThem() {
        start(true, 0, 7, 3, 0, 5, 1);
        List<Long> shed = new ArrayList<>();
        engine.onEnding((call, reason, link, stays) -> shed.add(call.id()));

        setCapacity(3_500_000);
        assertThat(shed).containsExactly(1L, 4L, 2L);
        setCapacity(0);
        assertThat(engine.liveCalls()).isZero();
    }

    @Test
    void aLowerCapacityShedsNoCallForBackgroundTraffic() {
        start(true, 7, 7, 7, 7);
        report(30_000, 10, 10, 10, 10);

        setCapacity(5_000_000);

        assertThat(List.of(engine.liveCalls(), engine.link(EAST).room(SMALL))).containsExactly(4, 0);
    }

    @Test
    void theSameCapacityAgainShedsCallsThatHaveBeenDeclaredSince() {
        start(true, 0);
        setCapacity(1_000_000);
        engine.install(0, 9, at(7, CallPath.of(EAST, SMALL)), Engine.NEVER);

        setCapacity(1_000_000);

        assertThat(engine.call(0, 9)).isNull();
    }

    @Test
    void anExcessCountsOnceThreeReportsInARowHaveIt() {
        start(false, 7, 7, 7, 7);

        assertThat(report(30_000, 4, 7, 7, 4, 7, 7)).isZero();
        assertThat(report(30_000, 7)).isEqualTo(3_000_000);
        assertThat(engine.link(EAST).room(SMALL)).isEqualTo(3);
        assertThat(report(30_000, 4)).isZero();
    }

    @Test
    void chanceExplainsMoreOfShortReportsThanOfLongOnes() {
        start(false, 7, 7, 7, 7);

        assertThat(report(100, 7, 7, 7, 7)).as("1.5 standard deviations").isZero();
        assertThat(report(10_000, 7, 7, 7)).isEqualTo(3_000_000);
    }

    @Test
    void reportsOfWhatTheCallsDeclareSeldomMakeBackgroundTraffic() {
        start(false, 7, 7, 7, 7);
        Random random = new Random(1);

        // Over 10 s, four such calls have a standard deviation of 2 / √10.
        long alarms = IntStream.range(0, 20_000)
                .filter(any -> report(10_000, 4 + random.nextGaussian() * 2 / Math.sqrt(10)) > 0)
                .count();

        assertThat(alarms).isLessThan(20);
    }

    @Test
    void lowReportsAdmitNoMoreThanTheTables() {
        start(false, 7, 7, 7, 7);

        assertThat(report(30_000, 0, 0, 0, 0)).isZero();
        assertThat(engine.link(EAST).room(SMALL)).isEqualTo(6);
    }

    @Test
    void backgroundTrafficShedsNobodyAndGoesWhenItsReportsAreStale() {
        start(true, 7, 7, 7, 7);
        report(30_000, 20, 20, 20, 20);
        assertThat(List.of(engine.liveCalls(), engine.link(EAST).room(SMALL))).containsExactly(4, 0);

        engine.time(now + 59_999);
        engine.rates().settle();
        assertThat(engine.link(EAST).room(SMALL)).isZero();
        engine.time(now + 60_000);
        engine.rates().settle();
        assertThat(engine.link(EAST).room(SMALL)).isEqualTo(6);
        assertThat(engine.rates().measuredBps(EAST)).isZero();
    }
}

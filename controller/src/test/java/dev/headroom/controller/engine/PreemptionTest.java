package dev.headroom.controller.engine;

import static dev.headroom.controller.TestTables.EAST;
import static dev.headroom.controller.TestTables.LARGE;
import static dev.headroom.controller.TestTables.SMALL;
import static dev.headroom.controller.TestTables.WEST;
import static dev.headroom.controller.TestTables.at;
import static dev.headroom.controller.TestTables.policy;
import static dev.headroom.controller.TestTables.withPolicies;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.TestTables;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.LinkTable;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.Tables;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PreemptionTest {
    private final List<String> endings = new ArrayList<>();
    private Engine engine;
    private long lastCall;

    private void start(Tables tables) {
        engine = new Engine(tables, 4096);
        engine.time(1);
        engine.onEnding((call, reason, link, stays) -> endings.add(call.id() + (stays ? " stays" : "")));
    }

    /** Their ids count up from 1. */
    private void admit(int calls, CallPath path) {
        for (int call = 0; call < calls; call++) {
            assertThat(engine.admit(0, ++lastCall, path)).isEqualTo(Outcome.ADMITTED);
        }
    }

    @Test
    void theNewestOfTheWeakestGoesFirst() {
        start(TestTables.threeLinks());
        admit(4, at(5, CallPath.of(EAST, SMALL)));
        admit(2, at(6, CallPath.of(EAST, SMALL)));
        admit(4, CallPath.of(EAST, SMALL));

        admit(1, at(1, CallPath.of(EAST, LARGE)));

        assertThat(endings).containsExactly("6", "5", "4", "3");
        assertThat(engine.preempted()).isEqualTo(4);
    }

    @Test
    void aWeakerCallIsSparedIfAStrongerVictimMakesRoomAnyway() {
        start(TestTables.threeLinks());
        admit(2, at(7, CallPath.of(EAST, SMALL)));
        admit(2, at(3, CallPath.of(EAST, LARGE)));

        admit(1, at(1, CallPath.of(EAST, LARGE)));

        assertThat(endings).containsExactly("4");
    }

    @Test
    void aSmallCallDisplacesASmallOneAndALargeCallALargeOne() {
        start(TestTables.threeLinks());
        admit(3, at(7, CallPath.of(EAST, SMALL)));
        admit(1, at(7, CallPath.of(EAST, LARGE)));
        admit(3, at(7, CallPath.of(EAST, SMALL)));

        admit(1, at(0, CallPath.of(EAST, SMALL)));
        admit(1, at(0, CallPath.of(EAST, LARGE)));

        assertThat(endings).containsExactly("7", "4");
    }

    @Test
    void aStrongCallTakesTheWeakestCallsPlaceInAFullCallTable() {
        engine = new Engine(withPolicies(TestTables.threeLinks(), policy(false, 30)), 3);
        admit(1, at(5, CallPath.of(EAST, SMALL)));
        admit(1, at(6, CallPath.of(EAST, SMALL)));
        admit(1, at(7, CallPath.of(WEST, SMALL)));

        assertThat(engine.admit(0, 8, at(6, CallPath.of(EAST, SMALL)))).isEqualTo(Outcome.CALL_TABLE_FULL);
        assertThat(engine.admit(0, 9, at(0, CallPath.of(EAST, SMALL)))).isEqualTo(Outcome.ADMITTED);
        assertThat(engine.call(0, 2)).isNull();
    }

    @Test
    void aRefusalOnALaterHopDisplacesNobody() {
        start(TestTables.threeLinks());
        admit(10, at(7, CallPath.of(EAST, SMALL)));
        admit(10, at(2, CallPath.of(WEST, SMALL)));

        assertThat(engine.admit(0, 99, at(2, CallPath.of(EAST, SMALL).add(WEST, SMALL))))
                .isEqualTo(Outcome.NO_CELL_RATE);
        assertThat(List.of(
                        engine.refusingLink(),
                        engine.preempted(),
                        engine.link(EAST).calls(SMALL)))
                .containsExactly(WEST, 0, 10);
        assertThat(endings).isEmpty();
    }

    @Test
    void aCallThatNeedsMoreVictimsThanTheLimitIsRefused() {
        start(TestTables.oneLink(
                "east",
                List.of("small", "large", "larger"),
                TestTables.sum(2000, 1, Limits.MAX_VICTIMS, Limits.MAX_VICTIMS + 1)));
        admit(2000, at(7, CallPath.of(EAST, SMALL)));

        assertThat(engine.admit(0, 0, at(0, CallPath.of(EAST, 2)))).isEqualTo(Outcome.NO_CELL_RATE);
        assertThat(engine.admit(0, 0, at(0, CallPath.of(EAST, LARGE)))).isEqualTo(Outcome.ADMITTED);
        assertThat(endings).hasSize(Limits.MAX_VICTIMS);
    }

    @ParameterizedTest
    @CsvSource({"64, ADMITTED", "65, NO_CELL_RATE"})
    void theVictimsDifferentDescriptorsHaveALimit(int victims, Outcome expected) {
        Signalling.Sum units = new Signalling.Sum(new double[] {victims}, 1, 0, 0, 0, 100);
        start(TestTables.withFirstKind(
                TestTables.oneLink("east", List.of("large"), TestTables.sum(100, victims)),
                List.of(LinkTable.Quota.NONE),
                new Signalling(1e-6, 0.01, List.of(List.of(units)), Signalling.NO_GRID, new long[1][0])));
        for (int call = 1; call <= 100; call++) {
            CallPath path = at(7, CallPath.of(EAST, CallPath.SIGNALLED));
            path.descriptor().cbr(call);
            admit(1, path);
        }

        assertThat(engine.admit(0, 0, at(0, CallPath.of(EAST, 0)))).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({"2, 3", "8, 8", "255, 0", "0, 255", "-1, -1"})
    void aBadPriorityChangesNothing(int setup, int holding) {
        start(TestTables.threeLinks());
        admit(1, CallPath.of(EAST, SMALL));
        CallPath path = CallPath.of(EAST, LARGE);
        path.terms().priority(setup, holding);

        assertThat(List.of(
                        engine.admit(0, 2, path),
                        engine.ask(path),
                        engine.modify(0, 1, path),
                        engine.install(0, 2, path, Engine.NEVER)))
                .containsOnly(Outcome.BAD_PRIORITY);
        assertThat(engine.link(EAST).calls(LARGE)).isZero();
    }

    @Test
    void aVictimInItsGraceStillCountsWhereItWasNotDisplaced() {
        start(withPolicies(TestTables.threeLinks(), policy(false, 30)));
        admit(10, at(7, CallPath.of(EAST, SMALL).add(WEST, SMALL)));

        admit(1, at(0, CallPath.of(EAST, SMALL)));

        assertThat(List.of(
                        engine.liveCalls(),
                        engine.counts().displaced(EAST),
                        engine.counts().displaced(WEST),
                        engine.link(WEST).room(SMALL)))
                .containsExactly(11, 1, 0, 0);
        assertThat(engine.modify(0, 10, CallPath.of(EAST, SMALL).add(WEST, SMALL)))
                .as("staying is no reroute")
                .isEqualTo(Outcome.NO_CELL_RATE);
        assertThat(engine.expire(30, 9, (owner, id, until, path) -> {})).isFalse();
        assertThat(endings).containsExactly("10 stays");
        engine.expire(31, 9, (owner, id, until, path) -> {});
        assertThat(endings).containsExactly("10 stays", "10");
        assertThat(List.of(
                        engine.counts().displaced(EAST),
                        engine.link(EAST).room(SMALL),
                        engine.link(WEST).room(SMALL)))
                .containsExactly(0, 0, 1);
    }

    @Test
    void aVictimThatReroutesIsSafe() {
        start(withPolicies(TestTables.threeLinks(), policy(false, 30)));
        admit(10, at(7, CallPath.of(EAST, SMALL)));
        admit(1, at(0, CallPath.of(EAST, SMALL)));

        assertThat(engine.modify(0, 10, CallPath.of(WEST, SMALL))).isEqualTo(Outcome.MODIFIED);
        engine.expire(1000, 9, (owner, id, until, path) -> {});

        assertThat(endings).containsExactly("10 stays");
        assertThat(List.of(engine.liveCalls(), engine.counts().displaced(EAST))).containsExactly(11, 0);
    }

    @Test
    void aVictimGetsNoGraceIfALinkWithoutOneNeedsItsRoom() {
        start(withPolicies(TestTables.threeLinks(), policy(false, 30)));
        admit(10, at(7, CallPath.of(EAST, SMALL).add(WEST, SMALL)));

        admit(1, at(0, CallPath.of(EAST, SMALL).add(WEST, SMALL)));

        assertThat(endings).containsExactly("10");
    }

    @Test
    void aCallThatReservesNothingIsDisplacedOnlyForAPlaceAmongTheCalls() {
        start(TestTables.threeLinksWithDescriptors());
        CallPath bestEffort = at(7, CallPath.of(EAST, CallPath.SIGNALLED).add(TestTables.SPUR, CallPath.SIGNALLED));
        bestEffort.descriptor().ubr(0);
        admit(2, bestEffort);
        admit(10, at(3, CallPath.of(EAST, SMALL)));

        admit(1, at(0, CallPath.of(EAST, SMALL)));
        admit(1, at(0, CallPath.of(TestTables.SPUR, SMALL)));

        assertThat(endings).containsExactly("12", "2");
    }
}

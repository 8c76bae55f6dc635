package dev.headroom.controller.engine;

import static dev.headroom.controller.TestTables.EAST;
import static dev.headroom.controller.TestTables.LARGE;
import static dev.headroom.controller.TestTables.SMALL;
import static dev.headroom.controller.TestTables.SPUR;
import static dev.headroom.controller.TestTables.WEST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.TestTables;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.LinkTable;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EngineTest {
    private final Engine engine = new Engine(TestTables.threeLinks(), 100);

    @Test
    void aPathIsReservedOnAllLinksOrOnNone() {
        engine.admit(0, 1, CallPath.of(WEST, LARGE));
        engine.admit(0, 2, CallPath.of(WEST, LARGE));

        assertThat(engine.admit(0, 3, CallPath.of(EAST, LARGE).add(WEST, LARGE)))
                .isEqualTo(Outcome.NO_CELL_RATE);
        assertThat(engine.refusingLink()).isEqualTo(WEST);
        assertThat(engine.link(EAST).calls(LARGE)).isZero();
        assertThat(engine.admit(0, 3, CallPath.of(EAST, LARGE).add(WEST, SMALL)))
                .isEqualTo(Outcome.ADMITTED);
        assertThat(List.of(engine.link(EAST).room(SMALL), engine.link(WEST).room(SMALL)))
                .containsExactly(6, 1);
    }

    @Test
    void aLinkNamedThriceMustHoldAllThreeHops() {
        assertThat(engine.ask(CallPath.of(EAST, LARGE).add(EAST, LARGE))).isEqualTo(Outcome.FITS);
        assertThat(engine.ask(CallPath.of(EAST, LARGE).add(EAST, LARGE).add(EAST, LARGE)))
                .isEqualTo(Outcome.NO_CELL_RATE);
        assertThat(engine.link(EAST).room(SMALL)).isEqualTo(10);
    }

    @Test
    void admittingTwiceReservesOnce() {
        engine.admit(0, 1, CallPath.of(EAST, LARGE));

        assertThat(engine.admit(0, 1, CallPath.of(EAST, LARGE))).isEqualTo(Outcome.ALREADY_ADMITTED);
        assertThat(engine.admit(0, 1, CallPath.of(EAST, SMALL))).isEqualTo(Outcome.ID_IN_USE);
        assertThat(engine.link(EAST).room(SMALL)).isEqualTo(6);
    }

    @Test
    void releasingTwiceFreesCapacityOnce() {
        engine.admit(0, 1, CallPath.of(EAST, LARGE));
        engine.admit(1, 1, CallPath.of(EAST, LARGE));

        assertThat(engine.release(0, 1)).isEqualTo(Outcome.RELEASED);
        assertThat(engine.release(0, 1)).isEqualTo(Outcome.UNKNOWN_CALL);
        assertThat(engine.link(EAST).room(SMALL)).isEqualTo(6);
    }

    @Test
    void eachRefusalHasItsCause() {
        engine.admit(0, 1, CallPath.of(SPUR, SMALL).add(SPUR, SMALL));

        assertThat(engine.ask(CallPath.of(SPUR, SMALL)).cause()).isEqualTo((short) 45);
        assertThat(engine.ask(CallPath.of(SPUR, LARGE)).cause()).isEqualTo((short) 49);
        assertThat(engine.ask(CallPath.of(3, SMALL))).isEqualTo(Outcome.UNKNOWN_LINK);
        assertThat(engine.ask(CallPath.of(EAST, 2))).isEqualTo(Outcome.UNKNOWN_CLASS);
        assertThat(engine.ask(new CallPath()).cause()).isEqualTo((short) 73);
    }

    @Test
    void aRefusedModifyKeepsTheOldReservation() {
        engine.admit(0, 1, CallPath.of(EAST, LARGE).add(EAST, LARGE));
        engine.admit(0, 2, CallPath.of(EAST, SMALL));

        assertThat(engine.modify(0, 2, CallPath.of(WEST, SMALL).add(EAST, LARGE)))
                .isEqualTo(Outcome.NO_CELL_RATE);
        assertThat(List.of(engine.link(EAST).room(SMALL), engine.link(WEST).room(SMALL)))
                .containsExactly(1, 10);
        assertThat(engine.modify(0, 2, CallPath.of(EAST, SMALL).add(EAST, SMALL)))
                .isEqualTo(Outcome.MODIFIED);
        assertThat(engine.modify(0, 3, CallPath.of(WEST, SMALL))).isEqualTo(Outcome.UNKNOWN_CALL);
    }

    @Test
    void aReservedShareIsKeptFreeAndALargestShareIsNotPassed() {
        Engine shared = new Engine(
                TestTables.withQuotas(TestTables.threeLinks(), LinkTable.Quota.NONE, new LinkTable.Quota(1, 1)), 100);
        IntStream.range(0, 10).forEach(id -> shared.admit(0, id, CallPath.of(EAST, SMALL)));

        assertThat(shared.liveCalls()).isEqualTo(6);
        assertThat(shared.admit(0, 10, CallPath.of(EAST, LARGE))).isEqualTo(Outcome.ADMITTED);
        assertThat(shared.ask(CallPath.of(WEST, LARGE).add(WEST, LARGE))).isEqualTo(Outcome.CLASS_LIMIT);
    }

    @Test
    void aFullCallTableIsAnOrdinaryRefusal() {
        Engine tiny = new Engine(TestTables.threeLinks(), 1);
        tiny.admit(0, 1, CallPath.of(EAST, SMALL));

        assertThat(tiny.admit(0, 2, CallPath.of(EAST, SMALL)).cause()).isEqualTo((short) 47);
        assertThat(tiny.admit(0, 1, CallPath.of(EAST, SMALL))).isEqualTo(Outcome.ALREADY_ADMITTED);
        tiny.release(0, 1);
        assertThat(tiny.admit(0, 2, CallPath.of(EAST, SMALL))).isEqualTo(Outcome.ADMITTED);
    }

    @Test
    void roomBesideAMixLeavesTheLinkAsItWas() {
        assertThat(engine.link(EAST).roomBeside(SMALL, new int[] {1, 2})).isEqualTo(1);
        assertThat(engine.link(EAST).roomBeside(SMALL, new int[] {0, 3})).isEqualTo(-1);
        assertThat(engine.link(EAST).room(SMALL)).isEqualTo(10);
    }
}

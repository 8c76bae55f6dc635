package dev.headroom.controller.node;

import static dev.headroom.controller.TestTables.EAST;
import static dev.headroom.controller.TestTables.SMALL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.TestTables;
import dev.headroom.controller.change.Change;
import dev.headroom.controller.journal.JournalReader;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds and journal times, when the wall clock is set or the machine stops. */
class ClockChangesTest {
    private static final long START = 1_800_000_000_000L;
    private static final long HOUR = 3_600_000;
    private static final long HOLD = 30_000;

    @TempDir
    Path folder;

    private final TestClocks clocks = new TestClocks(START);

    private TestNode open() {
        return new TestNode(
                TableSet.of(TestTables.threeLinks()), new Storage(folder, false, 65_536, 1 << 20, false), 10, clocks);
    }

    private static void hold(TestNode node, long callId) {
        assertThat(node.admit(node.connect("a"), callId, CallPath.of(EAST, SMALL), HOLD))
                .isEqualTo(Outcome.ADMITTED);
        node.commit();
    }

    private void assertHoldEndsIn(TestNode node, long millis) {
        clocks.pass(millis - 1);
        node.takeTurn();
        assertThat(node.engine().liveCalls()).isOne();
        clocks.pass(1);
        node.takeTurn();
        assertThat(node.engine().liveCalls()).isZero();
    }

    @Test
    void aRestartThreeDaysBackDoesNotLengthenAHold() {
        try (TestNode node = open()) {
            hold(node, 1);
        }
        clocks.pass(10_000);
        clocks.correctBy(-72 * HOUR);

        try (TestNode node = open()) {
            assertHoldEndsIn(node, HOLD - 10_000);
        }
    }

    @ParameterizedTest
    @CsvSource({"1, false", "-1, false", "1, true", "-1, true"})
    void aCorrectionBeforeAHoldDoesNotChangeItAtTheNextStart(int hours, boolean reboot) {
        try (TestNode node = open()) {
            clocks.correctBy(hours * HOUR);
            hold(node, 1);
        }
        if (reboot) {
            clocks.reboot(4000, 6000);
        } else {
            clocks.pass(10_000);
        }

        try (TestNode node = open()) {
            assertHoldEndsIn(node, HOLD - 10_000);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, -1})
    void aCorrectionMovesJournalTimesAndNoRunningHold(int hours) {
        try (TestNode node = open()) {
            hold(node, 1);
            clocks.correctBy(hours * HOUR);
            assertHoldEndsIn(node, HOLD);
            hold(node, 2);
        }

        List<Long> times = new ArrayList<>();
        JournalReader.readHistory(folder, change -> {
            if (change.kind() == Change.Kind.ADMITTED) {
                times.add(change.millis());
                times.add(change.heldUntil() + change.node().wallOffsetMillis());
            }
        });
        long second = START + hours * HOUR + HOLD;
        assertThat(times).containsExactly(START, START + HOLD, second, second + HOLD);
    }

    @Test
    void aRebootWithTheClockSetBackEndsEveryHold() {
        try (TestNode node = open()) {
            hold(node, 1);
            node.journalled.stop();
        }
        clocks.reboot(1000, 1000);
        clocks.correctBy(-HOUR);

        try (TestNode node = open()) {
            assertThat(node.engine().liveCalls()).isZero();
            hold(node, 2);
            assertHoldEndsIn(node, HOLD);
        }
    }

    @Test
    void aSuspendCountsForEarlierHoldsAndNotForLaterOnes() {
        try (TestNode node = open()) {
            hold(node, 1);
            clocks.sleep(HOUR);
            node.takeTurn();
            assertThat(node.engine().liveCalls()).isZero();
            hold(node, 2);
        }

        try (TestNode node = open()) {
            assertHoldEndsIn(node, HOLD);
        }
    }

    @ParameterizedTest
    @CsvSource({"false, false, true", "true, false, false", "false, true, false"})
    void aPowerCutAsksForAResyncUnlessAllWasOnTheDisk(boolean sync, boolean stopped, boolean mustResync) {
        try (TestNode node = new TestNode(
                TableSet.of(TestTables.threeLinks()), new Storage(folder, sync, 65_536, 0, false), 10, clocks)) {
            hold(node, 1);
            if (stopped) {
                node.journalled.stop();
            }
        }
        clocks.reboot(1000, 1000);

        try (TestNode node = open()) {
            assertThat(node.mustResync("a")).isEqualTo(mustResync);
        }
    }
}

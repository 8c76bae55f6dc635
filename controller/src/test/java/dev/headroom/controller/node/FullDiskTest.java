package dev.headroom.controller.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.TestTables;
import dev.headroom.controller.journal.Generation;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FullDiskTest {
    private static final long SEGMENT_BYTES = 4 << 20;
    private static final long AMPLE_BYTES = 1L << 30;
    private static final CallPath LIGHT = CallPath.of(0, 0);
    private static final CallPath HEAVY = CallPath.of(0, 1);

    @TempDir
    Path folder;

    private final AtomicLong freeBytes = new AtomicLong(AMPLE_BYTES);
    private final TestClocks clocks = new TestClocks(1000);

    private TestNode open(long segmentBytes) {
        return new TestNode(
                TableSet.of(TestTables.oneLink("east", List.of("light", "heavy"), TestTables.sum(1_000_000, 1, 4))),
                new Storage(folder, false, segmentBytes, AMPLE_BYTES, false, freeBytes::get),
                20_000,
                clocks);
    }

    private void leaveCalls(int count) {
        try (TestNode node = open(SEGMENT_BYTES)) {
            long owner = node.connect("a");
            for (int id = 0; id < count; id++) {
                node.admit(owner, id, HEAVY, 0);
            }
            node.journalled.stop();
        }
    }

    @Test
    void aDiskThatFillsCostsTheHistoryAndNewCallsUntilItHasRoom() throws IOException {
        leaveCalls(1);
        try (TestNode node = open(SEGMENT_BYTES)) {
            long owner = node.connect("a");
            assertThat(Generation.list(folder)).hasSize(2);

            freeBytes.set(0);
            node.awaitLog("nearly full");
            node.await(node.service::isDiskFull);
            assertThat(Generation.list(folder)).hasSize(1);
            assertThat(node.admit(owner, 1, LIGHT, 0)).isEqualTo(Outcome.DISK_FULL);

            freeBytes.set(AMPLE_BYTES);
            node.await(() -> node.admit(owner, 1, LIGHT, 0) == Outcome.ADMITTED);
        }
    }

    /** With the less room there is none for a snapshot, and with the more there is. */
    @ParameterizedTest
    @CsvSource({"1250, 2", "2000, 1"})
    void aStartOnAFullDiskServesResyncsReleasesAndLighterCalls(long freeKibibytes, int generations) throws IOException {
        leaveCalls(3000);
        freeBytes.set(freeKibibytes << 10);
        try (TestNode node = open(SEGMENT_BYTES)) {
            long owner = node.connect("a");
            assertThat(Generation.list(folder)).hasSize(generations);
            assertThat(node.admit(owner, 5000, LIGHT, 0)).isEqualTo(Outcome.DISK_FULL);
            assertThat(node.release(owner, 0)).isEqualTo(Outcome.RELEASED);
            assertThat(node.modify(owner, 1, LIGHT)).isEqualTo(Outcome.MODIFIED);
            assertThat(node.modify(owner, 1, HEAVY)).isEqualTo(Outcome.DISK_FULL);
            node.send(owner, node.requests.beginResync());
            assertThat(node.declare(owner, 2, HEAVY)).isEqualTo(Outcome.ALREADY_ADMITTED);
            node.commit();
        }

        try (TestNode node = open(SEGMENT_BYTES)) {
            assertThat(node.engine().liveCalls()).isEqualTo(2999);
            assertThat(node.engine().link(0).calls(0)).isOne();
            assertThat(node.mustResync("a")).isFalse();
        }
    }

    @Test
    void aStartWithNoRoomAtAllFailsAsOneToTryAgain() {
        leaveCalls(1);
        freeBytes.set(0);

        assertThatThrownBy(() -> open(SEGMENT_BYTES))
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageContaining("free some space");
        freeBytes.set(AMPLE_BYTES);
        try (TestNode node = open(SEGMENT_BYTES)) {
            assertThat(node.engine().liveCalls()).isOne();
            assertThat(node.journalled.notes()).isEmpty();
        }
    }

    @Test
    void aShortageThatHasPassedRefusesNoCall() {
        try (TestNode node = open(65_536)) {
            long owner = node.connect("a");
            // Too little for the generation that is made ahead, and enough for new calls.
            freeBytes.set(100_000);
            for (int id = 0; id < 2000; id++) {
                if (id == 500) {
                    freeBytes.set(AMPLE_BYTES);
                }
                assertThat(node.admit(owner, id, LIGHT, 0)).isEqualTo(Outcome.ADMITTED);
                if (id % 50 == 0) {
                    node.commit();
                }
            }
        }
    }

    /** Each in a batch of its own, which takes the most room. */
    @Test
    void everyCallCanExpireWithItsNoticeOnAFullDisk() {
        int calls = 0;
        try (TestNode node = open(65_536)) {
            long owner = node.connect("a");
            for (; calls < 16_000; calls++) {
                assertThat(node.admit(owner, calls, LIGHT, 1 + calls)).isEqualTo(Outcome.ADMITTED);
            }
            node.takeTurn();
            freeBytes.set(0);
            for (int refusal = 0; !node.service.isDiskFull(); refusal++) {
                node.admit(owner, -1 - refusal, CallPath.of(9, 9), 0);
                node.commit();
            }
            while (node.engine().liveCalls() > 0) {
                clocks.pass(1);
                node.takeTurn();
            }
        }
        freeBytes.set(AMPLE_BYTES);
        try (TestNode node = open(65_536)) {
            assertThat(node.service.notices()).isEqualTo(calls);
        }
    }
}

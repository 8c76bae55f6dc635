package dev.headroom.controller.log;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class OperatorLogTest {
    private static final long NEVER_MILLIS = TimeUnit.HOURS.toMillis(1);

    private final BlockingQueue<String> lines = new LinkedBlockingQueue<>();

    @Test
    void theSameEventOfManyPeersIsWrittenOnceAndCounted() {
        try (OperatorLog log = new OperatorLog(lines::add, NEVER_MILLIS)) {
            for (int peer = 0; peer < 1000; peer++) {
                log.report("peer" + peer, "stalled");
            }
            log.report("peer0", "hung up");
        }

        assertThat(lines).containsExactly("peer0: stalled", "peer0: hung up", "peer999: stalled (999 more times)");
    }

    @Test
    void aFloodOfDifferentEventsIsBoundedAndHidesNoneOfTheControllersOwn() {
        try (OperatorLog log = new OperatorLog(lines::add, NEVER_MILLIS)) {
            for (int event = 0; event < OperatorLog.MOST_CLIENT_KINDS + 1001; event++) {
                log.report("peer", "event " + event);
            }
            log.report("the disk is full");
        }

        assertThat(lines)
                .hasSize(OperatorLog.MOST_CLIENT_KINDS + 3)
                .contains("the disk is full")
                .last()
                .asString()
                .endsWith("(the last of 1000 more events)");
    }

    @Test
    void changesAreEachWrittenInOrderAndOnOneLine() {
        try (OperatorLog log = new OperatorLog(lines::add, NEVER_MILLIS)) {
            log.announce("a");
            log.announce("b\nc");
            log.announce("a");
        }

        assertThat(lines).hasSize(3).startsWith("a").endsWith("a").noneMatch(line -> line.contains("\n"));
    }

    @Test
    void aStuckReaderHoldsNobodyUpAndGetsTheCountLater() throws InterruptedException {
        CompletableFuture<Void> stuck = new CompletableFuture<>();
        try (OperatorLog log = new OperatorLog(
                line -> {
                    stuck.join();
                    lines.add(line);
                },
                1)) {
            for (int repeat = 0; repeat < 3; repeat++) {
                log.report("trouble");
            }
            stuck.complete(null);

            assertThat(lines.take()).isEqualTo("trouble");
            assertThat(lines.take()).isEqualTo("trouble (2 more times)");
        }
    }
}

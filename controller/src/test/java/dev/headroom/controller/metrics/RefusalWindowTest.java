package dev.headroom.controller.metrics;

import static dev.headroom.protocol.Outcome.CLASS_LIMIT;
import static dev.headroom.protocol.Outcome.DISK_FULL;
import static dev.headroom.protocol.Outcome.NO_CELL_RATE;
import static dev.headroom.protocol.Outcome.NO_LINK;
import static dev.headroom.protocol.Outcome.UNKNOWN_LINK;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.headroom.controller.service.CallCommand;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RefusalWindowTest {
    // Such a clock may start anywhere, and wrap.
    private long nanos = Long.MAX_VALUE - TimeUnit.SECONDS.toNanos(100);
    private final RefusalWindow window = new RefusalWindow(() -> nanos);
    private final Counters counters = new Counters();

    @BeforeEach
    void attach() {
        counters.window = window;
    }

    private void refuse(int times, Outcome cause, int link) {
        for (int time = 0; time < times; time++) {
            counters.decided(CallCommand.ADMIT, cause, link);
        }
    }

    private void pass(int seconds) {
        for (int second = 0; second < seconds; second++) {
            nanos += TimeUnit.SECONDS.toNanos(1);
            window.advance();
        }
    }

    @Test
    void countsRefusalsByLinkAndCauseButNoAsks() {
        int last = Limits.MAX_KNOWN_NAMES - 1;
        refuse(3, NO_CELL_RATE, 0);
        refuse(2, CLASS_LIMIT, 0);
        counters.decided(CallCommand.MODIFY, NO_CELL_RATE, last);
        refuse(1, DISK_FULL, NO_LINK);
        refuse(1, UNKNOWN_LINK, 7);
        counters.decided(CallCommand.ASK, NO_CELL_RATE, 0);
        counters.decided(CallCommand.ADMIT, Outcome.ADMITTED, NO_LINK);
        counters.decided(CallCommand.RELEASE, Outcome.UNKNOWN_CALL, NO_LINK);

        Refusals refusals = window.read();

        assertThat(refusals.byLink())
                .isEqualTo(Map.of(0, Map.of(NO_CELL_RATE, 3L, CLASS_LIMIT, 2L), last, Map.of(NO_CELL_RATE, 1L)));
        assertThat(refusals.byCause())
                .isEqualTo(Map.of(NO_CELL_RATE, 4L, CLASS_LIMIT, 2L, DISK_FULL, 1L, UNKNOWN_LINK, 1L));
        assertThat(window.read()).isEqualTo(refusals);
    }

    @Test
    void aRefusalLeavesWithItsStepAfterFiveMinutes() {
        refuse(3, NO_CELL_RATE, 1);
        pass(40);
        refuse(2, NO_CELL_RATE, 1);
        assertThat(window.read().span()).isEqualTo(Duration.ofSeconds(40));
        assertThat(window.read().byStep()).hasSize(20).endsWith(0L, 3L, 0L, 2L);

        pass(259);
        assertThat(window.read().byStep()).startsWith(3L, 0L, 2L, 0L);
        pass(1);
        assertThat(window.read().byLink()).isEqualTo(Map.of(1, Map.of(NO_CELL_RATE, 2L)));
        assertThat(window.read().span()).isEqualTo(Duration.ofSeconds(285));
        pass(30);
        assertThat(window.read().byLink()).isEmpty();
        assertThat(window.read().byCause()).isEmpty();
    }

    @Test
    void aLongPauseOfTheProcessLeavesNothingOld() {
        refuse(1, NO_CELL_RATE, 1);
        pass(20);
        refuse(1, NO_CELL_RATE, 2);
        nanos += TimeUnit.DAYS.toNanos(1);
        assertThat(window.read().byStep()).containsOnly(0L);

        refuse(1, CLASS_LIMIT, 2);
        assertThat(window.read().byLink()).isEqualTo(Map.of(2, Map.of(CLASS_LIMIT, 1L)));
    }

    @Test
    void countingAllocatesNothingAndLosesNothingToAReader() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        refuse(1, NO_CELL_RATE, 0);
        CompletableFuture<Long> allocated = CompletableFuture.supplyAsync(() -> {
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int link = 0; link < Limits.MAX_LINKS; link++) {
                refuse(500, NO_CELL_RATE, link);
            }
            return threads.getCurrentThreadAllocatedBytes() - before;
        });
        while (!allocated.isDone()) {
            window.advance();
        }

        assertThat(allocated.join()).as("bytes, for 4,096 links").isLessThan(Limits.MAX_LINKS);
        assertThat(window.read().byCause()).isEqualTo(Map.of(NO_CELL_RATE, 1 + 500L * Limits.MAX_LINKS));
    }
}

package dev.headroom.harness.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.engine.Engine;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;

class RoundTest {
    /** Answers at once, but for one stall. */
    private static final class StallingClient implements BenchClient {
        private static final int STALL_MILLIS = 200;

        int inFlight;
        int mostInFlight;
        boolean stalled;

        @Override
        public void queue() {
            mostInFlight = Math.max(mostInFlight, ++inFlight);
        }

        @Override
        public void flush() {
            long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(stalled ? 0 : STALL_MILLIS);
            stalled = true;
            while (System.nanoTime() < end) {
                LockSupport.parkNanos(end - System.nanoTime());
            }
        }

        @Override
        public int await() {
            int answers = inFlight;
            inFlight = 0;
            return answers;
        }

        @Override
        public int poll() {
            return await();
        }

        @Override
        public void close() {}
    }

    @Test
    void anOpenLoopChargesAStallToEveryRequestThatWasDueInIt() throws IOException {
        Histogram nanos =
                Round.run(List.of(new StallingClient()), new Pace(1, 1000), 100).nanos();

        // The last of them is due after 99 ms, and none can be answered before 200 ms.
        assertThat(nanos.getTotalCount()).isEqualTo(100);
        assertThat(nanos.getMinValue()).isGreaterThan(TimeUnit.MILLISECONDS.toNanos(100));
    }

    @Test
    void aClosedLoopFillsEachConnectionToItsDepth() throws IOException {
        List<StallingClient> clients = List.of(new StallingClient(), new StallingClient());

        assertThat(Round.run(clients, Pace.closed(8), 101).nanos().getTotalCount())
                .isEqualTo(101);
        assertThat(clients).allMatch(client -> client.mostInFlight == 8 && client.inFlight == 0);
    }

    @Test
    void anAnswerThatTheEngineWouldNotGiveIsCaught() {
        Tables tables = Precompute.build(LinkKind.ONE_CLASS.configuration(1, 10), Progress.SILENT);
        Churn churn = new Churn(List.of(CallPath.of(0, 0)), 1000, Churn.AnswerCheck.sameAs(new Engine(tables, 1000)));
        for (int request = 0; request < 500; request++) {
            churn.next();
            churn.answered(Outcome.ADMITTED);
        }

        assertThatThrownBy(churn::check).hasMessageContaining("the answer admitted to the admit of call");
    }
}

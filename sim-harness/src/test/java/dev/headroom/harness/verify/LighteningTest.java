package dev.headroom.harness.verify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.engine.Engine;
import dev.headroom.harness.TestLinks;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.Tables;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A change that only lightens a link works on real tables, even where the link takes no new call. */
class LighteningTest {
    private static final Tables TABLES = Precompute.build(
            TestLinks.alone(TestLinks.link(
                    "{voice: {model: on-off, peak: 64 kbit/s, mean-on: 352 ms, mean-off: 650 ms},"
                            + " video: {model: on-off, peak: 10 Mbit/s, mean-on: 100 ms, mean-off: 200 ms},"
                            + " e1: {model: constant, peak: 2.048 Mbit/s, framing: aal1},"
                            + " policed: {model: contract, pcr: 10000 cells/s, scr: 2000 cells/s, mbs: 200 cells}}",
                    "{capacity: OC-3, buffer: 10 ms, clr: 1e-9}")),
            Progress.SILENT);

    private final Engine engine = new Engine(TABLES, 10_000);

    /** A class, or "PCR SCR MBS". */
    private CallPath path(String traffic) {
        if (!Character.isDigit(traffic.charAt(0))) {
            return engine.directory().path(engine.directory().links(), traffic);
        }
        long[] values =
                Arrays.stream(traffic.split(" ")).mapToLong(Long::parseLong).toArray();
        CallPath path = CallPath.of(0, CallPath.SIGNALLED);
        if (values.length == 1) {
            path.descriptor().cbr(values[0]);
        } else {
            path.descriptor().vbr(false, values[0], values[1], values[2]);
        }
        return path;
    }

    private void overfill(CallPath path) {
        for (int call = 0; call < 900; call++) {
            engine.install(0, call, path, Engine.NEVER);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "50000, 100",
        "50000, 50000 1000 50",
        "video, voice",
        "e1, voice",
        "policed, voice",
        "10000 2000 300, policed",
        "video, 100",
        "policed, 5000 1000 100",
        "50000, voice",
        "50000, e1",
        "50000, policed",
        "30000 10000 5000, voice"
    })
    void aCallMayShrinkButNotGrowOnALinkThatIsOverItsLimitOrDraining(String heavy, String light) {
        overfill(path(heavy));
        assertThat(engine.link(0).isOverLimit()).isTrue();

        assertThat(engine.modify(0, 1, path(light))).isEqualTo(Outcome.MODIFIED);
        assertThat(engine.modify(0, 1, path(heavy))).isEqualTo(Outcome.NO_CELL_RATE);
        engine.drain(0, true);
        assertThat(engine.modify(0, 2, path(light))).isEqualTo(Outcome.MODIFIED);
        assertThat(engine.modify(0, 2, path(heavy))).isEqualTo(Outcome.LINK_DRAINING);
    }

    @Test
    void loweringAnyValueOfAContractLightensItAndRaisingOneDoesNot() {
        SplittableRandom random = new SplittableRandom(1);
        engine.drain(0, true);
        for (int trial = 0; trial < 2000; trial++) {
            long[] high = {
                random.nextInt(5000, 50_000),
                random.nextInt(100, 2000),
                random.nextInt(10, 1000),
                1001 * random.nextInt(100, 900)
            };
            long[] low = high.clone();
            low[trial % 4] -= random.nextLong(high[trial % 4] / 10, high[trial % 4] / 2);
            engine.install(0, 1, contract(high, trial % 8 < 4), Engine.NEVER);

            assertThat(engine.modify(0, 1, contract(low, trial % 8 < 4)))
                    .as(Arrays.toString(low))
                    .isEqualTo(Outcome.MODIFIED);
            assertThat(engine.modify(0, 1, contract(high, trial % 8 < 4)))
                    .as(Arrays.toString(high))
                    .isEqualTo(Outcome.LINK_DRAINING);
        }
    }

    @Test
    void aLowerRateDoesNotExcuseAStricterTarget() {
        overfill(path("50000"));
        CallPath asking = path("100");
        asking.descriptor().clr(1e-6);

        assertThat(engine.modify(0, 1, asking).isRefusal()).isTrue();
    }

    @Test
    void aFullLinkDoesNotPromiseTheSameLossAtAFarLowerMeanRate() {
        CallPath promised = path("2000 200 4000");
        promised.descriptor().clr(1e-9);
        engine.admit(0, 0, promised);
        for (int call = 1; engine.admit(0, call, path("2000 200 4000")) == Outcome.ADMITTED; ) {
            call++;
        }
        CallPath rarer = path("2000 1 4000");

        rarer.descriptor().clr(1e-9);
        assertThat(engine.modify(0, 0, rarer).isRefusal()).isTrue();
        assertThat(engine.link(0).isOverLimit()).isFalse();
        rarer.descriptor().clr(0);
        assertThat(engine.modify(0, 0, rarer)).isEqualTo(Outcome.MODIFIED);
    }

    private static CallPath contract(long[] values, boolean atm) {
        CallPath path = CallPath.of(0, CallPath.SIGNALLED);
        if (atm) {
            path.descriptor()
                    .vbr(true, values[0], values[1], values[2])
                    .cdvtNanos(values[3])
                    .clr(1e-6);
        } else {
            path.descriptor()
                    .tokenBucket(values[1], 1000 + values[2], values[0])
                    .maxPacketBytes(values[3] / 1001 + 53);
        }
        return path;
    }
}

package dev.headroom.harness.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.headroom.controller.server.ControllerServer;
import dev.headroom.harness.TestLinks;
import dev.headroom.precompute.Precompute;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.config.Configuration;
import dev.headroom.precompute.config.Method;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReplayTest {
    private static final Configuration TWO_CALLS =
            TestLinks.alone(TestLinks.link(2, 1, 1e-6, new Method.Peak(), new Constant(1)));

    @TempDir
    Path folder;

    private List<LoggedCall> log(String csv) throws IOException {
        return CallLog.read(Files.writeString(folder.resolve("calls.csv"), csv), TWO_CALLS, null, null);
    }

    @Test
    void aCallThatEndsAsAnotherStartsIsReleasedFirst() throws IOException {
        ReplayReport report =
                Replay.run(TWO_CALLS, log("start,duration\n0.3,1\n0.1,0.2\n0,5\n0.3,1\n"), TestLinks.effort(1, 1));

        assertThat(List.of(report.offered(), report.admitted(), report.refused()))
                .containsExactly(4, 3, 1);
        assertThat(report.refusals()).containsExactly(Map.entry("no-cell-rate", 1));
    }

    @Test
    void callsThatStartTogetherKeepTheirOrder() throws IOException {
        assertThat(log("start,end\n7:00:01,8:00:00\n7:00:00,9:00:00\n7:00:00,7:30:00\n"))
                .extracting(call -> call.endMicros() / 60_000_000)
                .containsExactly(540L, 450L, 480L);
    }

    @Test
    void blockingMatchesErlangsFormula() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        StringBuilder csv = new StringBuilder("start,duration\n");
        double start = 0;
        for (int call = 0; call < 20_000; call++) {
            start += random.nextExponential();
            csv.append(start).append(",2\n");
        }

        // Two erlangs on two circuits: 2 / (1 + 2 + 2).
        assertThat(Replay.run(TWO_CALLS, log(csv.toString()), TestLinks.effort(1, 1))
                        .blocking())
                .isCloseTo(0.4, within(0.015));
    }

    @Test
    void aRunningControllerIsLeftAsItWasFound() throws IOException {
        try (ControllerServer server = ControllerServer.start(
                        Precompute.build(TWO_CALLS, Progress.SILENT), folder.resolve("data"), 0, 10);
                HeadroomClient other = HeadroomClient.connect(server.address(), "other")) {
            other.admit(0, List.of("link"), "a");

            assertThat(Replay.run(
                                    TWO_CALLS,
                                    log("start,duration\n0,5\n1,5\n"),
                                    TestLinks.effort(1, 1),
                                    Endpoint.of(server.address(), Replay.OWNER))
                            .admitted())
                    .isEqualTo(1);
            assertThat(other.status().calls()).isEqualTo(1);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            begin,duration/1,2              | 1: the header needs the columns start and duration
            start,duration/1,2//soon,2      | 4: start needs seconds from 0 to 1e12, or H:MM:SS, got "soon"
            start,duration/1,-2             | 2: duration needs seconds
            start,duration/1,2:30           | 2: duration needs seconds
            start,duration/1,2,3            | 2: expected 2 fields
            start,end/5,4                   | 2: the call ends before it starts
            start,duration,link/1,2,lnik    | 2: there is no link "lnik"; did you mean "link"?
            start,duration/1,2/"3,4         | 3: a quote is misplaced
            start,duration                  | 1: the log has no calls
            """)
    void aBadRowIsReportedByItsLine(String rows, String message) {
        assertThatThrownBy(() -> log(rows.replace('/', '\n') + "\n"))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("calls.csv:" + message);
    }
}

package dev.headroom.harness.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.headroom.controller.node.ControllerServer;
import dev.headroom.harness.TestLinks;
import dev.headroom.harness.estimate.Verdict;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.input.table.TableOptions;
import dev.headroom.precompute.input.table.Timestamps;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayTest {
    private static final Configuration TWO_CALLS =
            TestLinks.alone(TestLinks.link(2, 1, 1e-6, new Method.Peak(), new Constant(1)));

    @TempDir
    Path folder;

    private List<LoggedCall> log(String csv) throws IOException {
        return log(csv, TableOptions.NONE);
    }

    private List<LoggedCall> log(String csv, TableOptions options) throws IOException {
        return CallLog.read(
                        Files.writeString(folder.resolve("calls.csv"), csv),
                        new Routes(TWO_CALLS, null, null),
                        options,
                        Progress.SILENT)
                .calls();
    }

    private static Replay replay(List<LoggedCall> calls) {
        return new Replay(TWO_CALLS, calls, Conditions.NONE, TestLinks.effort(1, 1));
    }

    @Test
    void aCallThatEndsAsAnotherStartsIsReleasedFirst() throws IOException {
        ReplayReport report = replay(log("start,duration\n0.3,1\n0.1,0.2\n0,5\n0.3,1\n"))
                .run()
                .report();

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
        PoissonCalls poisson = new PoissonCalls(2, 60, 20_000);

        // Two erlangs on two circuits: 2 / (1 + 2 + 2).
        assertThat(poisson.erlangB(2)).isCloseTo(0.4, within(1e-12));
        assertThat(replay(poisson.on(new LoggedCall.Route(List.of("link"), "a"), 1))
                        .run()
                        .report()
                        .blocking())
                .isCloseTo(0.4, within(0.015));
    }

    @Test
    void callsThatSendMoreThanTheyDeclaredMissTheTarget() throws IOException {
        Map<String, Traffic> really = Map.of("a", new Trace(new double[] {4, 0}, 1));

        assertThat(new Replay(
                                TWO_CALLS,
                                log("start,duration\n0,50\n1,50\n"),
                                new Conditions(really, List.of(), 0),
                                TestLinks.effort(1, 5))
                        .run()
                        .report()
                        .verdict())
                .isEqualTo(Verdict.MISSED);
    }

    @Test
    void aRunningControllerIsLeftAsItWasFound() throws IOException {
        try (ControllerServer server = ControllerServer.start(
                        Precompute.build(TWO_CALLS, Progress.SILENT), folder.resolve("data"), 0, 10);
                HeadroomClient other = HeadroomClient.connect(server.address(), "other")) {
            other.admit(0, List.of("link"), "a");

            assertThat(replay(log("start,duration\n0,5\n1,5\n"))
                            .run(Endpoint.of(server.address(), Replay.OWNER))
                            .report()
                            .admitted())
                    .isEqualTo(1);
            assertThat(other.status().calls()).isEqualTo(1);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "start,duration\n0,90.5\n86400,2\n",
                "Calls, März\r\n\r\nID;Start (s);DURATION [ms];Link;Class\r\n1;0;90.500,0;LINK;A\r\n;;;;\r\n2;86 400;2000;;\r\n",
                "sep=;\nstart;end\n13.04.2026 00:00:00;13.04.2026 00:01:30,5\n14.04.2026 00:00;14.04.2026 00:00:02\n",
                "\"Start Time\"\t\"Duration\"\n4/14/26 12:00 AM\t2 sec\n4/13/26 12:00 AM\t0:01:30.5\n",
                "start,end\n2026-04-13T02:00:00+02:00,2026-04-13T00:01:30.5Z\n14-Apr-2026 00:00:00,00:00:02\n",
                "date,time,end,note\n2026/04/12,23:59:00,00:00:30.5,\"a,\nb\"\n2026/04/13,23:59:00,23:59:02,\n"
            })
    void aLogReadsTheSameHoweverItWasSaved(String csv) throws IOException {
        List<LoggedCall> calls = log(csv);

        assertThat(calls.stream()
                        .flatMap(call -> Stream.of(call.startMicros(), call.endMicros()))
                        .map(micros -> (micros - calls.get(0).startMicros()) / 1e6))
                .containsExactly(0.0, 90.5, 86_400.0, 86_402.0);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            start,duration,Priority|0,9,3/1|1,9,|2,9,5.0                  ; [3/1, null, 5]
            start,end,setup_priority,hold_priority|0,9,3,1|1,9,,|2,9,5,   ; [3/1, null, 5]
            start,end,setup,holding|0,9,3,1|1,9,,|2,9,5,5                 ; [3/1, null, 5]
            start,setup,holding|0,3,1|1,2,2|2,5,5                         ; [null, null, null]
            start,duration,priority|0,9,high|1,9,low|2,9,low              ; [null, null, null]
            start,duration,priority|0,9,1|1,9,5|2,9,10                    ; [null, null, null]
            start,duration,capacity,rate|0,9,1,0.05|1,9,5,0.05|2,9,10,0.1 ; [null, null, null]
            """)
    void prioritiesAreReadOnlyFromColumnsThatHoldThem(String rows, String priorities) throws IOException {
        assertThat(log(rows.replace('|', '\n') + "\n").stream()
                        .map(call -> call.route().priority())
                        .toList())
                .hasToString(priorities);
    }

    @Test
    void whatCouldBeReadTwoWaysNamesTheOptionThatSettlesIt() throws IOException {
        String dates = "start,duration\n03/04/2026 10:00,5\n03/05/2026 10:00,5\n";

        assertThatThrownBy(() -> log(dates)).hasMessageContainingAll("calls.csv:2:", "03/04/2026", "--date-order");
        List<LoggedCall> calls = log(dates, new TableOptions(Map.of(), null, Timestamps.DateOrder.MDY, false));
        assertThat(calls.get(1).startMicros() - calls.get(0).startMicros()).isEqualTo(86_400_000_000L);
        assertThatThrownBy(() -> log("start,duration\n5,\"1,234\"\n"))
                .hasMessageContainingAll("calls.csv:2:", "--decimal");

        String spreadsheetDays = ",duration\n46094.03125,60\n46095.03125,60\n";
        assertThatThrownBy(() -> log("start" + spreadsheetDays)).hasMessageContaining("start [days]");
        assertThat(log("start [s]" + spreadsheetDays)).hasSize(2);
        calls = log("start [days]" + spreadsheetDays);
        assertThat(calls.get(1).startMicros() - calls.get(0).startMicros()).isEqualTo(86_400_000_000L);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            onset,duration/1,2              | 1: cannot tell which column has the start
            start,duration/1,2//soon,2      | 4: start needs seconds from 0 to 1e12, or H:MM:SS, or a date with a time, got "soon"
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

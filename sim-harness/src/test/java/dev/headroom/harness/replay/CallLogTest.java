package dev.headroom.harness.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.harness.TestLinks;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.input.table.Role;
import dev.headroom.precompute.input.table.TableOptions;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.protocol.BadInputException;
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

/** Unless a test says otherwise, a log has a call of 90 s just before midnight, and one of 30 s a minute later. */
class CallLogTest {
    private static final String FIRST = "2025-05-19 23:59:10";
    private static final String FIRST_END = "2025-05-20 00:00:40";
    private static final String SECOND = "2025-05-20 00:00:10";
    private static final TableOptions SKIPPING = new TableOptions(Map.of(), null, null, true);

    @TempDir
    Path folder;

    /** Rows are separated by " / "; $1 and $2 stand for the two starts, and $E for the end of both. */
    private CallLog.Calls read(String rows, TableOptions options) throws IOException {
        String text = rows.replace(" / ", "\n")
                .replace("$1", FIRST)
                .replace("$2", SECOND)
                .replace("$E", FIRST_END);
        return CallLog.read(
                Files.writeString(folder.resolve("calls.csv"), text + "\n"),
                new Routes(TestLinks.alone(TestLinks.link(2, 1, 1e-6, new Method.Peak(), new Constant(1))), null, null),
                options,
                Progress.SILENT);
    }

    private static void assertTheTwoCalls(CallLog.Calls read) {
        List<LoggedCall> calls = read.calls();
        assertThat(calls.stream()
                        .flatMap(call -> Stream.of(call.startMicros(), call.endMicros()))
                        .map(micros -> (micros - calls.get(0).startMicros()) / 1e6))
                .containsExactly(0.0, 90.0, 60.0, 90.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ",\"1747699150.7\",\"\"", ",\"1747699150.7\",\"\",\"\",\"1747699150.7\",12"})
    void asteriskIsReadWithAnyOfItsOptionalColumns(String more) throws IOException {
        String parties =
                "\"\",\"210\",\"5551\",\"office\",\"\"\"Lab, east\"\" <210>\",\"SIP/210-01\",\"\",\"Dial\",\"SIP/out,30\",";
        CallLog.Calls read = read(
                parties + "\"$1\",\"$2\",\"$E\",90,30,\"ANSWERED\",\"BILLING\"" + more + " / " + parties
                        + "\"$2\",,\"$E\",30,0,\"NO ANSWER\",\"BILLING\"" + more,
                TableOptions.NONE);

        assertTheTwoCalls(read);
        assertThat(read.reading().format()).isEqualTo("Asterisk Master.csv");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '^', textBlock = """
            Asterisk cdr table | calldate,clid,src,dst,channel,duration,billsec,disposition / $1,a,1,2,Local/2@x-01;1,90,80,ANSWERED / $2,b,1,2,Local/2@x-01;2,30,0,BUSY
            Asterisk cdr table | 7,$1,a,1,2,x,c,d,Dial,e,90,80,ANSWERED,3 / 8,$2,a,1,2,x,c,d,Dial,e,30,0,FAILED,3
            FreeSWITCH CDR     | "Total","1","2","public","$1","","$E","90","0","NO_ANSWER","u" / "#9","1","2","public","$2","$2","$E","30","30","NORMAL_CLEARING","v"
            FreeSWITCH CDR     | uuid,start_stamp,answer_stamp,end_stamp,duration,billsec / u,$1,,$E,90,0 / v,$2,$2,$E,30,30
            RADIUS accounting  | AcctStartTime,AcctUpdateTime,AcctStopTime,AcctSessionTime,Class / $1+02,$2+02,$E+02,90,0x41 / $2+02,NULL,$E+02,30,NULL
            Twilio call log    | Sid,DateCreated,StartTime,EndTime,Duration / CA1,$1,23:59:10 PDT 2025-05-19,00:00:40 PDT 2025-05-20,90 / CA2,$1,03:00:10 EDT 2025-05-20,03:00:40 EDT 2025-05-20,30
            Twilio call log    | {"calls": [{"sid": "CA1", "start_time": "Mon, 19 May 2025 23:59:10 +0000", "duration": "90", "uris": {"a": 1}}, {"sid": "CA2", "start_time": "Tue, 20 May 2025 02:00:10 +0200", "duration": "30"}]}
            Kamailio or OpenSIPS acc | id,method,callid,sip_code,time / 1,INVITE,a,200,$1 / 2,INVITE,c,486,$1 / 3,INVITE,b,200,$2 / 4,INVITE,a,200,$2 / 5,BYE,b,200,$E / 6,BYE,a,481,$E / 7,BYE,z,200,$E
            Kamailio or OpenSIPS acc | 4,BYE,t,f,b,200,OK,$E / 3,BYE,f,t,a,200,OK,$E / 2,INVITE,f,t,b,200,OK,$2 / 1,INVITE,f,t,a,200,OK,$1
            Kamailio or OpenSIPS acc | method,callid,sip_code,time,duration,ms_duration,setuptime,created / INVITE,a,200,$1,90,89500,4,$1 / INVITE,b,200,$2,30,29100,2,$1
            Kamailio or OpenSIPS acc | method,callid,sip_code,time,duration / INVITE,a,200,$1,0 / INVITE,b,200,$2,0 / BYE,a,200,$E,0 / BYE,b,200,$E,0
            table | id,start_time,end_time,duration / 1,$1,$E,90.000 / 2,$2,$E,30.000
            table | Date of call,Time,Duration / 19 May 2025,11:59:10 PM,1 min 30 s / 20 May 2025,12:00:10 AM,30s
            table | Tag,Start,Duration (mm:ss) / 19.05.2025,23:59:10,1:30 / 20.05.2025,00:00:10,0:30
            table | Date,Time,Duration / 2025-05-19 00:00:00,23:59:10,90 / 2025-05-20 00:00:00,00:00:10,30
            table | Start Date,Start Time,End Date,End Time / 5/19/2025,23:59:10,5/20/2025,0:00:40 / 5/20/2025,0:00:10,5/20/2025,0:00:40
            table | ``` / Call Date,Start Time,Duration / -,-,s / 45796,23:59:10,90 / 45797,0:00:10,30 / ```
            table | start,duration / $1,90 / $2,30 / ,120
            table | start,duration / 2025-05-19t23:59:10z,90 / $2,30 / 2 calls,
            table | Setup Time,Date,Duration / 0:00:02,$1,90 / 0:00:05,$2,30
            table | date,start,duration / 2025-05-19,0959,90 / 2025-05-19,1000,30
            table | date,start,duration / 250519,090105,90 / 250519,090205,30
            table | date,start,end / 250519,23:59:10,0:00:40 / 250520,0:00:10,0:00:40
            table | call_day,start,duration / 20250519,235910,90 / 20250520,000010,30
            table | date,start [s],duration / 2025-05-19,86350,90 / 2025-05-20,10,30
            table | start,duration / 20250519235910,90 / 20250520000010,30
            table | start,end / 20250519T235910Z,20250520T000040Z / 20250520T000010Z,20250520T000040Z
            table | start,end / Mon May 19 23:59:10 2025,00:00:40.000 UTC Tue May 20 2025 / 20/May/2025:02:00:10 +0200,$E
            table | start,end / 1747699150000,1747699240000 / 1747699210000,1747699240000
            table | timestamp,duration_ms / 1747699150000000,90000 / 1747699210000000,30000
            table | setup time,received,duration / 241,$1,90 / 95,$2,30
            table | start,end,duration / $1,$E,90000 / $2,$E,30000
            table | hangup time,duration / $E,90 / $E,30
            table | start,duration / date,min / $1,1.5 / $2,0.5 / Grand total:,2
            table | Period:,2025-05-19,2025-05-20 / trunk,start,duration / a,$1,90 / Subtotal,,90 / b,$2,30 / ,Total,120
            """)
    void eachKindOfLogGivesTheSameCalls(String format, String rows) throws IOException {
        CallLog.Calls read = read(rows, TableOptions.NONE);

        assertTheTwoCalls(read);
        assertThat(read.reading().format()).isEqualTo(format);
    }

    @Test
    void cucmCountsFromSetUpEvenIfNobodyAnswers() throws IOException {
        String empty = ",\"\"".repeat(200);
        CallLog.Calls read = read(
                "dateTimeOrigination,dateTimeConnect,dateTimeDisconnect,duration"
                        + ",destVideoCap_Resolution_x".repeat(200)
                        + " / INTEGER,INTEGER,INTEGER,INTEGER" + ",VARCHAR(50)".repeat(200)
                        + " / 1747699150,1747699160,1747699240,80" + empty + " / 1747699210,0,1747699240,0" + empty,
                TableOptions.NONE);

        assertTheTwoCalls(read);
        assertThat(read.reading().notes()).singleElement().asString().contains("line 2 gives types");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            start,end / $1,$E / $2, / $2,$E                                                       | 3 | has no end
            start,end / $1,$E / $2,0000-00-00 00:00:00 / $2,$E                                    | 3 | 0000-00-00
            start,end / 1747699150,1747699240 / 0,1747699240 / 1747699210,1747699240              | 3 | start needs
            acctstarttime,acctstoptime,acctsessiontime / $1,NULL,0 / $1,$E,90 / $2,$E,30          | 2 | no end yet
            method,callid,time / INVITE,a,$1 / INVITE,c,$1 / INVITE,b,$2 / BYE,a,$E / BYE,b,$E    | 3 | no BYE
            date,start,duration / 2025-05-19,23:59:10,90 / ,0:00:05,7 / 2025-05-20,0:00:10,30     | 3 | needs a date
            start,duration / $1 IST,90 / $2 SGT,7 / $2 IST,30                                     | 3 | time zone changes
            """)
    void aBadRowStopsTheLogUnlessItMayBeSkipped(String rows, int line, String reason) throws IOException {
        assertThatThrownBy(() -> read(rows, TableOptions.NONE))
                .hasMessageContainingAll("calls.csv:" + line + ":", reason, "--skip-bad-rows");

        CallLog.Calls read = read(rows, SKIPPING);

        assertTheTwoCalls(read);
        assertThat(read.reading().skippedRows()).isOne();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            x,$1,$2,90 / y,$2,$E,30                                          | column 2 or column 3 | --start-column
            $1,210,90 / $2,211,30                                            | column 2, column 3   | --duration-column
            begin,arrival,duration / $1,$2,90 / $2,$E,30                     | "begin" or column 2  | --start-column
            Order Date,Bill Date,time,duration / 2025-05-19,2025-06-01,9:00,5 | "Bill Date"         | --date-column
            date,start,duration / 25/05/19,23:59:10,90 / 25/05/20,0:00:10,30 | 25/05/19             | --date-order ymd
            date,start,duration / 2025-05-19,500,90 / 2025-05-20,400,30      | has dates            | --date-column
            d,start,duration / 250519,9:00:00,90 / 250520,9:00:00,30         | 250519               | --date-column 1
            Date,Call Time,Duration / $1,0:02:00,90 / $2,0:07:00,30          | "Call Time"          | --start-column 1
            date,start,duration / 2025-05-19,1030,90 / 2025-05-19,1145,30    | [hhmm]               | --date-column
            day,start,duration / Mon,9:00:00,90 / Tue,9:00:00,30             | "Mon"                | --date-column
            """)
    void aLogWithTwoReadingsNamesThemAndTheFlag(String rows, String candidates, String flag) {
        assertThatThrownBy(() -> read(rows, TableOptions.NONE))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll(candidates, flag);
    }

    @Test
    void aFlagOverridesTheFormatAndAWrongOneListsTheChoices() throws IOException {
        String rows = "calldate,answer,duration,billsec / 2025-05-19 23:59:00,$1,100,90 / $1,$2,90,30";

        assertTheTwoCalls(
                read(rows, new TableOptions(Map.of(Role.START, "Answer", Role.DURATION, "4"), null, null, false)));
        assertThatThrownBy(() -> read(rows, new TableOptions(Map.of(Role.START, "anser"), null, null, false)))
                .hasMessageContainingAll("no column \"anser\"", "did you mean \"answer\"");
    }

    @Test
    void aCallThatEndsAsAnotherStartsIsNotInThePeak() throws IOException {
        assertThat(OfferedCalls.of(read("start,duration / 0,10 / 10,5 / 12,0 / 11,9", TableOptions.NONE)
                        .calls()))
                .isEqualTo(new OfferedCalls(24, 2, 20));
    }
}

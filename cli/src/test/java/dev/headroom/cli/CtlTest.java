package dev.headroom.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headroom.controller.node.ControllerServer;
import dev.headroom.protocol.sbe.GetClusterEncoder;
import dev.headroom.protocol.sbe.HelloEncoder;
import dev.headroom.protocol.table.TableFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Priorities, notices, leases and rates, from ctl's words to a controller's socket. Each link takes two calls. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CtlTest {
    private static final String CONFIG = """
            classes:
              voice: {model: constant, peak: 1 Mbit/s}
              emergency: {model: constant, peak: 1 Mbit/s, priority: 0}
            links:
              east: {capacity: 2.5 Mbit/s, buffer: 10 ms, clr: 1e-4, method: peak}
              gentle: {capacity: 2.5 Mbit/s, buffer: 10 ms, clr: 1e-4, method: peak, grace: 1 h}
              radio: {capacity: 2.5 Mbit/s, buffer: 10 ms, clr: 1e-4, method: peak, on-shrink: shed}
              trial: {capacity: 2.5 Mbit/s, buffer: 10 ms, clr: 1e-4, method: peak, enforce: false}
              hopeful: {capacity: 1.25 Mbit/s, buffer: 10 ms, clr: 1e-4, method: peak, overbook: 200%}
            """;

    @TempDir
    static Path built;

    @TempDir
    Path folder;

    private ControllerServer server;
    private int port;

    @BeforeAll
    static void precompute() throws IOException {
        Run run = Run.of("precompute", Files.writeString(built.resolve("yaml"), CONFIG), "-o", built.resolve("tables"));
        assertThat(run.status()).as(run.err()).isZero();
    }

    @BeforeEach
    void start() throws IOException {
        server = ControllerServer.start(TableFile.read(built.resolve("tables")), folder.resolve("data"), port, 100);
        port = server.address().getPort();
    }

    @AfterEach
    void stop() throws IOException {
        server.close();
    }

    private void restart() throws IOException {
        stop();
        start();
    }

    private String[] arguments(String line) {
        return ("ctl --port " + port + " " + line).split(" ", -1);
    }

    private Run ctl(String line) {
        return Run.of((Object[]) arguments(line));
    }

    private JsonNode json(String line) {
        return ctl("--json " + line).json();
    }

    /** The JSON, without its quotes. */
    private String brief(String line) {
        return json(line).toString().replace("\"", "");
    }

    private void admit(String... calls) {
        for (String call : calls) {
            assertThat(ctl("admit " + call).out()).as(call).startsWith("admitted");
        }
    }

    @Test
    void onlyAMembersStatusHasTheCluster() throws IOException {
        String head = "2c000000 0a00 6f00 5248 0200 0000000000000000";
        assertThat(json("status").has("cluster")).isFalse();
        try (PretendMember member = new PretendMember(port)) {
            port = member.port();
            member.answer(
                    GetClusterEncoder.TEMPLATE_ID, head + "01 00 0900 0200 0000000000000000 01 d007000000000000 02");
            assertThat(brief("status"))
                    .contains("cluster:{member:1,role:follower,leader:0,members:[{member:0,role:leader,lag_bytes:0},"
                            + "{member:1,role:follower,lag_bytes:2000}]}");
            assertThat(ctl("status").out())
                    .contains("\ncluster: member 0 leader, member 1 follower (this one) 2 kB behind\n\n");
            member.answer(
                    GetClusterEncoder.TEMPLATE_ID, head + "00 ff 0900 0200 0000000000000000 03 0000000000000000 06");
            assertThat(brief("status")).contains("cluster:{member:0,role:candidate,leader:null,");
        }
    }

    @Test
    void aMemberWithoutAMajorityIsPassedOrElseIsAnErrorOfOneLine() throws IOException {
        try (PretendMember member = new PretendMember(port)) {
            member.answer(
                    HelloEncoder.TEMPLATE_ID,
                    "22000000 0900 6b00 5248 0200 0000000000000000 0d 0b00 6e6f206d616a6f72697479");

            assertThat(Run.of("ctl", "--port", member.port() + "," + port, "admit 1 east voice")
                            .out())
                    .startsWith("admitted");
            assertThat(Run.of("ctl", "--server", "./absent," + member.port(), "--timeout", "2s", "status"))
                    .isEqualTo(new Run(1, "", "headroom: no majority\n"));
        }
    }

    @Test
    void aStrongCallDisplacesTheWeakestWhoseOwnerIsToldUntilItClears() throws IOException {
        admit("--owner pbx 1 east voice priority=5", "--owner pbx 2 east voice priority=7/6");

        assertThat(brief("ask east voice")).endsWith("reason:no-cell-rate,link:east,preempted:0}");
        assertThat(brief("ask east voice priority=3")).isEqualTo("{result:fits,preempted:1}");
        assertThat(ctl("admit 1 east emergency").out()).isEqualTo("admitted; it preempted 1 call\n");
        restart();

        assertThat(brief("--owner pbx notices"))
                .isEqualTo("{result:notices,notices:[{number:1,call:2,reason:preempted,link:east,grace_ms:0}],"
                        + "must_resync:false}");
        assertThat(ctl("notices").out()).isEqualTo("no notices\n");
        assertThat(ctl("--owner pbx notices clear").out())
                .contains(" preempted at ")
                .endsWith("\ncleared 1 notice\n");
        restart();
        assertThat(json("--owner pbx notices").get("notices")).isEmpty();
        assertThat(ctl("calls all").out()).contains("east emergency priority=0\n", "east voice priority=5\n");
    }

    @Test
    void termsGoWithDescriptorsModifiesAndResyncFiles() throws IOException {
        admit("1 east pcr=100 priority=4/2 cdvt=1us lease=90 s", "2 east voice");
        assertThat(brief("modify 2 east voice LEASE=1h priority=6")).isEqualTo("{result:modified,id:2,preempted:0}");
        assertThat(ctl("calls").out())
                .contains("cbr pcr=100 cdvt=1000ns priority=4/2 lease=90s", "voice priority=6 lease=3600s");

        Path calls = Files.writeString(folder.resolve("calls"), "3 east voice priority=3/1 lease=5min\n");
        assertThat(json("resync " + calls).get("released").asInt()).isEqualTo(2);
        restart();

        assertThat(brief("calls")).contains("id:3", "setup_priority:3,holding_priority:1,lease_ms:300000}");
        assertThat(Stream.of("renew 3", "renew 1", "renew").map(this::brief))
                .containsExactly("{result:renewed,id:3}", "{result:unknown-call,id:1}", "{result:renewed}");
    }

    @Test
    void aCallInItsGraceShowsUntilItIsRerouted() {
        admit("1 gentle voice priority=7", "2 gentle voice", "3 gentle emergency");

        assertThat(json("notices").at("/notices/0/grace_ms").asLong()).isBetween(1L, 3_600_000L);
        assertThat(json("calls").at("/calls/0/grace_ms").asLong()).isPositive();
        assertThat(ctl("status").out())
                .contains("gentle has 1 call preempted and in grace; the target is not promised");
        assertThat(json("status").at("/links/gentle/target_promised").asBoolean(true))
                .isFalse();

        assertThat(ctl("modify 1 east voice").out()).isEqualTo("modified\n");
        assertThat(json("status").at("/links/gentle/target_promised").asBoolean())
                .isTrue();
    }

    @Test
    void aLowerCapacityShedsOrKeepsAndOutlastsARestart() throws IOException {
        admit("1 radio voice priority=6", "2 radio voice priority=2", "3 east voice", "4 east voice");

        assertThat(brief("capacity radio 1.5 Mbit/s")).contains("calls:1,", "capacity_bps:1500000,");
        assertThat(brief("capacity east 0")).contains("calls:2,", "over_limit:true,capacity_bps:0,");
        restart();

        assertThat(ctl("notices").out()).isEqualTo("notice 1: call 1 shed at radio\n");
        assertThat(ctl("status").out()).contains("radio has 1.5 Mbit/s in force, of the 2.5 Mbit/s configured");
        assertThat(json("capacity radio 2500kbit/s").at("/classes/voice/room").asInt())
                .isOne();
    }

    @Test
    void trafficThatNoCallAccountsForBecomesBackground() {
        admit("1 east voice");
        Stream.of("2Mbit/s", "2 Mbps", "2000 kbit/s").forEach(rate -> ctl("measured east " + rate));

        JsonNode east = json("status").at("/links/east");
        assertThat(east.get("measured_bps").asLong()).isEqualTo(2_000_000);
        assertThat(east.get("background_bps").asLong()).isBetween(500_001L, 1_000_000L);
        assertThat(ctl("status").out()).containsPattern("east is measured at 2 Mbit/s, with .*bit/s of background");
        assertThat(ctl("ask east voice").out()).startsWith("refused");
    }

    @Test
    void theStatusSaysWhatATargetRestsOn() {
        admit("1 trial voice", "2 trial voice", "3 hopeful voice", "4 hopeful voice");

        assertThat(brief("admit 5 trial voice"))
                .isEqualTo("{result:admitted,id:5,preempted:0,would_refuse:{cause:37,reason:no-cell-rate,link:trial}}");
        assertThat(ctl("status").out())
                .contains("trial is not enforced", "would have refused 1 call ", "hopeful is overbooked", "belief");
        assertThat(brief("status")).contains("overbooked:true", "enforced:false,would_refuse:1");
    }

    @Test
    void aBadValueIsAClearErrorAndChangesNothing() {
        String before = brief("status");
        """
        capacity east -1Mbit/s               | got "-1Mbit/s"
        capacity east -1 Mbit/s              | needs a rate from 0
        capacity east 1000000                | with its unit
        capacity east OC-3                   | capacity of 2,500,000 bit/s, got 149,760,000 bit/s
        capacity east 1e400bit/s             | needs a rate from 0
        capacity eest 1Mbit/s                | did you mean "east"?
        capacity east                        | capacity LINK RATE
        measured east 3Mbit/s                | capacity of 2,500,000 bit/s
        measured east -3                     | got "-3"
        admit 1 east voice priority=8        | 0 (the strongest) to 7
        admit 1 east voice priority=2/5      | no weaker than the set-up priority
        admit 1 east voice lease=1s lease=2s | given twice
        admit 1 east voice lease=25h         | up to 24 h
        admit 1 east voice prio=1            | only priority=N and lease=TIME
        admit 1 east priority=1              | a class or a descriptor
        renew x                              | a call id
        notices purge                        | notices clear
        notices clear --watch                | --watch goes with
        """.lines().map(line -> line.split(" +\\| ", 2)).forEach(row -> {
            Run run = ctl(row[0]);
            assertThat(run.status()).as(row[0]).isEqualTo(2);
            assertThat(run.err()).contains(row[1]);
        });

        assertThat(ctl("--owner pbx capacity east 0").err()).contains("operator role");
        assertThat(brief("status")).isEqualTo(before);
    }

    @Test
    void aWatchShowsEachNoticeOnceThroughARestartAndAResync() throws Exception {
        admit("--owner pbx 1 east voice");
        ctl("release 1 owner=pbx");
        BlockingQueue<String> lines = new LinkedBlockingQueue<>();
        PrintWriter out = new PrintWriter(Writer.nullWriter()) {
            @Override
            public void println(String line) {
                lines.add(line.replace("\"", ""));
            }
        };
        Thread watch = new Thread(() -> Headroom.run(
                out, new PrintWriter(Writer.nullWriter()), arguments("notices --owner pbx --watch --json")));
        watch.start();
        try {
            assertThat(lines.take())
                    .isEqualTo("{result:notice,number:1,call:1,reason:released-by-operator,grace_ms:0}");
            admit("--owner pbx 2 east voice lease=1ms");
            assertThat(lines.take()).contains("number:2,call:2,reason:expired");

            restart();
            ctl("--owner pbx hold 3 1ms east voice");
            assertThat(lines.take()).contains("number:3,call:3,reason:expired");

            ctl("--owner pbx resync " + Files.writeString(folder.resolve("calls"), "4 east voice lease=1ms"));
            assertThat(lines.take()).contains("number:4,call:4,reason:expired");
        } finally {
            watch.interrupt();
            watch.join();
        }
        assertThat(lines).isEmpty();
    }
}

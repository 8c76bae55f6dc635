package dev.headroom.controller.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.Tools;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import dev.headroom.protocol.wire.Frames;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Has tshark read the sample messages, from capture files that cut them into segments in several ways. */
@Timeout(120)
class DissectorTest {
    private static final Path DISSECTOR =
            Path.of("../protocol/wireshark/headroom.lua").toAbsolutePath();
    private static final int IP_AND_TCP_BYTES = 40;
    private static final int FIRST_PUSH = 80;

    @TempDir
    Path folder;

    private final ByteBuffer capture = ByteBuffer.allocate(1 << 20);
    private final int[] sequences = {1, 1};
    private List<byte[]> samples;

    @BeforeEach
    void beginCapture() throws IOException {
        Tools.assume("tshark");
        samples = samples(Frames.VERSION);
        int rawIp = 101;
        capture.putInt(0xA1B2C3D4).putInt(0x00020004).putLong(0).putInt(65_535).putInt(rawIp);
    }

    private static List<byte[]> samples(int version) throws IOException {
        return samples(version, "<>~");
    }

    private static List<byte[]> samples(int version, String marks) throws IOException {
        return frames(Files.readAllLines(Path.of("../protocol/samples/wire-format-" + version + ".txt")).stream()
                .filter(line -> line.matches("[" + marks + "] .*"))
                .map(line -> line.substring(1))
                .toArray(String[]::new));
    }

    private static List<byte[]> frames(String... hex) {
        return Stream.of(hex)
                .map(frame -> HexFormat.of().parseHex(frame.replace(" ", "")))
                .toList();
    }

    /** Side 0 is the client. */
    private void send(int side, int port, byte[] bytes, int segmentBytes) {
        int[] ports = {50_000, port};
        for (int at = 0; at < bytes.length; at += segmentBytes) {
            int count = Math.min(segmentBytes, bytes.length - at);
            int length = IP_AND_TCP_BYTES + count;
            capture.putInt(capture.position()).putInt(0).putInt(length).putInt(length);
            capture.putInt(0x45000000 | length)
                    .putInt(0)
                    .putInt(0x40060000)
                    .putInt(0x7F000001)
                    .putInt(0x7F000001);
            capture.putInt(ports[side] << 16 | ports[1 - side])
                    .putInt(sequences[side])
                    .putInt(sequences[1 - side])
                    .putInt(0x5018FFFF)
                    .putInt(0);
            capture.put(bytes, at, count);
            sequences[side] += count;
        }
    }

    private static int sideOf(byte[] frame) {
        return frame[6] < WelcomeDecoder.TEMPLATE_ID ? 0 : 1;
    }

    private void converse(int port) {
        samples.forEach(frame -> send(sideOf(frame), port, frame, Frames.MAX_BYTES));
    }

    private String tshark(String... options) throws Exception {
        Files.write(folder.resolve("capture.pcap"), Arrays.copyOf(capture.array(), capture.position()));
        Stream<String> command = Stream.of("tshark", "-n", "-X", "lua_script:" + DISSECTOR, "-r", "capture.pcap");
        String printed =
                Tools.run(folder, "", Stream.concat(command, Stream.of(options)).toArray());
        assertThat(printed).doesNotContain("Lua");
        return printed.replaceFirst("Running as user.*\n", "");
    }

    @ParameterizedTest
    @CsvSource({"7931, 1", "7931, 7", "7931, 50", "7931, 4096", "4000, 50"})
    void findsEveryFrameHoweverItIsSplitOrJoined(int port, int segmentBytes) throws Exception {
        List<String> messages = new ArrayList<>();
        for (int side = 0; side < 2; side++) {
            ByteArrayOutputStream stream = new ByteArrayOutputStream();
            for (byte[] frame : samples) {
                if (sideOf(frame) == side) {
                    stream.writeBytes(frame);
                    messages.add(String.valueOf(frame[6]));
                }
            }
            send(side, port, stream.toByteArray(), segmentBytes);
        }

        assertThat(tshark("-T", "fields", "-e", "headroom.message", "-e", "_ws.malformed")
                        .strip()
                        .split("[\\s,]+"))
                .containsExactlyElementsOf(messages);
    }

    @Test
    void summarisesEachMessageWithTheNamesItHasSeen() throws Exception {
        converse(Frames.DEFAULT_PORT);

        assertThat(tshark("-2", "-T", "fields", "-e", "_ws.col.Info").lines())
                .hasSameSizeAs(samples)
                .contains(
                        "Hello owner_name=a",
                        "Admit call=7 link=1 class=large link=1 class=large",
                        "Answer admitted",
                        "Answer no-cell-rate cause=37 link=1",
                        "Admit call=9833440827789222417 link=1 class=signalled",
                        "Fault RELOAD_REFUSED",
                        "Admit call=11 setup_priority=5 holding_priority=4 lease_ms=60000 link=1 class=large link=1 class=large",
                        "Renew call=11",
                        "RenewAll",
                        "Answer admitted preempted=1",
                        "Answer fits link=1 would_refuse=no-cell-rate",
                        "GetNotices after=0 subscribe=1",
                        "Notices notice=1 call=9 released-by-operator notice=2 call=11 link=1 preempted",
                        "AckNotices up_to=1",
                        "SetCapacity capacity_bps=20000000 link=1",
                        "ReportLoad measured_bps=6000000 link=1",
                        "Notices pushed=1 notice=3 call=13 expired",
                        "Admit call_text=a@b link=0 class=small",
                        "Confirm call_text=a@b",
                        "Modify call_text=a@b link=0 class=large",
                        "Renew call_text=a@b",
                        "Release call_text=a@b",
                        "Declare call_text=é@b link=2 class=small",
                        "ReleaseOther call_text=é@b owner=0",
                        "Notices pushed=1 notice=4 call_text=é@b released-by-operator");
    }

    @Test
    void filtersByPrioritiesLeasesNoticesAndTheStateOfALink() throws Exception {
        converse(Frames.DEFAULT_PORT);
        String filter = """
                (headroom.setup_priority == 5 && headroom.holding_priority == 4 && headroom.lease_ms == 60000)
                || headroom.outcome == "bad-priority" || headroom.preempted > 0
                || (headroom.notice == 2 && headroom.reason == "preempted" && headroom.last == 2)
                || headroom.fault == "BAD_VALUE"
                || (headroom.capacity_bps == 9000000 && headroom.configured_bps == 10000000
                    && headroom.measured_bps == 6000000 && headroom.background_bps == 2000000
                    && headroom.would_refuse_calls == 5 && headroom.displaced_calls == 3
                    && headroom.overbooked == 1 && headroom.enforced == 0)
                || headroom.would_refuse == "no-cell-rate" || headroom.grace_ms == 30000 || headroom.pushed == 1
                """;

        assertThat(tshark("-Y", filter.replace('\n', ' '), "-T", "fields", "-e", "headroom.request_id"))
                .isEqualToNormalizingWhitespace("26 27 30 31 32 33 35 37 38 39 0 0");
    }

    @Test
    void filtersByACallsTextWhereTheVersionHasOne() throws Exception {
        converse(Frames.DEFAULT_PORT);
        samples = frames(
                "21000000 1000 0400 5248 0100 3400000000000000 0700000000000000 0300 614062",
                "1e000000 1000 0400 5248 0200 3500000000000000 0700000000000000 0000",
                "22000000 1000 0400 5248 0200 3600000000000000 0700000000000000 0400 6100 0a62");
        converse(Frames.DEFAULT_PORT);

        assertThat(tshark(
                        "-Y",
                        "headroom.call_text",
                        "-T",
                        "fields",
                        "-e",
                        "headroom.request_id",
                        "-e",
                        "headroom.call_text"))
                .isEqualToNormalizingWhitespace(
                        "41 a@b 42 a@b 43 a@b 44 a@b 46 a@b 47 12 49 é@b 50 é@b 51 é@b 0 é@b 54 a␀\\nb");
    }

    @Test
    void namesEveryOutcomeAndReason() throws Exception {
        List<String> summaries = new ArrayList<>();
        for (Outcome outcome : Outcome.values()) {
            byte[] answer = samples.get(5).clone();
            answer[Frames.MIN_BYTES] = (byte) outcome.code();
            send(1, Frames.DEFAULT_PORT, answer, 100);
            summaries.add("Answer " + outcome.label());
        }
        for (Reason reason : Reason.values()) {
            byte[] push = samples.get(FIRST_PUSH).clone();
            push[push.length - 1 - Short.BYTES] = (byte) reason.code();
            send(1, Frames.DEFAULT_PORT, push, 100);
            summaries.add("Notices pushed=1 notice=3 call=13 " + reason.label());
        }

        assertThat(tshark("-T", "fields", "-e", "_ws.col.Info").lines()).containsExactlyElementsOf(summaries);
    }

    @ParameterizedTest
    @CsvSource({"1, ''", "2, 1500 1500"})
    void showsMInTheVersionsThatHaveIt(int version, String shown) throws Exception {
        samples = samples(version);
        converse(Frames.DEFAULT_PORT);

        assertThat(tshark("-Y", "headroom.max_packet_bytes > 0", "-T", "fields", "-e", "headroom.max_packet_bytes"))
                .isEqualToNormalizingWhitespace(shown);
    }

    @Test
    void showsTheSetUpOfSharedMemory() throws Exception {
        samples = samples(2, "{}");
        converse(Frames.DEFAULT_PORT);

        assertThat(tshark("-T", "fields", "-e", "_ws.col.Info", "-e", "headroom.ring_bytes", "-e", "headroom.file"))
                .isEqualToNormalizingWhitespace("OpenRings Rings 65536 rings");
    }

    @Test
    void showsAClusterAndItsFault() throws Exception {
        samples = samples(2, "()");
        converse(Frames.DEFAULT_PORT);

        assertThat(tshark("-T", "fields", "-e", "_ws.col.Info", "-e", "headroom.lag_bytes")
                        .lines())
                .containsExactly(
                        "GetCluster\t",
                        "Cluster\t",
                        "Cluster member=1 leader=0 leader follower unreachable\t0,96,65536",
                        "Fault NO_MAJORITY\t");
    }

    @Test
    void pointsOutAWelcomeThatAsksForAResync() throws Exception {
        byte[] afterALoss = samples.get(1).clone();
        afterALoss[afterALoss.length - 1] = 1;
        for (byte[] welcome : List.of(samples(1).get(1), samples.get(1), afterALoss)) {
            send(1, Frames.DEFAULT_PORT, welcome, 100);
        }

        assertThat(tshark("-T", "fields", "-e", "_ws.col.Info", "-e", "headroom.must_resync")
                        .lines())
                .containsExactly("Welcome\t", "Welcome\t0", "Welcome must_resync=1\t1");
    }

    @Test
    void showsAnOwnersIdThatIsNoLongerInUseAsANumber() throws Exception {
        samples = frames(
                "17000000 0b00 0700 5248 0200 0100000000000000 fcff 02",
                "21000000 0800 6900 5248 0200 0100000000000000 0200 0200 fcff 0000 fdff 0100 62",
                "1e000000 1200 0f00 5248 0200 0200000000000000 0500000000000000 fcff",
                "17000000 0900 6b00 5248 0200 0200000000000000 05 0000",
                "1e000000 1200 0f00 5248 0200 0300000000000000 0500000000000000 fdff");
        converse(Frames.DEFAULT_PORT);

        assertThat(tshark("-T", "fields", "-e", "_ws.col.Info").lines())
                .endsWith("ReleaseOther call=5 owner=65532", "Fault BAD_OWNER", "ReleaseOther call=5 owner=b");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void showsEachFieldAsTheSamplesDescribeIt(int version) throws Exception {
        samples = samples(version);
        converse(Frames.DEFAULT_PORT);

        assertThat(tshark("-O", "headroom").replaceAll("\\s*\n\\s*", "; "))
                .doesNotContain("Malformed")
                .contains(
                        "Peak rate: 10000; Sustained rate: 2000; Burst: 200; CLR: 1e-07; CDVT (ns): 250000; Most delay (us): 20000; Category: nrt-VBR (3)",
                        "Call id: 8; Hold (ms): 65536",
                        "Capacity (bit/s): 10000000; Load (bit/s): 8000000; "
                                + (version == 1 ? "Class;" : "Configured"),
                        "Class; Calls: 0; Room: 2; Class: 0 (small)",
                        "Tables: 0x0123456789abcdef; Requests: 21; Allocated bytes: 70000; Calls: 1; Most calls: 100; Disk full: 0; Garbage collections: 3; File: /t",
                        "Text: no such file");
    }

    @Test
    void marksEveryFrameThatIsCutShortButARequestThatOnlyLacksItsText() throws Exception {
        int requestsWithAText = 8;
        int cuts = 0;
        for (byte[] sample : samples) {
            for (int length = Frames.MIN_BYTES; length < sample.length; length++, cuts++) {
                byte[] cut = Arrays.copyOf(sample, length);
                cut[0] = (byte) length;
                send(0, Frames.DEFAULT_PORT, cut, length);
            }
        }
        send(0, Frames.DEFAULT_PORT, "GET / HTTP/1.1".getBytes(UTF_8), 100);

        assertThat(tshark("-Y", "headroom.too_short || headroom.no_frame").lines())
                .hasSize(cuts - requestsWithAText + 1);
    }

    @Test
    void findsTheNextFrameWhenACaptureStartsInsideOne() throws Exception {
        byte[] release = samples.get(12);
        byte[] looksLikeALength = {(byte) 200, 0, 0, 0, 0, 0, 0, 0};
        send(
                0,
                Frames.DEFAULT_PORT,
                ByteBuffer.allocate(8 + release.length)
                        .put(looksLikeALength)
                        .put(release)
                        .array(),
                100);

        assertThat(tshark("-T", "fields", "-e", "_ws.col.Info"))
                .isEqualTo("[not the start of a frame], Release call=7\n");
    }

    @Test
    void marksAFrameThatTheSnapLengthHasCut() throws Exception {
        int record = capture.position();
        send(0, Frames.DEFAULT_PORT, samples.get(4), 100);
        capture.putInt(record + 8, IP_AND_TCP_BYTES + 30).position(record + 16 + IP_AND_TCP_BYTES + 30);

        assertThat(tshark("-T", "fields", "-e", "_ws.col.Info")).startsWith("Admit call=7 [truncated]");
    }
}

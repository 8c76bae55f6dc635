package dev.headroom.precompute.input.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.headroom.precompute.input.recording.ReadOptions.Values;
import dev.headroom.precompute.traffic.Packing;
import dev.headroom.protocol.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In the samples, " / " separates lines and "~" is a tab. */
class SizeTableTest {
    /** Ten frames in coding order: where each is shown, and its bytes. */
    private static final int[] SHOWN = {0, 3, 1, 2, 6, 4, 5, 9, 7, 8};

    private static final int[] BYTES = {9000, 3000, 500, 700, 2800, 600, 400, 2000, 550, 450};

    @TempDir
    Path folder;

    private final List<String> notes = new ArrayList<>();

    private Recording read(String text, Values values, String stream) throws IOException {
        return Recording.read(
                Files.writeString(
                        folder.resolve("recording"), text.replace(" / ", "\n").replace('~', '\t') + "\n"),
                new ReadOptions(null, null, values, null, stream, Packing.CELLS, null, true),
                notes::add);
    }

    /** In a row, $n is the frame's number, $p its place, $t its time, $c the time of its turn, and $s its size. */
    private static String frames(String row, String between) {
        return IntStream.range(0, SHOWN.length)
                .mapToObj(frame -> row.replace("$n", String.valueOf(frame + 1))
                        .replace("$p", String.valueOf(512 * SHOWN[frame]))
                        .replace("$t", String.format(Locale.ROOT, "%.6f", SHOWN[frame] / 25.0))
                        .replace("$c", String.format(Locale.ROOT, "%.6f", (frame - 1) / 25.0))
                        .replace("$s", String.valueOf(BYTES[frame])))
                .collect(Collectors.joining(between));
    }

    private static void assertRates(Recording recording, double meanBps, double peakBps) {
        assertThat(recording.meanBps()).isCloseTo(meanBps, withinPercentage(0.01));
        assertThat(recording.trace().peakBps()).isCloseTo(peakBps, withinPercentage(0.01));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
            ffprobe CSV ! packet,video,0,$p,$t,$p,$c,512,0.040000,$s,48,__
            ffprobe CSV ! frame,video,0,0,$p,$t,N/A,N/A,$p,$t,512,0.040000,48,$s,640,360,yuv420p,1:1,P
            ffprobe CSV ! frame,$t,$s,640,P,side_data,User data / side_data,Timecode
            ffprobe CSV ! packet,$p,$t,$s / frame,$t,$s
            ffprobe     ! packet|pts_time=N/A|dts_time=$c|size=$s|flags=__
            ffprobe     ! frame|pts_time=$t|pkt_size=$s|side_data|side_data_type=H.26[45] data / side_data|size=7
            ffprobe     ! duration_time=0.040000|size=$s
            ffprobe     ! pts_time=$t / size=$s
            ffprobe     ! [FRAME] / pts_time=$t / pkt_size=$s / [SIDE_DATA] / size=7 / [/SIDE_DATA] / [/FRAME]
            table       ! $t,$s
            table       ! $t,$c,$s,K_
            EvalVid sender trace ! $n~P~$s~3~$t
            """)
    void eachListingOfFramesGivesTheSameRates(String format, String row) throws IOException {
        Recording recording = read(frames(row, " / "), null, null);

        assertRates(recording, 400_000, 1_800_000);
        assertThat(recording.reading().format()).isEqualTo(format);
    }

    @Test
    void jsonMayBeOneLongLineWithNestedSideData() throws IOException {
        String frame = "{\"pts_time\":\"$t\",\"side_data_list\":[{\"pkt_size\":7,\"x\":\"" + "x".repeat(9000)
                + "\"}],\"pkt_size\":\"$s\"}";
        String json =
                "{\"frames\":[" + frames(frame, ",") + "],\"streams\":[{\"index\":0}],\"format\":{\"size\":\"9\"}}";

        assertRates(read(json, null, null), 400_000, 1_800_000);
        assertThatThrownBy(() -> read(json.substring(0, 20_000), null, null))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("JSON is cut off");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', textBlock = """
            0     ! packet,0,$t,$s / packet,1,$c,371
            video ! frame,video,$t,$s / frame,audio,$c,371
            video ! packet|codec_type=audio|stream_index=0|pts_time=$c|size=371 / packet|codec_type=video|stream_index=1|pts_time=$t|size=$s
            """)
    void oneOfSeveralStreamsMustBeChosen(String stream, String rows) throws IOException {
        assertThatThrownBy(() -> read(frames(rows, " / "), null, null))
                .hasMessageContainingAll("more than one stream", "--stream");
        assertRates(read(frames(rows, " / "), null, stream), 400_000, 1_800_000);
    }

    @Test
    void aVideoTraceWithFiveColumnsIsNotTakenForEvalVids() throws IOException {
        Path file = Files.writeString(folder.resolve("trace"), frames("$n P $p $s 38.5", "\n"));

        assertRates(
                Recording.read(
                        file, new ReadOptions(8.0, 25.0, null, null, null, Packing.CELLS, null, true), notes::add),
                400_000,
                1_800_000);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
            No.,Time,Length / 1,23:59:59.750000,100 / 2,23:59:59.873000,300 / 3,00:00:00.250000,100
            No.,Time,Length / 1,"2025-05-19 23:59:59,750",100 / 2,"2025-05-19 23:59:59,873",300 / 3,"2025-05-20 00:00:00,250",100
            frame.time~ip.len~frame.len / May 19, 2025 09:00:00.000000000 CEST~86~100 / May 19, 2025 09:00:00.123000000 CEST~~300 / May 19, 2025 09:00:00.500000000 CEST~86~100
            tcp.port~udp.port~frame.time_delta~frame.len / 80~~0.000~100 / ~53~0.123~300 / 80~~0.377~100
            Window size,Time,Length / 64000,0.0,100 / 64000,0.123,300 / 512,0.5,100 / ,Total,500
            timestamp,bytes / 1747645200000,100 / 1747645200123,300 / 1747645200500,100
            time,size / ms,bits / 0,800 / 123,2400 / 500,800
            1 0.000 100 / 2 0.123 300 / 3 0.500 100
            """)
    void eachListOfPacketsGivesTheSameRates(String text) throws IOException {
        assertRates(read(text, null, null), 8000, 240_000);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', textBlock = """
            time,bytes / 2025-05-19 09:00,7500 / 2025-05-19 09:01,22500 / 2025-05-19 09:02,15000 / 2025-05-19 09:03,15000
            time [s],kBytes / 0,15 / 60,22.5 / 180,22.5 / 240,15 / 300,15
            Date,Time,Traffic in (kbit/s) / 19.05.2025,23:58,1 / 19.05.2025,23:59,3 / 20.05.2025,00:00,2
            time [s],Bit rate (Mbps) / 0,0.0010 / 60,0.0030 / 120,0.0020
            minute,bytes / 1,7500 / 2,22500 / 3,15000
            time [s],throughput_Bps / 120,250 / 60,375 / 0,125
            time [s],ifHCInOctets / 0,9000000000 / 60,9000007500 / 120,9000030000 / 180,9000045000
            time [s],ifInOctets / 0,4294920000 / 60,4294927500 / 120,4294950000 / 180,4294965000 / 240,12704 / 300,27704 / 360,42704
            time [s],cumulative bytes / 0,50000 / 60,57500 / 120,80000 / 180,15000
            time [s],ifInOctets / 0,22500 / 60,7500 / 120,15000
            """)
    void intervalsRatesAndCountersAreReadForWhatTheyAre(String text) throws IOException {
        assertRates(read(text, null, null), 2000, 3000);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', textBlock = """
            time,bytes_in,bytes_out / 0,5,6 / 1,9,2                       ! "bytes_in" or column 3 "bytes_out" ! --column
            frame.time_relative,tcp.window_size / 0,512 / 0.3,900         ! "tcp.window_size"    ! --column
            0.1 41000 200 / 0.25 42000 900 / 0.3 40000 60                 ! column 2 or column 3 ! --column
            sent time,seen time,bytes / 0,5,6 / 1,9,2                     ! "seen time"          ! --time-column
            time,bytes / 0,10 / 1,25 / 2,31 / 3,44 / 4,59 / 5,70          ! only grow            ! --values counter
            time,value / 0,10 / 60,25 / 120,3                             ! "value"              ! --values rates
            time,rxkbit/s / 0,10 / 60,25 / 120,3                          ! rates                ! --size-unit
            0,5000000 / 300,7000000 / 610,2000000                         ! column 2             ! --values rates
            time,bitrate / 0,10 / 60,25 / 120,3                           ! rates                ! --size-unit
            time,Mbps / 0,10 / 0,25 / 60,3                                ! at one time          ! one interface
            1747645200.1 IP6 ::1.5 > ::1.6: UDP, length 9                 ! tcpdump              ! -w FILE
            """)
    void aRecordingWithTwoReadingsNamesThemAndTheCure(String text, String candidates, String cure) {
        assertThatThrownBy(() -> read(text, null, null))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll(candidates, cure);
    }

    @Test
    void numbersThatOnlyGrowAreWhatTheUserSays() throws IOException {
        assertRates(read("0 / 3 / 3 / 47 / 60 / 85 / 100", Values.MAHIMAHI, null), 840_000, 3_600_000);
        assertRates(read("time,bytes / 0,10 / 1,20 / 2,30 / 3,40 / 4,50 / 5,60", Values.SIZES, null), 280, 480);
    }

    @Test
    void rowsThatOnlyStartEvenlyAreBinned() throws IOException {
        String rows = IntStream.range(0, 1200)
                .mapToObj(row -> (row < 600 ? 100 * row : 60_000 + row * row % 977) + "," + (100 + row % 2))
                .collect(Collectors.joining(" / ", "time [ms],bytes / ", ""));

        Recording recording = read(rows, null, null);

        assertThat(recording.layout()).contains("bins of 10 ms");
        assertThat(recording.totalBits()).isEqualTo(1200 * 100.5 * 8);
    }

    @Test
    void aFrameRateThatChangesGivesTheMeanAndANote() throws IOException {
        String rows = IntStream.rangeClosed(0, 1200)
                .mapToObj(frame -> "pts_time=" + (frame < 600 ? frame * 0.04 : 24 + (frame - 600) * 0.06) + "|size=100")
                .collect(Collectors.joining(" / "));

        assertThat(read(rows, null, null).keys()).containsEntry("frame-rate", "20");
        assertThat(notes).singleElement().asString().contains("a mean of 20 frames a second");
    }
}

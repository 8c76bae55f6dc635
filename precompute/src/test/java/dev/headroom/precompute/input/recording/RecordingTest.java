package dev.headroom.precompute.input.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import dev.headroom.precompute.traffic.Packing;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.protocol.BadInputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecordingTest {
    private static final String UDP = "4500001c 00000000 40110000 0a000001 0a000002 1388 1389 0008 0000";

    @TempDir
    Path folder;

    private final List<String> warnings = new ArrayList<>();

    private Recording read(byte[] content, Double unitBits, Double frameRate, String flow) throws IOException {
        return Recording.read(
                Files.write(folder.resolve("recording"), content),
                new ReadOptions(unitBits, frameRate, null, null, flow, Packing.CELLS, null, true),
                warnings::add);
    }

    private static byte[] hex(String text) {
        return HexFormat.of().parseHex(text.replace(" ", ""));
    }

    private static byte[] gzipped(byte[] content) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(content);
        }
        return packed.toByteArray();
    }

    /** Three packets that were 1,000 bytes long, a quarter of a second apart; the last goes to another port. */
    private static byte[] capture(boolean blocks, ByteOrder order, boolean nanos, int linkType, String linkHeader) {
        ByteBuffer file = ByteBuffer.allocate(1000).order(order);
        long perSecond = nanos ? 1_000_000_000 : 1_000_000;
        if (blocks) {
            file.putInt(0x0A0D0D0A)
                    .putInt(28)
                    .putInt(0x1A2B3C4D)
                    .putInt(1)
                    .putLong(-1)
                    .putInt(28);
            file.putInt(1)
                    .putInt(28)
                    .putShort((short) linkType)
                    .putShort((short) 0)
                    .putInt(0)
                    .putShort((short) 9)
                    .putShort((short) 1)
                    .put(new byte[] {(byte) (nanos ? 9 : 6), 0, 0, 0})
                    .putInt(28);
        } else {
            file.putInt(nanos ? 0xA1B23C4D : 0xA1B2C3D4)
                    .putInt(0)
                    .putLong(0)
                    .putInt(65_535)
                    .putInt(linkType);
        }
        for (int packet = 0; packet < 3; packet++) {
            byte[] kept = hex(linkHeader + (packet == 2 ? UDP.replace("1389", "138a") : UDP));
            kept = Arrays.copyOf(kept, (kept.length + 3) / 4 * 4);
            long ticks = 1_700_000_000 * perSecond + packet * perSecond / 4;
            if (blocks) {
                file.putInt(6)
                        .putInt(32 + kept.length)
                        .putInt(0)
                        .putInt((int) (ticks >>> 32))
                        .putInt((int) ticks)
                        .putInt(kept.length)
                        .putInt(1000)
                        .put(kept)
                        .putInt(32 + kept.length);
            } else {
                file.putInt((int) (ticks / perSecond))
                        .putInt((int) (ticks % perSecond))
                        .putInt(kept.length)
                        .putInt(1000)
                        .put(kept);
            }
        }
        return Arrays.copyOf(file.array(), file.position());
    }

    @ParameterizedTest
    @CsvSource({
        "1, 000000000001 000000000002 0800",
        "1, 000000000001 000000000002 88a8 0005 8100 0006 0800",
        "113, 0000 0001 0006 0000000000000000 0800",
        "276, 0800 0000 00000001 0001 00 06 0000000000000000",
        "0, 02000000",
        "101, ''"
    })
    void everyFramingByteOrderAndClockGivesTheSameFlows(int linkType, String linkHeader) throws IOException {
        for (int variant = 0; variant < 8; variant++) {
            byte[] file = capture(
                    variant % 2 == 0,
                    variant / 2 % 2 == 0 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
                    variant >= 4,
                    linkType,
                    linkHeader);
            Recording all = read(gzipped(file), null, null, null);

            assertThat(all.meanBps()).isCloseTo(3 * 8000 / 0.5, within(1e-3));
            assertThat(all.trace().frames()).isEqualTo(51);
            assertThat(all.flows())
                    .extracting(Recording.Flow::name)
                    .containsExactly("udp 10.0.0.1:5000 > 10.0.0.2:5001", "udp 10.0.0.1:5000 > 10.0.0.2:5002");
            assertThat(read(file, null, null, "1").records()).isEqualTo(2);
        }
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCaptureThatIsCutOffIsReadUpToThereAndAnyDamageIsAClearError(boolean blocks) throws IOException {
        byte[] file = capture(blocks, ByteOrder.LITTLE_ENDIAN, false, 101, "");

        assertThat(read(Arrays.copyOf(file, file.length - 9), null, null, null).records())
                .isEqualTo(2);
        assertThat(warnings).singleElement().asString().contains("cut off after packet 2");
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 60; trial++) {
            byte[] changed = file.clone();
            changed[random.nextInt(4, file.length)] = (byte) random.nextInt();
            Throwable thrown = catchThrowable(() -> read(changed, null, null, null));
            assertThat(thrown == null || thrown instanceof BadInputException)
                    .as("%s", thrown)
                    .isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1500\n250.5\n",
                "Größe der Bilder\r\n\r\nSize (bytes)\r\n\"1500\"\r\n\"250.5\"\r\n",
                "FRAME;TYPE;SIZE\n1;I;1.500\n;;\n2;P;250,5\n",
                "0,1500\n1,250.5\n",
                "# Frame  Time [ms]  Type  Size [Byte]\n0 0,0 I 1500\n1 40,0 B 250,5\n"
            })
    void aTraceReadsTheSameHoweverItWasSaved(String text) throws IOException {
        for (String encoding : List.of("UTF-8", "UTF-16", "windows-1252")) {
            Trace trace =
                    read(gzipped(text.getBytes(encoding)), 8.0, 25.0, null).trace();

            assertThat(List.of((double) trace.frames(), trace.frameBits(0), trace.frameBits(1)))
                    .containsExactly(2.0, 12_000.0, 2004.0);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "time_ms,length_bits\n30,800\n5,800\n6,1600\n",
                "time_ms,,length_bits\n30,,800\n5,,800\n6,,1600\n",
                "# CSV Format: burstSizeBytes, timeToNextFrameSeconds\n100,0.001\n200,0.024\n100,0\n",
                "0.005 100\n0.006 200\n0.030 100\n"
            })
    void anIrregularRecordingIsBinned(String text) throws IOException {
        Recording recording = read(text.getBytes(StandardCharsets.UTF_8), null, null, null);

        assertThat(recording.layout()).contains("bins of 10 ms");
        assertThat(recording.meanBps()).isCloseTo(3200 / 0.025, within(1e-3));
        assertThat(recording.trace().peakBps()).isCloseTo(240_000, within(1e-3));
        assertThat(warnings).hasSize(text.startsWith("0") ? 2 : 0);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "time,bytes\n#REF!,70\n1,80\n2,90\n",
                "size\nn/a\n80\n90\n",
                "Trial 3\n,70\n1.5,80\n2,90\n",
                "\nNaN\n80\n90\n"
            })
    void aBadFirstRowIsNotTakenForATitle(String text) {
        assertThatThrownBy(() -> read(text.getBytes(StandardCharsets.UTF_8), 8.0, 25.0, null))
                .hasMessageContaining(":2:");
    }

    @Test
    void whatCannotBeKnownIsAskedForByName() {
        byte[] sizes = "100\n200\n".getBytes(StandardCharsets.UTF_8);

        assertThatThrownBy(() -> read(sizes, null, 25.0, null)).hasMessageContaining("--size-unit");
        assertThatThrownBy(() -> read(sizes, 8.0, null, null)).hasMessageContaining("--frame-rate");
        assertThatThrownBy(() -> read("size [bit]\n100\n".getBytes(StandardCharsets.UTF_8), 8.0, 25.0, null))
                .hasMessageContaining("header gives sizes in bits");
    }
}

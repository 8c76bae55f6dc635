package dev.headroom.precompute.input.capture;

import static dev.headroom.precompute.input.capture.Captures.FLOW_4;
import static dev.headroom.precompute.input.capture.Captures.MACS;
import static dev.headroom.precompute.input.capture.Captures.START;
import static dev.headroom.precompute.input.capture.Captures.block;
import static dev.headroom.precompute.input.capture.Captures.erf;
import static dev.headroom.precompute.input.capture.Captures.hex;
import static dev.headroom.precompute.input.capture.Captures.ints;
import static dev.headroom.precompute.input.capture.Captures.ip4;
import static dev.headroom.precompute.input.capture.Captures.join;
import static dev.headroom.precompute.input.capture.Captures.longOption;
import static dev.headroom.precompute.input.capture.Captures.option;
import static dev.headroom.precompute.input.capture.Captures.packet;
import static dev.headroom.precompute.input.capture.Captures.pcap;
import static dev.headroom.precompute.input.capture.Captures.rawIpInterface;
import static dev.headroom.precompute.input.capture.Captures.section;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.headroom.precompute.input.capture.Captures.Frame;
import dev.headroom.precompute.input.recording.Recording;
import dev.headroom.precompute.traffic.Framing;
import dev.headroom.precompute.traffic.Packing;
import dev.headroom.protocol.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CaptureFormatsTest extends CaptureReading {
    private static final Frame PACKET = ip4(1, 100);
    private static final String ETHERNET = "0000" + MACS + "0800" + PACKET.headers();
    private static final String CELL_PAYLOAD = "00".repeat(48);

    /** The second interface has its options after a long comment, and its packet comes 1 µs and 7 ns later. */
    @ParameterizedTest
    @CsvSource({
        "9, 0, 1700000000000001007, 1.007e-6",
        "9, 1700000000, 1007, 1.007e-6",
        "9, -100, 1700000100000001007, 1.007e-6",
        "10, 0, 17000000000000010070, 1.007e-6",
        "12, 1699999999, 1000001007000, 1.007e-6",
        "158, 0, 1825361100800001024, 9.5367431640625e-7"
    })
    void interfacesWithDifferentClocksKeepFullPrecision(int resolution, long offset, String ticks, double seconds)
            throws IOException {
        byte[] comment = option(1, "long ".repeat(1001).getBytes("UTF-8"));
        Recording recording = read(section(
                rawIpInterface(),
                rawIpInterface(comment, longOption(14, offset), option(9, (byte) resolution)),
                packet(0, START * 1_000_000, PACKET),
                packet(1, Long.parseUnsignedLong(ticks), PACKET)));

        assertThat(recording.seconds()).isCloseTo(seconds, within(1e-15));
    }

    @Test
    void dropsAreAddedUpOverInterfacesAndSectionsButCountedOnce() throws IOException {
        Frame whole = new Frame(PACKET.headers() + "00".repeat(4973), 5001);
        read(join(
                section(
                        rawIpInterface(),
                        rawIpInterface(),
                        packet(0, 1, PACKET, longOption(4, 2)),
                        packet(1, 2, whole, longOption(4, 100)),
                        block(5, ints(0, 0, 3), longOption(5, 2)),
                        block(5, ints(0, 0, 4), longOption(5, 7), longOption(7, 3)),
                        block(5, ints(1, 0, 4), longOption(5, -1))),
                section(rawIpInterface(), block(2, ints(1000 << 16, 0, 5, 28, 100), hex(PACKET.headers())))));

        assertThat(warnings).singleElement().asString().contains("dropped 1110 packets");
    }

    @Test
    void damageIsNamedWithItsPlace() {
        byte[] start = section(rawIpInterface(), packet(0, 1, PACKET));

        assertThatThrownBy(() -> read(join(start, packet(3, 2, PACKET))))
                .hasMessageContainingAll("after packet 1", "interface 3", "editcap");
        assertThatThrownBy(() -> read(join(start, ints(99, 12, 16)))).hasMessageContaining("lengths 12 and 16");
        assertThatThrownBy(() -> read(join(start, ints(6, 12, 12)))).hasMessageContaining("too short");
        assertThatThrownBy(() -> read(join(start, rawIpInterface(option(9, (byte) 20)))))
                .hasMessageContaining("10^20");
        assertThatThrownBy(() -> read(join(pcap(101, PACKET), ints(0, (int) START, 1000, 28, 100))))
                .hasMessageContainingAll("1700000000 for the fraction", "editcap");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void erfIsReadPastExtensionHeadersPaddingAndMetadata(boolean insidePcap) throws IOException {
        byte[][] records = {
            hex("0000000000000000 1b 04 0018 0000 0008 ff00000400000000"),
            erf(0, 2, 0, 118, ETHERNET),
            hex("0000000000000000 30 00 0018 0000 0000 0000000000000000"),
            erf(64, 0x82, 3, 118, "8e00000000000000 0e00000000000000" + ETHERNET),
            erf(128, 16, 500, 118, ETHERNET),
            erf(192, 1, 4, 108, "ff03 0021" + PACKET.headers()),
            erf(256, 22, 0, 100, PACKET.headers())
        };
        Recording recording = read(
                insidePcap
                        ? pcap(
                                197,
                                Stream.of(records)
                                        .map(record -> new Frame(HexFormat.of().formatHex(record), 200))
                                        .toArray(Frame[]::new))
                        : join(records));

        assertThat(recording.flows()).containsExactly(new Recording.Flow(1, FLOW_4 + 1, 5, 562));
        assertThat(recording.seconds()).isEqualTo(1);
        assertThat(warnings).singleElement().asString().contains("dropped 7 packets");
    }

    @Test
    void erfAtmRecordsCountAsCellsOnTheLine() throws IOException {
        byte[] capture = join(
                erf(0, 3, 0, 52, "00100200" + CELL_PAYLOAD),
                erf(1, 3, 0, 52, "00100202" + CELL_PAYLOAD),
                erf(2, 4, 0, 4 + 3 * 48, "0ff12342" + CELL_PAYLOAD),
                erf(3, 9, 0, 4 + 2 * 48, "00000005 00100202" + CELL_PAYLOAD));

        assertThat(flows(capture))
                .containsExactly(
                        "atm vpi 1 vci 32 port A: 2, 106",
                        "atm vpi 255 vci 4660 port A: 1, 159",
                        "atm vpi 1 vci 32 port A channel 5: 1, 106");
        assertThatThrownBy(() -> read(capture, null, new Packing(Framing.AAL5, 0)))
                .hasMessageContaining("remove \"--framing aal5\"");
    }

    @Test
    void erfThatIsCutOffIsReadUpToThereAndDamageIsAnError() throws IOException {
        byte[] three = join(erf(0, 2, 0, 118, ETHERNET), erf(1, 2, 0, 118, ETHERNET), erf(2, 21, 0, 60, "00"));

        assertThat(read(join(three, Arrays.copyOf(three, 30))).records()).isEqualTo(3);
        assertThat(String.join("\n", warnings)).contains("cut off after packet 3", "ERF type 21 is not known");
        assertThatThrownBy(() -> read(join(three, new byte[64])))
                .hasMessageContainingAll("damaged after packet 3", "type 0");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1000\n", "100\n", "0000000\n", "10\t20\r\n", "\n\r\r\n", "Размер\n"})
    void textIsNeverTakenForACapture(String line) throws IOException {
        for (String encoding : List.of("UTF-8", "UTF-16LE", "UTF-16BE")) {
            assertThat(CaptureFile.isOne(
                            new ByteArrayInputStream(line.repeat(30_000).getBytes(encoding))))
                    .as(encoding)
                    .isFalse();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "736e6f6f70000000 00000002 00000004, snoop",
        "34cdb2a1 02000400, modified pcap",
        "474d4255 0002 0100, Network Monitor",
        "58435000 3030322e, Sniffer",
        "54520064 00000000, nettl"
    })
    void aFormatThatIsNotReadIsNamedWithItsCure(String start, String name) {
        assertThatThrownBy(() -> read(hex(start)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll(name, "editcap -F pcapng");
    }
}

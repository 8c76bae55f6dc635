package dev.headroom.precompute.input.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigurationTest {
    private static final String GOOD = """
            classes:
              voice: {model: on-off, peak: 64 kbit/s, mean-on: 352 ms, mean-off: 650 ms}
              film: {model: trace, file: film.dat, size-unit: bytes, frame-rate: 25}
            links:
              uplink:
                capacity: OC-3
                buffer: 10 ms
                clr: 1e-9
                classes: [film, voice]
            """;

    @TempDir
    Path folder;

    private Configuration read(String yaml, String trace) throws IOException {
        Files.writeString(folder.resolve("film.dat"), trace);
        return Configuration.read(Files.writeString(folder.resolve("switch.yaml"), yaml));
    }

    @Test
    void readsClassesAndLinksInBitsAndSeconds() throws IOException {
        Link link = read(GOOD, "100\n300\n").links().get("uplink");

        assertThat(link.capacityBps()).isEqualTo(149.76e6);
        assertThat(link.bufferBits()).isEqualTo(1_497_600);
        assertThat(link.method()).isEqualTo(new Method.Auto());
        assertThat(link.traffic(0)).isEqualTo(new OnOff(64_000, 0.352, 0.65));
        assertThat(link.traffic(1).meanBps()).isEqualTo(200 * 8 * 25);
        assertThat(link.traffic(1).peakBps()).isEqualTo(300 * 8 * 25);
    }

    @Test
    void linksMayShareSettingsThroughAnchors() throws IOException {
        Configuration shared = read(
                GOOD.replace("uplink:", "uplink: &oc3") + "  same: *oc3\n  looser: {<<: *oc3, clr: 1e-6}\n", "1\n");

        assertThat(shared.links().get("same")).isEqualTo(shared.links().get("uplink"));
        assertThat(shared.links().get("looser").clr()).isEqualTo(1e-6);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            buffer:         | bufer:                 | 7: unknown key "bufer" in uplink; did you mean "buffer"?
            352 ms          | 352                    | 2: mean-on needs a unit of time, as in "352 ms" or "1.5 s", got "352"
            64 kbit/s       | -64 kbit/s             | 2: peak needs a rate from 0.001 bit/s
            [film, voice]   | [film, vioce]          | 9: unknown class "vioce"; did you mean "voice"?
            1e-9            | 1                      | 8: clr needs a ratio above 0 and below 1, such as 1e-9, got "1"
            1e-9            | 0                      | 8: clr needs a ratio above 0
            1e-9            | [1]                    | 8: clr needs a single value, got a list
            film.dat        | gone.dat               | 3:
            on-off          | onoff                  | 2: unknown model "onoff"; did you mean "on-off"?
            model: on-off   | modle: on-off          | 2: unknown key "modle" in voice; did you mean "model"?
            clr: 1e-9       | max-calls: 5           | 5: uplink lacks "clr"; add it
            clr: 1e-9       | buffer: 1 ms           | 8: "buffer" is already given on line 7
            clr: 1e-9       | margin: 0.1            | 8: "margin" is no key of method auto
            classes: [film, voice] | method: p7      | 9: method p7 takes exactly one on-off class
            [film, voice]   | [film, voice           | 10: not valid YAML
            uplink:         | up link:               | 5: "up link" cannot be a name
            1e-9            | [[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]] | 8: nested deeper than the limit
            """)
    void aMistakeNamesFileLineValueAndCure(String right, String wrong, String message) {
        assertThatThrownBy(() -> read(GOOD.replace(right, wrong), "1\n"))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("switch.yaml:" + message);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1\t\tI\t\t0\t\t100\n2\t\tP\t\t120\t\t300\n",
                "# Frame Time Type Size\n0\t0.0\tIDR\t100\t53.1\t53.0\t53.5\n\n3\t100.0\tP\t300\t51.8\t52.4\t52.9\n",
                "\uFEFF100\r\n300"
            })
    void findsTheSizesInEachKnownLayout(String trace) throws IOException {
        Trace film = (Trace) read(GOOD, trace).classes().get(1).traffic();

        assertThat(List.of(film.frames(), film.frameBits(0), film.frameBits(1))).containsExactly(2, 800.0, 2400.0);
    }

    @Test
    void asksForTheColumnOfAnUnknownLayout() throws IOException {
        assertThatThrownBy(() -> read(GOOD, "1,100,7\n")).hasMessageContainingAll("film.dat:1:", "column: COLUMN");
        assertThat(read(GOOD.replace("frame-rate: 25", "frame-rate: 1, column: 2"), "1,100,7\n")
                        .classes()
                        .get(1)
                        .traffic()
                        .meanBps())
                .isEqualTo(800);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            cells: {uniform: [35, 1]}        | method: auto    | uniform needs the smaller end first
            cells: {unifrom: [1, 35]}        | method: auto    | did you mean "uniform"?
            cells: {table: {0: 1}}           | method: auto    | need some size above 0
            cells: 2                         | method: pbs     | takes packet classes of one cell
            cells: 1                         | method: pbs, threshold: 101 cells | threshold needs a size from 1 cell to the whole buffer
            cells: 1                         | method: pbs, threshold: 5 cells   | lacks "clr-low"
            cells: 1                         | method: batch, policy: 3          | policy needs a whole number from 1 to 2
            cells: 1                         | method: cluster, queues: 64       | buffer needs 128 to
            cells: 1                         | method: martingale                | exactly one on-off class
            """)
    void aMistakeAboutPacketsIsExplained(String cells, String method, String message) {
        String yaml =
                "classes: {lan: {model: packets, rate: 5/s, %s}}\nlinks: {port: {capacity: E1, buffer: 100 cells, clr: 1e-6, %s}}"
                        .formatted(cells, method);

        assertThatThrownBy(() -> read(yaml, ""))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "x-UTF-16LE-BOM", "windows-1252"})
    void anyUsualEncodingLineEndAndLetterCaseGivesTheSameLink(String encoding) throws IOException {
        Link clean = read(GOOD, "1\n").links().get("uplink");
        String typed = ("# Zürich\n" + GOOD)
                .replace("\n", "\r\n")
                .replace("capacity: OC-3", "Capacity: 149.76Mbps")
                .replace("1e-9", "1E-9")
                .replace("on-off", "ON-OFF")
                .replace("352 ms", "352000 µs")
                .replace("[film, voice]", "[Film, VOICE]");
        Link saved = Configuration.read(Files.write(folder.resolve("saved.yaml"), typed.getBytes(encoding)))
                .links()
                .get("uplink");

        assertThat(saved).usingRecursiveComparison().isEqualTo(clean);
    }

    @Test
    void aBadFrameIsReportedByItsLine() {
        assertThatThrownBy(() -> read(GOOD, "100\n\n1OO\n")).hasMessageContainingAll("film.dat:3:", "\"1OO\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            framing: aal1                           | 2309446.8 | 53
            framing: aal1, margin: 10%              | 2540391.5 | 53
            packet: 1316 bytes                      | 2048000   | 1316
            packet: 1316 bytes, framing: ethernet   | 2107136.8 | 1354
            packet: 20 bytes, framing: ethernet     | 8601600   | 84
            packet: 40 bytes, framing: aal5         | 2713600   | 53
            packet: 41 bytes, framing: aal5         | 5294829.3 | 106
            """)
    void framingAndMarginGiveTheRateOnTheLine(String keys, double lineBps, double packetBytes) throws IOException {
        Traffic traffic = read(
                        "classes: {a: {model: constant, peak: 2.048 Mbit/s, %s}}\nlinks: {port: {capacity: 25GE, buffer: 1 ms, clr: 1e-6}}"
                                .formatted(keys),
                        "")
                .classes()
                .get(0)
                .traffic();
        assertThat(traffic.peakBps()).isCloseTo(lineBps, within(0.1));
        assertThat(traffic.packetBits()).isEqualTo(8 * packetBytes);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            packet: 1316       | clr-for: link                 | 1: packet needs a
            packet: 0 bytes    | clr-for: link                 | 1: packet needs a size from 1 byte
            framing: ethernet  | clr-for: link                 | 1: what framing ethernet adds depends on the size of a packet
            framing: aal2      | clr-for: link                 | 1: unknown framing "aal2"
            margin: 10         | clr-for: link                 | 1: margin needs a share
            packet: 9000 bytes | mtu: 1500 bytes               | 2: class "a" sends packets of 9000 bytes, above this mtu of 1500 bytes
            margin: 5%         | clr-for: each                 | 2: unknown clr-for "each"
            margin: 5%         | class-policy: {a: {clr: 2}}   | 2: clr needs a ratio above 0 and below 1
            """)
    void aMistakeAboutTheLineOrATargetIsExplained(String classKeys, String linkKeys, String message) {
        String yaml =
                "classes: {a: {model: constant, peak: 1 Mbit/s, %s}}\nlinks: {port: {capacity: 1GE, buffer: 1 ms, clr: 1e-6, %s}}"
                        .formatted(classKeys, linkKeys);
        assertThatThrownBy(() -> read(yaml, ""))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("switch.yaml:" + message);
    }

    @Test
    void aal5CountsWholeCellsWithTheTrailer() throws IOException {
        Trace film = (Trace) read(GOOD.replace("bytes", "bytes, framing: aal5"), "40\n41\n")
                .classes()
                .get(1)
                .traffic();

        assertThat(List.of(film.frameBits(0), film.frameBits(1))).containsExactly(424.0, 848.0);
    }
}

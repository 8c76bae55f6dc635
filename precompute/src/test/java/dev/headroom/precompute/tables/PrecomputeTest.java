package dev.headroom.precompute.tables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PrecomputeTest {
    private static final String SWITCH = """
            classes:
              voice: {model: on-off, peak: 64 kbit/s, mean-on: 352 ms, mean-off: 650 ms}
              e1: {model: constant, peak: 2.048 Mbit/s}
            links:
              east: {capacity: E3, buffer: 1 ms, clr: 1e-9}
              west: {capacity: 33.92 Mbit/s, buffer: 1000 us, clr: 1e-9, classes: [e1, voice]}
              north: {capacity: E3, buffer: 1 ms, clr: 1e-9, method: peak}
            """;

    @TempDir
    Path folder;

    private Tables build() throws IOException {
        return Precompute.build(
                Configuration.read(Files.writeString(folder.resolve("switch.yaml"), SWITCH)), Progress.SILENT);
    }

    @Test
    void theSameInputGivesTheSameBytes() throws IOException {
        assertThat(TableFile.encode(build())).isEqualTo(TableFile.encode(build()));
    }

    private List<String> warnings(String classKeys, String linkKeys) throws IOException {
        List<String> warnings = new ArrayList<>();
        Path file = Files.writeString(
                folder.resolve("warned.yaml"),
                "classes: {a: {%s}}\nlinks: {port: {capacity: E3, buffer: 10 ms, %s}}".formatted(classKeys, linkKeys));
        Precompute.build(Configuration.read(file), new Progress() {
            @Override
            public void warn(String message) {
                warnings.add(message);
            }
        });
        return warnings;
    }

    @ParameterizedTest
    @ValueSource(strings = {"peak", "sustained", "equivalent-capacity", "p7", "martingale"})
    void aMethodThatIgnoresPacketsSaysSo(String method) throws IOException {
        String onOff = "model: on-off, peak: 1 Mbit/s, mean-on: 1 s, mean-off: 1 s";
        assertThat(warnings(onOff + ", packet: 1316 bytes", "clr: 1e-6, method: " + method))
                .anyMatch(warning -> warning.contains("method " + method + " ignores packets"));
        assertThat(warnings(onOff, "clr: 1e-6, method: " + method)).noneMatch(warning -> warning.contains("packets"));
    }

    @Test
    void aRecordingThatIsShortOrUnevenIsWarnedOfUntilItHasItsMargin() throws IOException {
        Files.writeString(folder.resolve("even.dat"), "1000\n3000\n".repeat(2000));
        Files.writeString(folder.resolve("uneven.dat"), "1000\n".repeat(3000) + "1500\n".repeat(1000));
        String trace = "model: trace, size-unit: bytes, frame-rate: 25, file: ";
        assertThat(warnings(trace + "even.dat", "clr: 1e-3, method: peak")).isEmpty();
        assertThat(warnings(trace + "even.dat", "clr: 1e-6, method: peak"))
                .singleElement()
                .asString()
                .contains("too short");
        // The last quarter is a third above the mean of 1,125.
        assertThat(warnings(trace + "uneven.dat", "clr: 1e-3, method: peak"))
                .singleElement()
                .asString()
                .contains("too uneven", "margin: 35%", "No margin covers material that was not recorded");
        assertThat(warnings(trace + "uneven.dat, margin: 35%", "clr: 1e-3, method: peak"))
                .isEmpty();
    }

    @Test
    void equalLinksShareATable() throws IOException {
        assertThat(build().links()).extracting(Tables.LinkEntry::table).containsExactly(0, 0, 1);
    }
}

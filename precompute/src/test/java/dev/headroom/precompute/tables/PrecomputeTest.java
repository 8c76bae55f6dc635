package dev.headroom.precompute.tables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PrecomputeTest {
    private static final String SWITCH = """
            classes:
              voice: {model: on-off, peak: 64 kbit/s, mean-on: 352 ms, mean-off: 650 ms}
              e1: {model: constant, peak: 2.048 Mbit/s}
            links:
              east: {capacity: E3, buffer: 1 ms, clr: 1e-9}
              west: {capacity: 33.92 Mbit/s, buffer: 80 cells, clr: 1e-9, classes: [e1, voice]}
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

    @Test
    void equalLinksShareATable() throws IOException {
        assertThat(build().links()).extracting(Tables.LinkEntry::table).containsExactly(0, 0, 1);
    }
}

package dev.headroom.controller.journal;

import static dev.headroom.controller.TestTables.EAST;
import static dev.headroom.controller.TestTables.LARGE;
import static dev.headroom.controller.TestTables.SMALL;
import static dev.headroom.controller.TestTables.WEST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.TestTables;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.Owners;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalTest {
    @TempDir
    Path folder;

    /** Leaves calls 2 and 3 up, both large and on east; the first call used west and has ended. */
    static void writeHistory(Path folder) {
        Tables tables = TestTables.threeLinks();
        try (Journal journal = Journal.recover(folder, tables, new Engine(tables, 10), new Owners())) {
            journal.ownerAdded("switch-a");
            journal.admitted(0, 1, CallPath.of(EAST, SMALL).add(WEST, SMALL));
            journal.admitted(0, 2, CallPath.of(EAST, LARGE));
            journal.commit();
            journal.admitted(0, 3, CallPath.of(EAST, LARGE));
            journal.released(0, 1);
            CallPath bestEffort = CallPath.of(WEST, CallPath.SIGNALLED);
            bestEffort.descriptor().ubr(0);
            journal.admitted(0, 4, bestEffort);
            journal.released(0, 4);
            journal.commit();
        }
    }

    private Engine recover(Tables tables, int maxCalls) {
        Engine engine = new Engine(tables, maxCalls);
        Journal.recover(folder, tables, engine, new Owners()).close();
        return engine;
    }

    @Test
    void aStoredVersionOneJournalOpensWhole() throws IOException {
        Files.createDirectories(folder.resolve("journal"));
        try (ZipInputStream stored = new ZipInputStream(getClass().getResourceAsStream("/journal-format-1.zip"))) {
            for (ZipEntry entry = stored.getNextEntry(); entry != null; entry = stored.getNextEntry()) {
                Files.copy(stored, folder.resolve("journal").resolve(entry.getName()));
            }
        }
        for (int start = 0; start < 2; start++) {
            Engine engine = recover(TestTables.threeLinks(), 10);
            assertThat(List.of(engine.liveCalls(), engine.calls(EAST, LARGE))).containsExactly(2, 2);
        }
    }

    @Test
    void callsMatchChangedTablesByNameAndStayUpOverTheLimit() {
        writeHistory(folder);
        Engine engine = recover(TestTables.oneLink("east", List.of("large"), TestTables.sum(5, 4)), 2);

        assertThat(engine.calls(0, 0)).isEqualTo(2);
        assertThat(engine.ask(CallPath.of(0, 0)).isRefusal()).isTrue();
        assertThat(recover(TestTables.threeLinks(), 10).calls(EAST, LARGE)).isEqualTo(2);
    }

    @Test
    void tablesThatWouldOrphanACallAreRefusedAndNothingIsLost() {
        writeHistory(folder);

        assertThatThrownBy(() -> recover(TestTables.oneLink("west", List.of("large"), TestTables.sum(5, 4)), 10))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("call 2 is up with class \"large\" on link \"east\"");
        assertThatThrownBy(() -> recover(TestTables.threeLinks(), 1)).hasMessageContaining("--max-calls");
        assertThat(recover(TestTables.threeLinks(), 10).liveCalls()).isEqualTo(2);
    }

    @Test
    void aChangedByteIsReported() throws IOException {
        writeHistory(folder);
        Path file;
        try (Stream<Path> files = Files.list(folder.resolve("journal"))) {
            file = files.filter(path -> path.toString().endsWith(".cq4"))
                    .sorted()
                    .reduce((older, newer) -> newer)
                    .orElseThrow();
        }
        byte[] bytes = Files.readAllBytes(file);
        bytes[new String(bytes, StandardCharsets.ISO_8859_1).indexOf("switch-a")] ^= 1;
        Files.write(file, bytes);

        assertThatThrownBy(() -> recover(TestTables.threeLinks(), 10)).hasMessageContainingAll("checksum", "restore");
    }

    @Test
    void chroniclesUsageReportingIsAbsent() {
        assertThatThrownBy(() -> Class.forName("net.openhft.chronicle.analytics.Analytics"))
                .isInstanceOf(ClassNotFoundException.class);
    }
}

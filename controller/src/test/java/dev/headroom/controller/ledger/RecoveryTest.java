package dev.headroom.controller.ledger;

import static dev.headroom.controller.TestTables.EAST;
import static dev.headroom.controller.TestTables.LARGE;
import static dev.headroom.controller.TestTables.SMALL;
import static dev.headroom.controller.TestTables.SPUR;
import static dev.headroom.controller.TestTables.WEST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.headroom.controller.TestTables;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.Links;
import dev.headroom.controller.journal.Generation;
import dev.headroom.controller.journal.JournalReader;
import dev.headroom.controller.journal.Rebuilder;
import dev.headroom.controller.journal.Storage;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.agrona.IoUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecoveryTest {
    private static final TableSet TABLES = TableSet.of(TestTables.threeLinks());
    private static final TableSet WIDE =
            TableSet.of(TestTables.oneLink("east", List.of("small"), TestTables.sum(1_000_000, 1)));

    @TempDir
    Path folder;

    /** Leaves calls 2 and 3 up, large and on east, call 4 held on west until 6000, and spur draining. */
    static void writeHistory(Path folder, boolean stopCleanly) {
        try (Ledger ledger = Ledger.open(TABLES, new Storage(folder, false, 65_536, 0, false), 10, 1000)) {
            int owner = ledger.owner("switch-a", any -> false);
            ledger.admit(owner, 1, CallPath.of(EAST, SMALL).add(WEST, SMALL), 0);
            ledger.admit(owner, 2, CallPath.of(EAST, SMALL), 100);
            ledger.commit();
            ledger.modify(owner, 2, CallPath.of(EAST, LARGE));
            ledger.confirm(owner, 2);
            ledger.admit(owner, 9, CallPath.of(SPUR, LARGE), 0);
            CallPath bestEffort = CallPath.of(WEST, CallPath.SIGNALLED);
            bestEffort.descriptor().ubr(0);
            ledger.admit(owner, 4, bestEffort, 5000);
            ledger.release(owner, 1, false);
            ledger.drain(SPUR, true);
            ledger.owner("middle", any -> false);
            ledger.commit();
            ledger.admit(owner, 3, CallPath.of(EAST, LARGE), 0);
            ledger.owner("latest", any -> false);
            ledger.commit();
            if (stopCleanly) {
                ledger.stop();
            }
        }
    }

    private Ledger open(TableSet tables, int maxCalls, boolean salvage) {
        return Ledger.open(tables, new Storage(folder, false, 65_536, 1 << 20, salvage), maxCalls, 2000);
    }

    private void damage(String near) throws IOException {
        damage(0, near);
    }

    private void damage(int generation, String near) throws IOException {
        Path file = Generation.list(folder).get(generation).file();
        byte[] bytes = Files.readAllBytes(file);
        bytes[new String(bytes, StandardCharsets.ISO_8859_1).indexOf(near)] ^= 1;
        Files.write(file, bytes);
    }

    @Test
    void tablesThatWouldOrphanACallAreRefusedAndNothingIsLost() {
        writeHistory(folder, true);

        assertThatThrownBy(() -> open(
                        TableSet.of(TestTables.oneLink("west", List.of("large"), TestTables.sum(5, 4))), 10, false))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("call 2 is up with class \"large\" on link \"east\"");
        assertThatThrownBy(() -> open(TABLES, 1, false)).hasMessageContaining("--max-calls");
        try (Ledger ledger = open(TABLES, 3, false)) {
            assertThat(ledger.engine().liveCalls()).isEqualTo(3);
        }
    }

    @Test
    void aTornLastBatchIsDroppedWithANote() throws IOException {
        writeHistory(folder, false);
        damage("latest");

        try (Ledger ledger = open(TABLES, 10, false)) {
            assertThat(ledger.engine().liveCalls()).isEqualTo(2);
            assertThat(ledger.notes()).singleElement().asString().contains("torn");
        }
        try (Ledger ledger = open(TABLES, 10, false)) {
            assertThat(ledger.notes()).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({"middle, false", "latest, true", "east, false"})
    void damageElsewhereStopsTheStartUntilItIsSalvaged(String near, boolean stoppedCleanly) throws IOException {
        writeHistory(folder, stoppedCleanly);
        damage(near);

        assertThatThrownBy(() -> open(TABLES, 10, false))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("damaged", "--salvage");
        try (Ledger ledger = open(TABLES, 10, true)) {
            assertThat(ledger.notes()).isNotEmpty();
            assertThat(ledger.engine().liveCalls()).isPositive();
        }
        open(TABLES, 10, false).close();
    }

    @Test
    void twoDamagedBatchesAtTheEndAreNotTakenForATornOne() throws IOException {
        writeHistory(folder, false);
        damage("middle");
        damage("latest");

        assertThatThrownBy(() -> open(TABLES, 10, false)).hasMessageContainingAll("last batches", "--salvage");
    }

    @Test
    void aSalvageTrustsASoundSnapshotOverDamagedHistory() throws IOException {
        writeHistory(folder, true);
        try (Ledger ledger = open(TABLES, 10, false)) {
            ledger.owner("spoilt", any -> false);
            ledger.stop();
        }
        // The batch that released call 1.
        damage(0, "middle");
        damage(1, "spoilt");

        try (Ledger ledger = open(TABLES, 10, true)) {
            assertThat(ledger.engine().heldUntil(0, 1)).isNegative();
            assertThat(ledger.engine().liveCalls()).isEqualTo(3);
        }
    }

    @Test
    void snapshotsEndEvenIfChangesLeaveNoTimeForOtherWork() throws IOException {
        try (Ledger ledger = Ledger.open(WIDE, new Storage(folder, false, 65_536, 0, false), 20_000, 0)) {
            for (int id = 0; id < 100_000; id++) {
                ledger.admit(ledger.owner("a", any -> false), id, CallPath.of(0, 0), 0);
                ledger.release(0, id - 10_000, false);
                if (id % 300 == 0) {
                    ledger.commit();
                }
            }
        }

        List<Generation> kept = Generation.list(folder);
        assertThat(kept).hasSizeLessThan(3);
        assertThat(kept.get(0).number()).isGreaterThan(5);
    }

    @Test
    void anyChangedByteLosesNothingOrIsReported(@TempDir Path original) throws IOException {
        writeHistory(original, true);
        byte[] good = Files.readAllBytes(Generation.list(original).get(0).file());
        String text = new String(good, StandardCharsets.ISO_8859_1);
        writeHistory(folder, true);
        int reported = 0;
        for (int at = text.indexOf("HRJ") - 8; at < text.indexOf("latest") + 12; at++) {
            byte[] changed = good.clone();
            changed[at] ^= (byte) 0x81;
            Files.write(Generation.list(folder).get(0).file(), changed);
            Engine engine = new Engine(TABLES.tables(), 10);
            Throwable thrown =
                    catchThrowable(() -> JournalReader.readForRecovery(Storage.in(folder), new Rebuilder(engine)));
            assertThat(
                            thrown == null
                                    ? engine.liveCalls() == 3
                                    : thrown.getMessage().contains("--salvage"))
                    .as("byte %d", at)
                    .isTrue();
            reported += thrown == null ? 0 : 1;
        }
        assertThat(reported).isGreaterThan(300);
    }

    @Test
    void aCrashInASnapshotLosesNothingAndAMissingGenerationIsNoticed() throws IOException {
        try (Ledger ledger = open(WIDE, 20_000, false)) {
            for (int id = 0; id < 20_000 && (id < 2000 || !ledger.hasWork()); id++) {
                ledger.admit(ledger.owner("a", any -> false), id, CallPath.of(0, 0), 0);
                while (id < 2000 && ledger.hasWork()) {
                    ledger.work();
                }
            }
            ledger.work();
            assertThat(ledger.hasWork()).as("the snapshot is part done").isTrue();
            ledger.release(0, 1, false);
            ledger.release(0, 1999, false);
            ledger.commit();
            Engine recovered = new Engine(WIDE.tables(), 20_000);
            JournalReader.readForRecovery(Storage.in(folder), new Rebuilder(recovered));
            assertThat(recovered.liveCalls()).isEqualTo(ledger.engine().liveCalls());
        }
        Generation.list(folder).stream()
                .filter(Generation::isComplete)
                .forEach(generation -> IoUtil.delete(generation.folder().toFile(), false));

        assertThatThrownBy(() -> open(WIDE, 20_000, false)).hasMessageContaining("is not whole");
    }

    @Test
    void whenNoNewGenerationCanBeMadeNewCallsAreRefusedAndAllOthersCanEnd() throws IOException {
        int admitted = 0;
        try (Ledger ledger = open(WIDE, 20_000, false)) {
            Path inTheWay = Files.createDirectories(folder.resolve("elsewhere"));
            Path blocker =
                    Files.createSymbolicLink(folder.resolve("journal/0000000002"), inTheWay.resolve("missing/too"));
            while (ledger.admit(ledger.owner("a", any -> false), admitted, CallPath.of(0, 0), 1000)
                    == Outcome.ADMITTED) {
                ledger.commit();
                admitted++;
            }
            assertThat(ledger.admit(0, admitted, CallPath.of(0, 0), 0)).isEqualTo(Outcome.DISK_FULL);
            assertThat(ledger.admit(0, 0, CallPath.of(0, 0), 1000)).isEqualTo(Outcome.ALREADY_ADMITTED);
            assertThat(ledger.modify(0, 0, CallPath.of(0, 0))).isEqualTo(Outcome.MODIFIED);
            for (int id = 0; id < admitted; id++) {
                assertThat(ledger.confirm(0, id)).isEqualTo(Outcome.CONFIRMED);
                ledger.commit();
                assertThat(ledger.release(0, id, false)).isEqualTo(Outcome.RELEASED);
                ledger.commit();
            }
            Files.deleteIfExists(blocker);
            ledger.advanceTo(10_000);
            assertThat(ledger.admit(0, 0, CallPath.of(0, 0), 0)).isEqualTo(Outcome.ADMITTED);
            ledger.commit();
        }
        try (Ledger ledger = open(WIDE, 20_000, false)) {
            assertThat(admitted).isBetween(100, 19_000);
            assertThat(ledger.engine().liveCalls()).isEqualTo(1);
        }
    }

    @Test
    void aReloadMovesManyCallsInStepsWhileTheyChange() {
        Tables tighter = TestTables.oneLink("east", List.of("new", "small"), TestTables.sum(9000, 1, 1));
        try (Ledger ledger = open(WIDE, 20_000, false)) {
            IntStream.range(0, 10_000)
                    .forEach(id -> ledger.admit(ledger.owner("a", any -> false), id, CallPath.of(0, 0), 0));
            List<Optional<String>> ends = new ArrayList<>();
            ledger.beginReload(
                    TableSet.of(tighter), new Links(tighter, ledger.engine().directory()), ends::add);
            int steps = 0;
            for (; ends.isEmpty(); steps++) {
                ledger.release(0, steps, false);
                ledger.release(0, 9999 - steps, false);
                ledger.admit(0, 20_000 + steps, CallPath.of(0, 0), 0);
                ledger.work();
            }

            assertThat(steps).isGreaterThan(3);
            assertThat(ends).containsExactly(Optional.empty());
            assertThat(ledger.engine().link(0).calls(0)).isEqualTo(10_000 - steps);
            assertThat(ledger.engine().link(0).isOverLimit()).isTrue();
        }
    }

    @Test
    void chroniclesUsageReportingIsAbsent() {
        assertThatThrownBy(() -> Class.forName("net.openhft.chronicle.analytics.Analytics"))
                .isInstanceOf(ClassNotFoundException.class);
    }
}

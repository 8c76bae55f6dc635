package dev.headroom.controller.node;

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
import dev.headroom.controller.journal.Generation;
import dev.headroom.controller.journal.JournalReader;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.PreparedTables;
import dev.headroom.controller.service.Rebuilder;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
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

    private final TestClocks clocks = new TestClocks(2000);

    /** Leaves calls 2 and 3 up, large and on east, call 4 held on west until 6000, and spur draining. */
    static void writeHistory(Path folder, boolean stopCleanly) {
        try (TestNode node =
                new TestNode(TABLES, new Storage(folder, false, 65_536, 0, false), 10, new TestClocks(1000))) {
            long owner = node.connect("switch-a");
            node.admit(owner, 1, CallPath.of(EAST, SMALL).add(WEST, SMALL), 0);
            node.admit(owner, 2, CallPath.of(EAST, SMALL), 100);
            node.commit();
            node.modify(owner, 2, CallPath.of(EAST, LARGE));
            node.confirm(owner, 2);
            node.admit(owner, 9, CallPath.of(SPUR, LARGE), 0);
            CallPath bestEffort = CallPath.of(WEST, CallPath.SIGNALLED);
            bestEffort.descriptor().ubr(0);
            node.admit(owner, 4, bestEffort, 5000);
            node.release(owner, 1);
            node.send(owner, node.requests.drain(SPUR, true));
            node.connect("middle");
            node.commit();
            node.admit(owner, 3, CallPath.of(EAST, LARGE), 0);
            node.connect("latest");
            node.commit();
            if (stopCleanly) {
                node.journalled.stop();
            }
        }
    }

    private TestNode open(TableSet tables, int maxCalls, boolean salvage) {
        return new TestNode(tables, new Storage(folder, false, 65_536, 1 << 20, salvage), maxCalls, clocks);
    }

    private void damage(String near) throws IOException {
        damage(Generation.list(folder).get(0), near);
    }

    static void damage(Generation generation, String near) throws IOException {
        Path file = generation.file();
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
                .hasMessageContaining("call 3 is up with class \"large\" on link \"east\"");
        assertThatThrownBy(() -> open(TABLES, 1, false)).hasMessageContaining("--max-calls");
        try (TestNode node = open(TABLES, 3, false)) {
            assertThat(node.engine().liveCalls()).isEqualTo(3);
        }
    }

    @Test
    void aTornLastBatchIsDroppedWithANote() throws IOException {
        writeHistory(folder, false);
        // The crash came before the batch was counted as written.
        Files.delete(folder.resolve("last-batch"));
        damage("latest");

        try (TestNode node = open(TABLES, 10, false)) {
            assertThat(node.engine().liveCalls()).isEqualTo(2);
            assertThat(node.journalled.notes()).singleElement().asString().contains("torn");
        }
        try (TestNode node = open(TABLES, 10, false)) {
            assertThat(node.journalled.notes()).isEmpty();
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
        try (TestNode node = open(TABLES, 10, true)) {
            assertThat(node.journalled.notes()).isNotEmpty();
            assertThat(node.engine().liveCalls()).isPositive();
            assertThat(node.mustResync("switch-a")).isTrue();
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
        try (TestNode node = open(TABLES, 10, false)) {
            node.connect("spoilt");
            node.journalled.stop();
        }
        // The batch that released call 1.
        damage("middle");
        damage(Generation.list(folder).get(1), "spoilt");

        try (TestNode node = open(TABLES, 10, true)) {
            assertThat(node.engine().call(0, 1)).isNull();
            assertThat(node.engine().liveCalls()).isEqualTo(3);
        }
    }

    @Test
    void snapshotsEndEvenIfChangesLeaveNoTimeForOtherWork() throws IOException {
        try (TestNode node = new TestNode(WIDE, new Storage(folder, false, 65_536, 0, false), 20_000, clocks)) {
            long owner = node.connect("a");
            for (int id = 0; id < 100_000; id++) {
                node.admit(owner, id, CallPath.of(0, 0), 0);
                node.release(owner, id - 10_000);
                if (id % 300 == 0) {
                    node.commit();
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
            Engine engine = Engine.withoutTables(10);
            Throwable thrown = catchThrowable(
                    () -> JournalReader.readForRecovery(Storage.in(folder), new Rebuilder(engine, engine.directory())));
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
        try (TestNode node = open(WIDE, 20_000, false)) {
            long owner = node.connect("a");
            for (int id = 0; id < 20_000 && (id < 2000 || !node.journalled.hasWork()); id++) {
                node.admit(owner, id, CallPath.of(0, 0), 0);
                while (id < 2000 && node.journalled.hasWork()) {
                    node.journalled.step();
                }
            }
            node.journalled.step();
            assertThat(node.journalled.hasWork())
                    .as("the snapshot is part done")
                    .isTrue();
            node.release(owner, 1);
            node.release(owner, 1999);
            node.commit();
            Engine recovered = new Engine(WIDE.tables(), 20_000);
            JournalReader.readForRecovery(Storage.in(folder), new Rebuilder(recovered, recovered.directory()));
            assertThat(recovered.liveCalls()).isEqualTo(node.engine().liveCalls());
        }
        Generation.list(folder).stream()
                .filter(Generation::isComplete)
                .forEach(generation -> IoUtil.delete(generation.folder().toFile(), false));

        assertThatThrownBy(() -> open(WIDE, 20_000, false)).hasMessageContaining("is not whole");
    }

    @Test
    void whenNoNewGenerationCanBeMadeNewCallsAreRefusedAndAllOthersCanEnd() throws IOException {
        int admitted = 0;
        try (TestNode node = open(WIDE, 20_000, false)) {
            long owner = node.connect("a");
            Path inTheWay = Files.createDirectories(folder.resolve("elsewhere"));
            Path blocker =
                    Files.createSymbolicLink(folder.resolve("journal/0000000002"), inTheWay.resolve("missing/too"));
            while (node.admit(owner, admitted, CallPath.of(0, 0), 1000) == Outcome.ADMITTED) {
                node.commit();
                admitted++;
            }
            assertThat(node.admit(owner, admitted, CallPath.of(0, 0), 0)).isEqualTo(Outcome.DISK_FULL);
            assertThat(node.admit(owner, 0, CallPath.of(0, 0), 1000)).isEqualTo(Outcome.ALREADY_ADMITTED);
            assertThat(node.modify(owner, 0, CallPath.of(0, 0))).isEqualTo(Outcome.MODIFIED);
            for (int id = 0; id < admitted; id++) {
                assertThat(node.confirm(owner, id)).isEqualTo(Outcome.CONFIRMED);
                node.commit();
                assertThat(node.release(owner, id)).isEqualTo(Outcome.RELEASED);
                node.commit();
            }
            node.awaitLog("cannot begin a new journal file");
            Files.deleteIfExists(blocker);
            clocks.pass(10_000);
            assertThat(node.admit(owner, 0, CallPath.of(0, 0), 0)).isEqualTo(Outcome.ADMITTED);
            node.commit();
        }
        try (TestNode node = open(WIDE, 20_000, false)) {
            assertThat(admitted).isBetween(100, 19_000);
            assertThat(node.engine().liveCalls()).isEqualTo(1);
        }
    }

    @Test
    void aReloadMovesManyCallsInStepsWhileTheyChange() {
        Tables tighter = TestTables.oneLink("east", List.of("new", "small"), TestTables.sum(9000, 1, 1));
        try (TestNode node = open(WIDE, 20_000, false)) {
            long owner = node.connect("a");
            IntStream.range(0, 10_000).forEach(id -> node.admit(owner, id, CallPath.of(0, 0), 0));
            node.service.reload("tighter");
            node.service.tablesLoaded(
                    new PreparedTables(TableSet.of(tighter), node.engine().directory()));
            int steps = 0;
            for (; node.service.hasWork(); steps++) {
                node.release(owner, steps);
                node.release(owner, 9999 - steps);
                node.admit(owner, 20_000 + steps, CallPath.of(0, 0), 0);
                node.journalled.step();
            }

            assertThat(steps).isGreaterThan(3);
            assertThat(node.outputs.reloads).containsExactly("reloaded");
            assertThat(node.engine().link(0).calls(0)).isEqualTo(10_000 - steps);
            assertThat(node.engine().link(0).isOverLimit()).isTrue();
        }
    }

    @Test
    void chroniclesUsageReportingIsAbsent() {
        assertThatThrownBy(() -> Class.forName("net.openhft.chronicle.analytics.Analytics"))
                .isInstanceOf(ClassNotFoundException.class);
    }
}

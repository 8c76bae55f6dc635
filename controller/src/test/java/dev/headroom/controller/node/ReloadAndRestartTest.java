package dev.headroom.controller.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.TestTables;
import dev.headroom.controller.journal.Generation;
import dev.headroom.controller.journal.Storage;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.agrona.IoUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which tables a start puts in force, and what the ids of links and classes mean then. */
class ReloadAndRestartTest {
    private static final Tables FIRST = TestTables.oneLink("east", List.of("small"), TestTables.sum(10, 1));

    private static final Tables TWO_CLASSES =
            TestTables.oneLink("east", List.of("large", "small"), TestTables.sum(5, 4, 1));

    /** It lists a new link and a new class first. */
    private static final Tables SECOND = new Tables(
            TWO_CLASSES.classes(),
            List.of(new Tables.LinkEntry("north", 0), new Tables.LinkEntry("east", 0)),
            TWO_CLASSES.tables());

    private static final CallPath ON_EAST = CallPath.of(0, 0);
    private static final CallPath ON_NORTH = CallPath.of(1, 1);

    @TempDir
    Path folder;

    private Path write(String name, Tables tables) {
        TableFile.write(tables, folder.resolve(name));
        return folder.resolve(name);
    }

    private TestNode open(Path file, boolean salvage) {
        return new TestNode(
                TableStore.read(file),
                new Storage(folder.resolve("data"), false, 65_536, 0, salvage),
                10,
                new TestClocks(1000));
    }

    /** Returns the file of the start. Call 1 is up on east. */
    private Path startAndReload() {
        Path first = write("first", FIRST);
        try (TestNode node = open(first, false)) {
            node.admit(node.connect("a"), 1, ON_EAST, 0);
            node.commit();
            assertThat(node.reload(write("second", SECOND))).isEqualTo("reloaded");
        }
        return first;
    }

    private static void assertInForce(TestNode node, Tables tables) {
        assertThat(node.service.tables().fingerprint()).isEqualTo(TableFile.fingerprint(tables));
    }

    @Test
    void idsOutlastAReloadAndRestartsWithEitherFile() {
        for (Path file : List.of(startAndReload(), folder.resolve("second"), folder.resolve("second"))) {
            try (TestNode node = open(file, false)) {
                assertThat(node.engine().directory().links()).containsExactly("east", "north");
                assertThat(node.engine().directory().classes()).containsExactly("small", "large");
                assertThat(node.admit(node.connect("a"), 1, ON_EAST, 0)).isEqualTo(Outcome.ALREADY_ADMITTED);
            }
        }
    }

    @Test
    void theIdOfARemovedLinkIsRefusedAndGoesToNoOther() {
        open(write("first", FIRST), false).close();
        Path renamed = write("renamed", TestTables.oneLink("south", List.of("small"), TestTables.sum(10, 1)));
        open(renamed, false).close();

        try (TestNode node = open(renamed, false)) {
            long owner = node.connect("a");
            assertThat(node.admit(owner, 1, ON_EAST, 0).isRefusal()).isTrue();
            assertThat(node.admit(owner, 1, CallPath.of(1, 0), 0)).isEqualTo(Outcome.ADMITTED);
        }
    }

    @Test
    void reloadedTablesStayUntilTheFileOfTheStartChanges() throws IOException {
        Path first = startAndReload();
        Files.delete(folder.resolve("second"));
        for (int start = 0; start < 2; start++) {
            try (TestNode node = open(first, false)) {
                assertInForce(node, SECOND);
                assertThat(node.journalled.notes()).singleElement().asString().contains("stay in force");
            }
        }

        Tables third = TestTables.oneLink("east", List.of("small"), TestTables.sum(7, 1));
        try (TestNode node = open(write("first", third), false)) {
            assertInForce(node, third);
            assertThat(node.journalled.notes()).singleElement().asString().contains("now in force");
        }
    }

    @Test
    void puttingTheOldFileBackUndoesAReloadOfThatFile() {
        try (TestNode node = open(write("first", FIRST), false)) {
            assertThat(node.reload(write("first", SECOND))).isEqualTo("reloaded");
        }

        try (TestNode node = open(write("first", FIRST), false)) {
            assertInForce(node, FIRST);
        }
    }

    @Test
    void aLostCopyIsWrittenAnewOrElseStopsTheStart() {
        Path first = startAndReload();
        try (TestNode node = open(first, false)) {
            IoUtil.delete(folder.resolve("data/tables").toFile(), false);
            node.journalled.stop();
        }
        try (TestNode node = open(first, false)) {
            assertInForce(node, SECOND);
        }
        IoUtil.delete(folder.resolve("data/tables").toFile(), false);

        assertThatThrownBy(() -> open(first, false))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("stored copy", "second", "--salvage");
        try (TestNode node = open(first, true)) {
            assertInForce(node, FIRST);
        }
    }

    @Test
    void aSalvageDropsTheCallsOfALinkWhoseNameIsLost() throws IOException {
        Path first = write("first", FIRST);
        try (TestNode node = open(first, false)) {
            long owner = node.connect("a");
            node.commit();
            node.reload(write("second", SECOND));
            node.admit(owner, 1, ON_EAST, 0);
            assertThat(node.admit(owner, 2, ON_NORTH, 0)).isEqualTo(Outcome.ADMITTED);
            node.commit();
        }
        RecoveryTest.damage(Generation.list(folder.resolve("data")).get(0), "north");

        try (TestNode node = open(first, true)) {
            assertThat(node.engine().liveCalls()).isOne();
            assertThat(node.mustResync("a")).isTrue();
        }
    }
}

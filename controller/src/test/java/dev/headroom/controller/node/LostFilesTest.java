package dev.headroom.controller.node;

import static dev.headroom.controller.TestTables.EAST;
import static dev.headroom.controller.TestTables.SMALL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.TestTables;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.agrona.IoUtil;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files of the data folder that go, under a running controller or a stopped one. */
class LostFilesTest {
    private static final String JOURNAL_FILE = "journal/0000000001/19700101F.cq4";

    @TempDir
    Path parent;

    private Path folder;

    @BeforeEach
    void nameTheFolder() {
        folder = parent.resolve("data");
    }

    /** With a sync, no page is touched ahead: doing that to an emptied file may end the JVM. */
    private TestNode open(boolean salvage) {
        return new TestNode(
                TableSet.of(TestTables.threeLinks()),
                new Storage(folder, true, 65_536, 0, salvage),
                10,
                new TestClocks(1000));
    }

    private static void admit(TestNode node, String owner, long callId) {
        assertThat(node.admit(node.connect(owner), callId, CallPath.of(EAST, SMALL), 0))
                .isEqualTo(Outcome.ADMITTED);
        node.commit();
    }

    private void spoil(String how, String name) throws IOException {
        Path path = folder.resolve(name);
        switch (how) {
            // Moved first, so that the controller never sees it half done.
            case "delete" ->
                IoUtil.delete(Files.move(path, parent.resolve("gone")).toFile(), false);
            case "rename" -> Files.move(path, parent.resolve("elsewhere"));
            case "empty" -> Files.write(path, new byte[0]);
            case "zero" -> Files.write(path, new byte[(int) Files.size(path)]);
            default -> {
                try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
                    file.setLength(
                            Files.readString(path, StandardCharsets.ISO_8859_1).indexOf("second"));
                }
            }
        }
    }

    private void assertNothingIsLost(int calls) {
        try (TestNode node = open(false)) {
            assertThat(node.engine().liveCalls()).isEqualTo(calls);
            assertThat(node.journalled.notes()).isEmpty();
            assertThat(node.mustResync("first")).isFalse();
        }
    }

    @ParameterizedTest
    @CsvSource({"delete, journal", "delete, ''", "rename, ''", "empty, " + JOURNAL_FILE})
    void aRunningControllerWritesItsJournalAnew(String how, String name) throws IOException {
        try (TestNode node = open(false)) {
            admit(node, "first", 1);
            spoil(how, name);
            node.awaitLog("written anew");
            node.await(() -> Files.exists(folder.resolve("journal/0000000002/snapshot-complete")));
            admit(node, "first", 2);
        }

        assertNothingIsLost(2);
    }

    @Test
    void aGenerationThatEndsWhileTheFolderIsGoneRefusesNothing() throws IOException {
        try (TestNode node = open(false)) {
            long owner = node.connect("first");
            spoil("delete", "");
            for (int id = 0; id < 2000; id++) {
                assertThat(node.admit(owner, id, CallPath.of(EAST, SMALL), 0)).isEqualTo(Outcome.ADMITTED);
                node.release(owner, id - 1);
            }
            node.journalled.stop();
        }

        assertNothingIsLost(1);
    }

    @Test
    void aStopJustAfterTheFolderIsDeletedLosesNothing() throws IOException {
        try (TestNode node = open(false)) {
            admit(node, "first", 1);
            spoil("delete", "");
            node.journalled.stop();
        }

        assertNothingIsLost(1);
    }

    @ParameterizedTest
    @CsvSource({"delete, lock, 0", "delete, last-batch, 8", "empty, last-batch, 8"})
    void theSmallFilesAreMadeAnew(String how, String name, long bytes) throws IOException {
        try (TestNode node = open(false)) {
            spoil(how, name);
            node.await(() -> Files.exists(folder.resolve(name))
                    && folder.resolve(name).toFile().length() == bytes);
            admit(node, "first", 1);
        }

        assertNothingIsLost(1);
    }

    @Test
    void aControllerThatCannotHaveItsLockBackStops() throws IOException {
        try (TestNode node = open(false)) {
            Path other = Files.createDirectories(parent.resolve("other/lock"));
            // A link swaps the file in one step, so that no check can come between.
            Files.move(
                    Files.createSymbolicLink(parent.resolve("link"), other),
                    folder.resolve("lock"),
                    StandardCopyOption.ATOMIC_MOVE);

            assertThatThrownBy(() -> node.await(() -> false))
                    .isInstanceOf(UncheckedIOException.class)
                    .hasMessageContaining("the lock on");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "cut, " + JOURNAL_FILE + ", false, 1",
        "delete, journal, false, 0",
        "delete, " + JOURNAL_FILE + ", true, 0",
        "zero, " + JOURNAL_FILE + ", true, 0"
    })
    void aLossWhileItIsDownIsToldToEachOwnerUntilItResyncs(String how, String name, boolean salvage, int callsLeft)
            throws IOException {
        try (TestNode node = open(false)) {
            admit(node, "first", 1);
            admit(node, "second", 2);
        }
        spoil(how, name);

        if (salvage) {
            assertThatThrownBy(() -> open(false)).hasMessageContaining("--salvage");
        }
        try (TestNode node = open(salvage)) {
            assertThat(node.engine().liveCalls()).isEqualTo(callsLeft);
            assertThat(node.journalled.notes()).anyMatch(note -> note.contains("must resync"));
        }
        try (TestNode node = open(false)) {
            assertThat(node.mustResync("first")).isTrue();
            node.send(node.connect("first"), node.requests.beginResync());
            assertThat(node.mustResync("first")).isFalse();
            assertThat(node.mustResync("second")).isTrue();
        }
    }
}

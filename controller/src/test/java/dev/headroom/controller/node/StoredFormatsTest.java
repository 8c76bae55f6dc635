package dev.headroom.controller.node;

import static dev.headroom.controller.TestTables.EAST;
import static dev.headroom.controller.TestTables.LARGE;
import static dev.headroom.controller.TestTables.SMALL;
import static dev.headroom.controller.TestTables.SPUR;
import static dev.headroom.controller.TestTables.WEST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.TestTables;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.Terms;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.FaultDecoder;
import dev.headroom.protocol.sbe.NoticesDecoder;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Data folders as releases have stored them. The samples never change; a new format gets a new one. */
class StoredFormatsTest {
    @TempDir
    Path folder;

    /** Twice, since the first start writes a snapshot of its own. */
    private void startFrom(String sample, Consumer<TestNode> check) throws IOException {
        try (ZipInputStream stored = new ZipInputStream(getClass().getResourceAsStream(sample))) {
            for (ZipEntry entry = stored.getNextEntry(); entry != null; entry = stored.getNextEntry()) {
                Files.createDirectories(folder.resolve(entry.getName()).getParent());
                Files.copy(stored, folder.resolve(entry.getName()));
            }
        }
        for (int start = 0; start < 2; start++) {
            try (TestNode node = new TestNode(
                    TableSet.of(TestTables.threeLinksWithDescriptors()),
                    new Storage(folder, false, 65_536, 0, false),
                    10,
                    new TestClocks(2000))) {
                assertThat(node.journalled.notes()).allMatch(note -> note.contains("now in force"));
                assertThat(node.engine().isDraining(SPUR)).isTrue();
                check.accept(node);
            }
        }
    }

    @Test
    void aVersionOneJournalOpensWhole() throws IOException {
        startFrom("/journal-format-1.zip", node -> {
            Engine engine = node.engine();
            assertThat(List.of(
                            engine.liveCalls(),
                            engine.link(EAST).calls(LARGE),
                            engine.link(WEST).signalledCalls()))
                    .containsExactly(3, 2, 1);
            assertThat(List.of(engine.call(0, 2).heldUntil(), engine.call(0, 4).heldUntil()))
                    .containsExactly(0L, 6000L);
        });
    }

    @Test
    void aVersionOneSnapshotOpensWhole() throws IOException {
        CallPath signalled = CallPath.of(WEST, CallPath.SIGNALLED);
        signalled.descriptor().set(Descriptor.Category.UBR, 1000, 0, 0).cdvtNanos(250_000);
        CallPath threeHops = CallPath.of(EAST, LARGE).add(WEST, SMALL).add(SPUR, SMALL);

        startFrom("/snapshot-format-1.zip", node -> {
            long first = node.connect("switch-a");
            long second = node.connect("réseau");
            assertThat(node.outputs.reply(new WelcomeDecoder()).epoch()).isEqualTo(2);
            node.service.open(77, null);
            // Only the session that resynced may still come with the old epoch.
            assertThat(node.send(77, node.requests.hello("réseau", 2, 77, 1))
                            .reply(new WelcomeDecoder())
                            .mustResync())
                    .isZero();
            node.service.open(78, null);
            assertThat(node.send(78, node.requests.hello("réseau", 2, 78, 1))
                            .reply(new FaultDecoder())
                            .code())
                    .isEqualTo(FaultCode.FENCED);
            assertThat(node.engine().liveCalls()).isEqualTo(2);
            assertThat(node.engine().call(0, 1).heldUntil()).isEqualTo(6000);
            assertThat(node.admit(first, 1, signalled, 1)).isEqualTo(Outcome.ALREADY_ADMITTED);
            assertThat(node.admit(second, -1, threeHops, 0)).isEqualTo(Outcome.ALREADY_ADMITTED);
        });
    }

    /** In the journal, call 1 was admitted with M 576 and then modified. */
    @ParameterizedTest
    @ValueSource(strings = {"/journal-format-2.zip", "/snapshot-format-2.zip"})
    void versionTwoKeepsEachCallsM(String sample) throws IOException {
        startFrom(sample, node -> {
            long owner = node.connect("switch-a");
            assertThat(node.engine().liveCalls()).isEqualTo(3);
            assertThat(node.admit(owner, 1, bucket(1500), 0)).isEqualTo(Outcome.ALREADY_ADMITTED);
            assertThat(node.admit(owner, 2, bucket(0), 0)).isEqualTo(Outcome.ALREADY_ADMITTED);
            assertThat(node.admit(owner, 3, CallPath.of(WEST, LARGE), 0)).isEqualTo(Outcome.ALREADY_ADMITTED);
        });
    }

    private static CallPath bucket(long maxPacketBytes) {
        CallPath path = CallPath.of(EAST, CallPath.SIGNALLED);
        path.descriptor().tokenBucket(125_000, 1696, 250_000).maxPacketBytes(maxPacketBytes);
        return path;
    }

    /** Call 1 is in its grace, call 2 has expired, call 3 has a lease, and the notice of an earlier call is acknowledged. */
    @ParameterizedTest
    @ValueSource(strings = {"/journal-format-2-notices.zip", "/snapshot-format-2-notices.zip"})
    void versionTwoKeepsTermsGraceNoticesAndRates(String sample) throws IOException {
        startFrom(sample, node -> {
            assertThat(node.engine().call(0, 1).graceUntil()).isEqualTo(61_001);
            Terms terms = node.engine().call(0, 3).path().terms();
            assertThat(List.of(terms.setupPriority(), terms.holdingPriority(), terms.leaseMillis()))
                    .containsExactly(3, 2, 90_000);
            assertThat(node.service.condition(WEST).capacityBps()).isEqualTo(5_500_000);
            List<String> notices = new ArrayList<>();
            node.send(node.connect("switch-a"), node.requests.getNotices(0, false))
                    .reply(new NoticesDecoder())
                    .entries()
                    .forEach(notice -> notices.add(notice.number() + ": " + notice.callId() + " "
                            + Reason.ofCode(notice.reason()) + notice.callText()));
            assertThat(notices).containsExactly("2: 2 EXPIRED", "3: 1 PREEMPTED");
        });
    }

    /** The first call and the first notice are in the snapshot, and the others in the changes after it. */
    @Test
    void versionTwoKeepsTheTextsOfCallsAndNotices() throws IOException {
        startFrom("/journal-format-2-texts.zip", node -> {
            assertThat(node.engine().liveCalls()).isEqualTo(2);
            for (String text : List.of("a84b4c76e66710@pc33.example.com", "held")) {
                assertThat(node.engine().call(0, CallId.of(text).number()).text())
                        .isEqualTo(text);
            }
            List<String> ended = new ArrayList<>();
            node.send(node.connect("switch-a"), node.requests.getNotices(0, false))
                    .reply(new NoticesDecoder())
                    .entries()
                    .forEach(notice -> ended.add(notice.callText()));
            assertThat(ended).containsExactly("réseau 1", "gone");
        });
    }
}

package dev.headroom.harness.soak;

import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.node.ControllerServer;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.client.Endpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A single controller stands in for a member that decides without its majority. */
class MemberClientTest {
    private static final int LIMIT = 100;

    private final ClusterCalls calls = new ClusterCalls(2, LIMIT, 1);
    private final AnswerWatch watch = new AnswerWatch();

    @TempDir
    Path folder;

    @Test
    void twoMembersThatEachFillTheLinkAreFound() throws IOException {
        try (ControllerServer first = start("first");
                ControllerServer second = start("second");
                MemberClient one = connect(first, 0);
                MemberClient other = connect(second, 1)) {
            one.fillLink();

            assertThatThrownBy(other::fillLink).hasMessageContaining("admitted past the link's limit");
        }
    }

    @Test
    void aMemberThatAnswersAfterItsCutIsFound() throws IOException {
        try (ControllerServer server = start("data");
                MemberClient client = connect(server, 1)) {
            client.serve();
            watch.onCut(1, System.nanoTime() - 1);
            client.drain();

            assertThatThrownBy(client::serve).hasMessageContaining("member 1 answered a request");
        }
    }

    @Test
    void aFolderPastItsBoundIsFound() throws IOException {
        Files.write(Files.createDirectory(folder.resolve("cluster")).resolve("log"), new byte[100]);
        MemberProcess member = new MemberProcess(2, folder, folder.resolve("member.log"));
        member.measure(100);

        assertThatIOException().isThrownBy(() -> member.measure(99)).withMessageContaining("member 2 reached 100");
    }

    private ControllerServer start(String name) throws IOException {
        return ControllerServer.start(
                Precompute.build(SoakedController.configuration(LIMIT), Progress.SILENT),
                folder.resolve(name),
                0,
                2 * LIMIT);
    }

    private MemberClient connect(ControllerServer server, int member) throws IOException {
        CallLedger ledger = calls.ledgers().get(member);
        return new MemberClient(Endpoint.of(server.address(), ledger.owner()), member, ledger, watch);
    }
}

package dev.headroom.controller.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.node.RawClient.Transport;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.sbe.AnswerDecoder;
import dev.headroom.protocol.sbe.FaultDecoder;
import dev.headroom.protocol.sbe.NameKind;
import dev.headroom.protocol.sbe.StatusDecoder;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every request that was read is answered, however its client writes, shuts and reads. */
@Timeout(60)
class EveryReplyTest {
    /** Their replies are more than the sockets hold. */
    private static final int LONG_REPLIES = 300;

    private RunningServer server;

    @BeforeEach
    void prepare(@TempDir Path folder) throws IOException {
        server = new RunningServer(folder);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private void start(Transport transport, boolean epoll) throws IOException {
        server.tls = transport.isTls() ? server.authority.issue("controller") : null;
        server.epoll = epoll;
        server.start();
    }

    private RawClient connect(Transport transport) throws IOException {
        return new RawClient(server, transport).hello();
    }

    @ParameterizedTest
    @CsvSource({
        "TCP, true",
        "TCP, false",
        "UNIX, true",
        "UNIX, false",
        "TLS_1_2, true",
        "TLS_1_3, true",
        "TLS_1_3, false"
    })
    void aHalfCloseLosesNoReply(Transport transport, boolean epoll) throws Exception {
        start(transport, epoll);

        behindAReload(transport, RawClient::shutOutput);
        try (RawClient client = connect(transport)) {
            client.send(RawClient.repeat(client.requests.getNames(NameKind.CLASS, 0), LONG_REPLIES));
            client.shutOutput();
            awaitHeldBack();

            assertThat(client.readToEnd()).hasSize(LONG_REPLIES);
        }
        server.awaitConnections(0);
        server.close();
        assertThat(server.log).noneMatch(line -> line.contains("dropped"));
    }

    @Test
    void aHalfCloseAfterAMegabyteLosesNoReply() throws Exception {
        start(Transport.UNIX, true);
        try (RawClient client = connect(Transport.UNIX)) {
            CompletableFuture<Void> sent =
                    client.sendAndShutInBackground(RawClient.repeat(client.requests.release(1), 40_000));
            awaitHeldBack();

            assertThat(client.readToEnd()).hasSize(40_000);
            sent.get();
        }
    }

    @Test
    void closeNotifyIsAHalfCloseInTls13AndIsLoggedInTls12() throws Exception {
        start(Transport.TLS_1_3, true);

        behindAReload(Transport.TLS_1_3, RawClient::sendCloseNotify);
        try (RawClient client = connect(Transport.TLS_1_2)) {
            server.whileStalled(() -> {
                client.send(client.requests.release(1));
                client.sendCloseNotify();
            });

            server.awaitLine("dropped the client ctl: it sent close_notify before it had its replies");
        }
    }

    @ParameterizedTest
    @CsvSource({"TCP, true", "UNIX, false", "TLS_1_2, false", "TLS_1_3, true"})
    void aDismissedClientGetsItsEarlierRepliesAndItsFault(Transport transport, boolean epoll) throws Exception {
        start(transport, epoll);
        try (RawClient client = connect(transport)) {
            byte[] names = RawClient.repeat(client.requests.getNames(NameKind.CLASS, 0), 200);
            CompletableFuture<Void> sent = client.sendAndShutInBackground(names, new byte[1 << 20]);
            awaitHeldBack();

            assertThat(client.readToEnd()).hasSize(201).endsWith(FaultDecoder.TEMPLATE_ID);
            sent.get();
            server.awaitConnections(0);
        }
    }

    private void behindAReload(Transport transport, Ending ending) throws Exception {
        try (RawClient client = connect(transport)) {
            server.whileStalled(() -> {
                client.send(client.requests.reload(server.tables.toString()));
                for (int call = 0; call < 40; call++) {
                    client.send(client.requests.admit(call, CallPath.of(0, 0), 0));
                }
                ending.end(client);
            });
            List<Integer> replies = client.readToEnd();

            assertThat(replies).hasSize(41).startsWith(StatusDecoder.TEMPLATE_ID);
            assertThat(replies.subList(1, 41)).containsOnly(AnswerDecoder.TEMPLATE_ID);
        }
    }

    /** Until the controller takes no more requests of the other client. */
    private void awaitHeldBack() throws Exception {
        try (HeadroomClient watcher = HeadroomClient.connect(UnixDomainSocketAddress.of(server.socket), "watcher")) {
            server.await(() -> {
                long before = watcher.status().requests();
                return before > 50 && watcher.status().requests() == before + 1;
            });
        }
    }

    private interface Ending {
        void end(RawClient client) throws IOException;
    }
}

package dev.headroom.controller.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.TestCertificates;
import dev.headroom.controller.TestTables;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.service.TableSet;
import dev.headroom.controller.transport.Access;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.LiveCall;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.wire.TlsFiles;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class AccessTest {

    @TempDir
    Path folder;

    private ControllerServer start(Path socket, TlsFiles tls, boolean epoll) throws IOException {
        Access access = new Access(
                Access.loopback(0, null).address(),
                socket,
                tls,
                null,
                Set.of("admin"),
                10,
                Duration.ofSeconds(tls == null ? 1 : 20));
        return new ControllerServer(
                TableSet.of(TestTables.threeLinks()),
                Storage.in(folder.resolve("data")),
                access,
                Tuning.plain(10),
                ControllerServerTest.platform(epoll));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aUnixSocketServesAndReplacesOnlyOneThatWasLeftBehind(boolean epoll) throws IOException {
        Path socket = folder.resolve("socket");
        ServerSocketChannel.open(StandardProtocolFamily.UNIX)
                .bind(UnixDomainSocketAddress.of(socket))
                .close();
        try (ControllerServer server = start(socket, null, epoll);
                HeadroomClient client = HeadroomClient.connect(UnixDomainSocketAddress.of(socket), "a")) {
            assertThat(client.admit(1, List.of("east"), "small").admitted()).isTrue();
            assertThat(server.address().getAddress().isLoopbackAddress()).isTrue();
        }
        Files.writeString(socket, "precious");

        assertThatThrownBy(() -> start(socket, null, epoll)).hasMessageContaining("not a socket");
        assertThat(socket).hasContent("precious");
    }

    @Test
    void aStalledConnectionIsClosedByTheSystemsClock() throws IOException {
        try (ControllerServer server = start(null, null, true);
                HeadroomClient idle = HeadroomClient.connect(server.address(), "a");
                Socket stalled = new Socket(
                        server.address().getAddress(), server.address().getPort())) {
            stalled.getOutputStream().write(new byte[] {40, 0, 0, 0, 1});

            assertThat(stalled.getInputStream().read()).isEqualTo(-1);
            assertThat(idle.status().calls()).isZero();
        }
    }

    @Test
    void withTlsTheCertificateNamesTheOwner() throws Exception {
        TestCertificates authority = TestCertificates.authority(folder, "ca");
        TlsFiles own = authority.issue("controller");
        TlsFiles admin = authority.issue("admin");
        TlsFiles peer = authority.issue("switch-a");
        TlsFiles foreign = TestCertificates.authority(folder, "other").issue("stranger");
        TlsFiles stranger = new TlsFiles(foreign.certificate(), foreign.key(), own.trusted());
        try (ControllerServer server = start(null, own, true);
                HeadroomClient client = HeadroomClient.connect(endpoint(server, peer));
                PipelinedClient pipeline = PipelinedClient.connect(endpoint(server, peer));
                HeadroomClient operator = HeadroomClient.connect(endpoint(server, admin))) {
            client.admit(1, List.of("east"), "small");
            for (int asked = 0; asked < 20_000; asked++) {
                while (pipeline.ask(CallPath.of(0, 0)) == PipelinedClient.BACK_PRESSURED) {
                    pipeline.await(
                            (requestId, outcome, link) -> assertThat(outcome).isEqualTo(Outcome.FITS));
                }
            }

            assertThat(operator.operator().calls(null, null))
                    .extracting(LiveCall::owner)
                    .containsExactly("switch-a");
            assertThatThrownBy(() -> HeadroomClient.connect(
                            new Endpoint(server.address(), "admin", Duration.ofSeconds(20), peer.clientContext())))
                    .hasMessageContaining("the certificate is that of");
            assertThatThrownBy(() -> HeadroomClient.connect(endpoint(server, stranger)))
                    .isInstanceOf(IOException.class);
            assertThatThrownBy(() -> HeadroomClient.connect(server.address(), "admin"))
                    .isInstanceOf(IOException.class);
            assertThatThrownBy(() -> HeadroomClient.connect(
                            endpoint(server, new TlsFiles(peer.certificate(), peer.key(), stranger.certificate()))))
                    .isInstanceOf(IOException.class);
        }
    }

    private static Endpoint endpoint(ControllerServer server, TlsFiles files) {
        return new Endpoint(
                new InetSocketAddress("127.0.0.1", server.address().getPort()),
                "",
                Duration.ofSeconds(20),
                files.clientContext());
    }
}

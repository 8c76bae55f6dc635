package dev.headroom.controller.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.TestTables;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.ledger.TableSet;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.LiveCall;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.wire.TlsFiles;
import io.netty.channel.epoll.Epoll;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class DoorTest {
    private static final char[] PASSWORD = "only-a-test".toCharArray();

    @TempDir
    Path folder;

    private ControllerServer start(Path socket, TlsFiles tls, int maxConnections, boolean epoll) throws IOException {
        Door door = new Door(
                Door.loopback(0, null).address(),
                socket,
                tls,
                Set.of("admin"),
                maxConnections,
                Duration.ofSeconds(tls == null ? 1 : 20));
        return new ControllerServer(
                TableSet.of(TestTables.threeLinks()),
                Storage.in(folder.resolve("data")),
                door,
                Tuning.plain(10),
                epoll && Epoll.isAvailable());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aUnixSocketServesAndReplacesOnlyOneThatWasLeftBehind(boolean epoll) throws IOException {
        Path socket = folder.resolve("socket");
        ServerSocketChannel.open(StandardProtocolFamily.UNIX)
                .bind(UnixDomainSocketAddress.of(socket))
                .close();
        try (ControllerServer server = start(socket, null, 5, epoll);
                HeadroomClient client = HeadroomClient.connect(UnixDomainSocketAddress.of(socket), "a")) {
            assertThat(client.admit(1, List.of("east"), "small").admitted()).isTrue();
            assertThat(server.address().getAddress().isLoopbackAddress()).isTrue();
        }
        Files.writeString(socket, "precious");

        assertThatThrownBy(() -> start(socket, null, 5, epoll)).hasMessageContaining("not a socket");
        assertThat(socket).hasContent("precious");
    }

    @Test
    void aConnectionPastTheLimitIsTurnedAwayAndAStalledOneIsClosed() throws IOException {
        try (ControllerServer server = start(null, null, 2, true);
                HeadroomClient idle = HeadroomClient.connect(server.address(), "a");
                Socket stalled = new Socket(
                        server.address().getAddress(), server.address().getPort())) {
            stalled.getOutputStream().write(new byte[] {40, 0, 0, 0, 1});
            try (Socket third =
                    new Socket(server.address().getAddress(), server.address().getPort())) {
                assertThat(new String(third.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                        .contains("--max-connections");
            }

            assertThat(stalled.getInputStream().read()).isEqualTo(-1);
            assertThat(idle.status().calls()).isZero();
        }
    }

    @Test
    void withTlsTheCertificateNamesTheOwner() throws Exception {
        Path trusted = folder.resolve("trusted.pem");
        TlsFiles own = certify("controller", trusted);
        TlsFiles admin = certify("admin", trusted);
        TlsFiles peer = certify("switch-a", trusted);
        Files.writeString(
                trusted,
                Files.readString(own.certificate())
                        + Files.readString(admin.certificate())
                        + Files.readString(peer.certificate()));
        TlsFiles stranger = certify("stranger", trusted);
        try (ControllerServer server = start(null, own, 10, true);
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

    /** A self-signed certificate for this name, on loopback. */
    private TlsFiles certify(String name, Path trusted) throws Exception {
        Path store = folder.resolve(name + ".p12");
        String keytool =
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        new ProcessBuilder(
                        keytool,
                        "-genkeypair",
                        "-keyalg",
                        "EC",
                        "-alias",
                        name,
                        "-dname",
                        "CN=" + name + ",O=Test",
                        "-ext",
                        "san=ip:127.0.0.1",
                        "-keystore",
                        store.toString(),
                        "-storepass",
                        new String(PASSWORD))
                .start()
                .waitFor();
        KeyStore keys = KeyStore.getInstance(store.toFile(), PASSWORD);
        return new TlsFiles(
                pem(name + ".crt", "CERTIFICATE", keys.getCertificate(name).getEncoded()),
                pem(name + ".key", "PRIVATE KEY", keys.getKey(name, PASSWORD).getEncoded()),
                trusted);
    }

    private Path pem(String file, String kind, byte[] content) throws IOException {
        return Files.writeString(
                folder.resolve(file),
                "-----BEGIN %s-----\n%s\n-----END %1$s-----\n"
                        .formatted(kind, Base64.getMimeEncoder().encodeToString(content)));
    }
}

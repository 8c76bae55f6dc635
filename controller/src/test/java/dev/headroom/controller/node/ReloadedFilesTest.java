package dev.headroom.controller.node;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.TestCertificates;
import dev.headroom.controller.TestCertificates.KeyType;
import dev.headroom.controller.node.RawClient.Transport;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.wire.TlsFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The table file and the TLS files, at the start and when they are read again, as at a SIGHUP. */
@Timeout(60)
class ReloadedFilesTest {
    @TempDir
    Path folder;

    private RunningServer server;
    private TestCertificates authority;

    @BeforeEach
    void prepare() throws IOException {
        server = new RunningServer(folder);
        authority = server.authority;
        server.tls = authority.issue("controller");
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private void assertServes(TlsFiles files) throws IOException {
        try (HeadroomClient client = server.connect(files)) {
            assertThat(client.status().calls()).isZero();
        }
    }

    private void assertRefuses(TlsFiles files, String why) throws Exception {
        assertThatThrownBy(() -> server.connect(files)).isInstanceOf(IOException.class);
        server.awaitLine("a TLS handshake has failed: " + why);
    }

    private void install(TlsFiles files) throws IOException {
        Files.copy(files.certificate(), server.tls.certificate(), REPLACE_EXISTING);
        Files.copy(files.key(), server.tls.key(), REPLACE_EXISTING);
    }

    @ParameterizedTest
    @EnumSource(names = {"ED25519", "RSA_PSS"})
    void newerKeyTypesServeAtBothEnds(KeyType type) throws IOException {
        server.tls = authority.issue("controller", type);
        server.start();

        assertServes(authority.issue("a", type));
    }

    @Test
    void aBadKeyOrCertificateStopsTheStart() throws IOException {
        Files.copy(authority.issue("other").key(), server.tls.key(), REPLACE_EXISTING);
        assertThatThrownBy(server::start).isInstanceOf(BadInputException.class).hasMessageContaining("does not match");

        install(authority.issueExpired("controller"));
        assertThatThrownBy(server::start).isInstanceOf(BadInputException.class).hasMessageContaining("expired at");
    }

    @Test
    void eachFailedHandshakeIsLoggedWithItsReason() throws Exception {
        server.start();
        TlsFiles foreign = TestCertificates.authority(folder, "ca").issue("b");

        assertRefuses(
                new TlsFiles(foreign.certificate(), foreign.key(), server.tls.trusted()),
                "the certificate of \"CN=b,O=Test\" is not trusted");
        new RawClient(server, Transport.TCP).close();
        server.awaitLine("a TLS handshake has failed: the client hung up");
        try (RawClient plain = new RawClient(server, Transport.TCP)) {
            plain.send(plain.requests.hello("a", 1, 0, 0));
            server.awaitLine("a TLS handshake has failed: the client does not speak TLS");
        }
        server.awaitConnections(0);
    }

    @Test
    void aNewRevocationListDropsAndRefusesOnlyThoseThatItNames() throws Exception {
        TlsFiles good = authority.issue("good");
        TlsFiles bad = authority.issue("bad");
        server.revocationList = authority.revoke();
        server.start();
        try (HeadroomClient staying = server.connect(good);
                HeadroomClient leaving = server.connect(bad)) {
            assertThat(leaving.status().calls()).isZero();
            Files.copy(authority.revoke(bad), server.revocationList, REPLACE_EXISTING);
            server.controller.reload();

            server.awaitLine("dropped the client bad: its certificate is no longer trusted");
            server.awaitConnections(1);
            assertRefuses(bad, "the certificate of \"CN=bad,O=Test\" is revoked");
            assertThat(staying.status().calls()).isZero();
            assertThat(server.log).noneMatch(line -> line.contains("good"));
        }
    }

    @Test
    void badFilesLeaveTheOldOnesInForce() throws Exception {
        server.start();
        Files.copy(authority.issue("other").key(), server.tls.key(), REPLACE_EXISTING);
        Files.writeString(server.tables, "half a file");
        server.controller.reload();

        server.awaitLine("the old certificates stay in force: " + server.tls.key());
        server.awaitLine("a reload is refused, and the old tables stay: " + server.tables);
        assertServes(authority.issue("a"));
    }

    @Test
    void aCertificateThatExpiresInServiceIsLoggedAndCanBeRenewed() throws Exception {
        server.start();
        TlsFiles client = authority.issue("a");
        Instant expiry = TestCertificates.now().plusSeconds(4);
        install(authority.issue("CN=controller", KeyType.EC, expiry.minus(Duration.ofDays(1)), expiry));
        server.controller.reload();

        server.awaitLine("the certificate of \"CN=controller\" expired at " + expiry);
        assertThatThrownBy(() -> server.connect(client)).isInstanceOf(IOException.class);
        install(authority.issue("controller"));
        server.controller.reload();
        // The certificates are taken up when the sockets are polled, which happens between two of these.
        server.whileStalled(() -> {});
        server.whileStalled(() -> {});
        assertServes(client);
    }

    @Test
    void aReloadDuringAnotherFollowsIt() throws Exception {
        server.start();
        Path other = folder.resolve("other.tables");
        RunningServer.writeTables(other, 20);
        RunningServer.writeTables(server.tables, 30);
        server.controller.metrics().decisionThread().accept(service -> {
            service.reload(other.toString());
            server.controller.reload();
        });

        server.awaitLine(server.tables + " are in force");
        assertThat(server.log)
                .filteredOn(line -> line.contains("tables"))
                .satisfiesExactly(
                        first -> assertThat(first).endsWith(other + " are in force"),
                        second -> assertThat(second)
                                .contains(TableStore.name(
                                        TableStore.read(server.tables).fingerprint())));
    }
}

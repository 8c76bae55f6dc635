package dev.headroom.controller.transport.tcp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.TestCertificates;
import dev.headroom.controller.TestCertificates.KeyType;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.wire.TlsFiles;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSession;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(60)
class ServerCredentialsTest {
    private static final Duration DAY = Duration.ofDays(1);
    private static final Instant NOW = TestCertificates.now();

    @TempDir
    static Path folder;

    private static EventLoopGroup loop;
    private static TestCertificates authority;
    private static TlsFiles server;
    private static TlsFiles good;
    private static TlsFiles bad;

    @BeforeAll
    static void certify() {
        loop = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
        authority = TestCertificates.authority(folder, "root");
        server = authority.issue("controller");
        good = authority.issue("switch-a");
        bad = authority.issue("switch-b");
    }

    @AfterAll
    static void stop() {
        loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).syncUninterruptibly();
    }

    /** The server's side of a handshake over loopback. It throws what the server failed with. */
    private static SSLSession handshake(ServerCredentials credentials, SSLContext client) throws Exception {
        CompletableFuture<SSLSession> accepted = new CompletableFuture<>();
        Channel listener = new ServerBootstrap()
                .group(loop)
                .channel(NioServerSocketChannel.class)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        SslHandler tls = credentials.context().newHandler(channel.alloc());
                        tls.handshakeFuture().addListener(done -> {
                            if (done.isSuccess()) {
                                accepted.complete(tls.engine().getSession());
                            }
                        });
                        channel.pipeline().addLast(tls, new ChannelInboundHandlerAdapter() {
                            @Override
                            public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
                                accepted.completeExceptionally(cause);
                            }
                        });
                    }
                })
                .bind("127.0.0.1", 0)
                .sync()
                .channel();
        int port = ((InetSocketAddress) listener.localAddress()).getPort();
        try (SSLSocket socket = (SSLSocket) client.getSocketFactory().createSocket("127.0.0.1", port)) {
            SSLParameters parameters = socket.getSSLParameters();
            parameters.setEndpointIdentificationAlgorithm("HTTPS");
            socket.setSSLParameters(parameters);
            socket.setTcpNoDelay(true);
            try {
                socket.startHandshake();
            } catch (IOException e) {
                // The server may hang up before the client has written all; its own verdict is the one that counts.
            }
            return accepted.get();
        } finally {
            listener.close().sync();
        }
    }

    private static void assertAccepts(ServerCredentials credentials, TlsFiles client, String owner) throws Exception {
        assertThat(credentials.ownerOf(handshake(credentials, client.clientContext())))
                .contains(owner);
    }

    private static void assertRefuses(ServerCredentials credentials, SSLContext client, String why) {
        assertThatThrownBy(() -> handshake(credentials, client)).hasMessageContaining(why);
    }

    private static TlsFiles trusting(TlsFiles files, Path... trusted) throws IOException {
        return new TlsFiles(files.certificate(), files.key(), authority.join(trusted));
    }

    @ParameterizedTest
    @EnumSource
    void eachTypeOfKeyServesAtBothEnds(KeyType type) throws Exception {
        ServerCredentials credentials = ServerCredentials.read(authority.issue("controller", type), null);

        assertAccepts(credentials, authority.issue("réseau", type), "réseau");
        assertThat(credentials.warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"O=Test|''", "CN=a,CN=b|''", "CN=a+CN=b|''", "C=DE+CN=a|a"})
    void theOwnerIsTheOnlyCommonName(String subject, String owner) throws Exception {
        TlsFiles client = authority.issue(subject, KeyType.EC, NOW.minus(DAY), NOW.plus(DAY));

        assertAccepts(ServerCredentials.read(server, null), client, owner);
    }

    @Test
    void aClientWithoutACertificateOrFromAnotherAuthorityIsRefused() throws Exception {
        ServerCredentials credentials = ServerCredentials.read(server, null);
        SSLContext anonymous = SSLContext.getInstance("TLS");
        anonymous.init(null, new TrustManager[] {TlsFiles.trusting(server.trustedCertificates())}, null);
        TlsFiles stranger = TestCertificates.authority(folder, "root").issue("switch-a");

        assertRefuses(credentials, anonymous, "Empty client certificate chain");
        assertRefuses(credentials, trusting(stranger, server.trusted()).clientContext(), "is not trusted");
        assertThat(credentials.ownerOf(anonymous.createSSLEngine().getSession()))
                .isEmpty();
    }

    @Test
    void anExpiredClientIsRefusedEvenIfItsOwnCertificateIsTrusted() throws Exception {
        TlsFiles expired = authority.issueExpired("switch-a");
        SSLContext client = SSLContext.getInstance("TLS");
        client.init(
                expired.identity(NOW.minus(DAY.multipliedBy(2))).keyManagers().getKeyManagers(),
                new TrustManager[] {TlsFiles.trusting(server.trustedCertificates())},
                null);

        assertRefuses(ServerCredentials.read(server, null), client, "expired at");
        assertRefuses(
                ServerCredentials.read(trusting(server, server.trusted(), expired.certificate()), null),
                client,
                "expired at");
    }

    @Test
    void aRevokedClientIsRefusedAndOthersAreNot() throws Exception {
        ServerCredentials credentials = ServerCredentials.read(server, authority.revoke(bad));

        assertRefuses(credentials, bad.clientContext(), "\"CN=switch-b,O=Test\" is revoked");
        assertAccepts(credentials, good, "switch-a");
        assertThat(credentials.warnings()).isEmpty();
    }

    @Test
    void newCredentialsDisownASessionThatTheOldOnesAccepted() throws Exception {
        SSLSession session = handshake(ServerCredentials.read(server, null), bad.clientContext());
        Path otherRoot = TestCertificates.authority(folder, "other").files().certificate();

        assertThat(ServerCredentials.read(server, authority.revoke()).ownerOf(session))
                .contains("switch-b");
        assertThat(ServerCredentials.read(server, authority.revoke(bad)).ownerOf(session))
                .isEmpty();
        assertThat(ServerCredentials.read(trusting(server, otherRoot), null).ownerOf(session))
                .isEmpty();
    }

    @Test
    void aRevokedAuthorityTakesItsClientsWithItEvenIfItIsInTheTrustFile() throws Exception {
        TestCertificates region = authority.intermediate("region");
        TestCertificates site = region.intermediate("site");
        TlsFiles client = site.issue("switch-c");
        String chain = Files.readString(client.certificate());
        Path alone = Files.writeString(folder.resolve("alone.crt"), chain.substring(0, chain.indexOf("-----BEGIN", 1)));
        TlsFiles trustingAll = trusting(
                server,
                server.trusted(),
                region.files().certificate(),
                site.files().certificate());
        SSLSession withoutChain = handshake(
                ServerCredentials.read(trustingAll, null),
                new TlsFiles(alone, client.key(), client.trusted()).clientContext());
        Path list = authority.revoke(region.files());

        assertAccepts(ServerCredentials.read(server, null), client, "switch-c");
        assertRefuses(ServerCredentials.read(server, list), client.clientContext(), "\"CN=region\" is revoked");
        assertThat(ServerCredentials.read(trustingAll, list).ownerOf(withoutChain))
                .isEmpty();
    }

    @Test
    void eachListOfAFileAppliesToItsOwnAuthority() throws Exception {
        TestCertificates other = TestCertificates.authority(folder, "other");
        TlsFiles revoked = other.issue("switch-c");
        ServerCredentials credentials = ServerCredentials.read(
                trusting(server, server.trusted(), revoked.trusted()),
                authority.join(authority.revoke(bad), other.revoke(revoked)));

        assertRefuses(credentials, bad.clientContext(), "is revoked");
        assertRefuses(credentials, trusting(revoked, server.trusted()).clientContext(), "is revoked");
    }

    @Test
    void aListThatIsOutOfDateStillAppliesAndGivesAWarning() throws Exception {
        Path list = Files.write(folder.resolve("stale.der"), authority.revocationList(NOW.minus(DAY), false, bad));
        ServerCredentials credentials = ServerCredentials.read(server, list);

        assertAccepts(credentials, good, "switch-a");
        assertRefuses(credentials, bad.clientContext(), "is revoked");
        assertThat(credentials.warnings())
                .singleElement()
                .asString()
                .contains(list.toString(), "\"CN=root\" has been out of date since " + NOW.minus(DAY));
    }

    @Test
    void theLastTwoWeeksOfTheCertificateGiveAWarning() {
        Instant expiry = NOW.plus(DAY.multipliedBy(15));
        ServerCredentials credentials =
                ServerCredentials.read(authority.issue("CN=controller", KeyType.EC, NOW, expiry), null);

        assertThat(credentials.expiry()).isEqualTo(expiry);
        assertThat(credentials.warnings()).isEmpty();
        assertThat(credentials.warnings(NOW.plus(DAY.multipliedBy(2))))
                .singleElement()
                .asString()
                .contains("expires at " + expiry);
        assertThat(credentials.warnings(expiry.plus(DAY)))
                .singleElement()
                .asString()
                .contains("expired at " + expiry);
    }

    @Test
    void aListThatCannotBeReliedOnIsBadInput() throws IOException {
        assertBadList(TestCertificates.authority(folder, "root").revoke(), "is not signed by a CA in");
        assertBadList(Files.write(folder.resolve("delta"), authority.revocationList(NOW, true)), "is a delta CRL");
        assertBadList(Files.write(folder.resolve("cut"), new byte[] {0x30, 0x20}), "is damaged");
        assertBadList(server.certificate(), "no revocation list, only \"CERTIFICATE\"");
        assertBadList(authority.revoke(authority.files()), "revokes every certificate");
        assertBadList(folder.resolve("none"), "no such file");
    }

    private static void assertBadList(Path list, String why) {
        assertThatThrownBy(() -> ServerCredentials.read(server, list))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll(list.toString(), why);
    }
}

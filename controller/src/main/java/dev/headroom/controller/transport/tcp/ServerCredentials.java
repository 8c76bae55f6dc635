package dev.headroom.controller.transport.tcp;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.wire.PemFile;
import dev.headroom.protocol.wire.TlsFiles;
import dev.headroom.protocol.wire.TlsIdentity;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.nio.file.Path;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import javax.naming.NamingException;
import javax.naming.directory.Attribute;
import javax.naming.ldap.LdapName;
import javax.naming.ldap.Rdn;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * The controller's certificate and key, and which clients it trusts, as the files stood when they were read. Immutable.
 *
 * <p>A revocation list that is out of date still applies, and gives a {@linkplain #warnings warning}: a CA that is late
 * must not lock every client out. The clients of a trusted CA that has no list are accepted.
 */
public final class ServerCredentials {
    private static final Duration EXPIRY_NOTICE = Duration.ofDays(14);

    private final Path certificateFile;
    private final X509Certificate certificate;
    private final Set<String> hosts;
    private final ClientTrust trust;
    private final SslContext context;

    private ServerCredentials(Path certificateFile, TlsIdentity identity, ClientTrust trust) {
        this.certificateFile = certificateFile;
        this.certificate = identity.certificate();
        hosts = hostsOf(certificate);
        this.trust = trust;
        try {
            context = SslContextBuilder.forServer(identity.keyManagers())
                    .trustManager(trust)
                    .clientAuth(ClientAuth.REQUIRE)
                    .sslProvider(SslProvider.JDK)
                    .build();
        } catch (SSLException e) {
            throw new IllegalStateException("this Java cannot set up TLS", e);
        }
    }

    /**
     * Reads and checks the files.
     *
     * @param revocationList one CRL in DER, or any number in PEM
     * @throws BadInputException for all that {@link TlsFiles#clientContext} refuses, and for a revocation list that
     *     cannot be read, is a delta CRL, or is not signed by a trusted CA
     */
    public static ServerCredentials read(TlsFiles files, @Nullable Path revocationList) {
        return new ServerCredentials(
                files.certificate(), files.identity(Instant.now()), new ClientTrust(files, revocationList));
    }

    /** Its handshake demands a client certificate that is trusted, valid and not revoked. */
    public SslContext context() {
        return context;
    }

    /** When the controller's own certificate expires. */
    public Instant expiry() {
        return certificate.getNotAfter().toInstant();
    }

    /**
     * Who the peer is, judged by these credentials now, whichever ones made the handshake. Ask after every handshake,
     * since a resumed one checks no certificate. It verifies signatures, so it is too slow for each request.
     *
     * @return empty if the peer is not, or no longer, trusted; else the common name in its certificate, or "" unless
     *     that has exactly one
     */
    public Optional<String> ownerOf(SSLSession session) {
        try {
            Certificate[] sent = session.getPeerCertificates();
            X509Certificate[] chain = Arrays.copyOf(sent, sent.length, X509Certificate[].class);
            trust.checkClientTrusted(chain, chain[0].getPublicKey().getAlgorithm());
            return Optional.of(commonName(chain[0]));
        } catch (SSLPeerUnverifiedException | CertificateException e) {
            return Optional.empty();
        }
    }

    /** Whether the controller's certificate has this name, in lower case, or this address as {@code InetAddress} prints it. */
    public boolean namesHost(String host) {
        int dot = host.indexOf('.');
        return hosts.contains(host) || (dot > 0 && hosts.contains("*" + host.substring(dot)));
    }

    /** What an operator should see to now, a line each: an expiry within 14 days, or a list that is out of date. */
    public List<String> warnings() {
        return warnings(Instant.now());
    }

    List<String> warnings(Instant now) {
        List<String> warnings = new ArrayList<>();
        if (now.plus(EXPIRY_NOTICE).isAfter(expiry())) {
            warnings.add(UserText.plain(certificateFile + ": the certificate of " + PemFile.subject(certificate)
                    + (now.isAfter(expiry()) ? " expired at " : " expires at ") + expiry()
                    + "; renew it, since no client can connect after that"));
        }
        warnings.addAll(trust.warnings(now));
        return warnings;
    }

    private static Set<String> hostsOf(X509Certificate server) {
        Set<String> hosts = new HashSet<>(Set.of(commonName(server).toLowerCase(Locale.ROOT)));
        try {
            for (List<?> name : Objects.requireNonNullElse(server.getSubjectAlternativeNames(), List.<List<?>>of())) {
                hosts.add(String.valueOf(name.get(1)).toLowerCase(Locale.ROOT));
            }
        } catch (CertificateParsingException e) {
            // Then no client can read them either.
        }
        return hosts;
    }

    @SuppressWarnings("BanJNDI") // The name is only parsed; nothing is looked up.
    private static String commonName(X509Certificate client) {
        try {
            List<Object> names = new ArrayList<>();
            for (Rdn part : new LdapName(client.getSubjectX500Principal().getName()).getRdns()) {
                // One part may hold several attributes, as in "CN=a+CN=b".
                Attribute common = part.toAttributes().get("CN");
                if (common != null) {
                    names.addAll(Collections.list(common.getAll()));
                }
            }
            return names.size() == 1 && names.get(0) instanceof String name ? name : "";
        } catch (NamingException e) {
            return "";
        }
    }
}

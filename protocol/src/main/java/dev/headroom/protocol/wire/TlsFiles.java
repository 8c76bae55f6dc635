package dev.headroom.protocol.wire;

import dev.headroom.protocol.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;

/**
 * The PEM files of one end of a TLS connection. They are read anew by each method.
 *
 * @param certificate this end's certificate, followed by any intermediate ones
 * @param key its RSA, RSA-PSS, EC or Ed25519 key, unencrypted and in PKCS #8; this may be the certificate's file
 * @param trusted the certificates that vouch for the other end
 */
public record TlsFiles(Path certificate, Path key, Path trusted) {

    /**
     * The context for a client's {@code Endpoint}.
     *
     * @throws BadInputException if a file cannot be read or lacks what belongs in it; if the key is encrypted, not in
     *     PKCS #8, or not the certificate's; or if the certificate has expired or is not yet valid
     */
    public SSLContext clientContext() {
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    identity(Instant.now()).keyManagers().getKeyManagers(),
                    new TrustManager[] {trusting(trustedCertificates())},
                    null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this Java cannot set up TLS", e);
        }
    }

    /** This end's certificate and key, which must match and be valid {@code now}. */
    public TlsIdentity identity(Instant now) {
        return TlsIdentity.read(certificate, key, now);
    }

    /** At least one. */
    public List<X509Certificate> trustedCertificates() {
        return PemFile.read(trusted).certificates("the certificate of the CA that vouches for the other end");
    }

    /** Accepts the chains that lead to one of these certificates. */
    public static X509TrustManager trusting(List<X509Certificate> anchors) {
        try {
            KeyStore store = KeyStore.getInstance("JKS");
            store.load(null, null);
            for (X509Certificate anchor : anchors) {
                store.setCertificateEntry("trusted-" + store.size(), anchor);
            }
            TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
            factory.init(store);
            return (X509TrustManager) factory.getTrustManagers()[0];
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException("this Java cannot check certificates", e);
        }
    }
}

package dev.headroom.controller.transport.tcp;

import dev.headroom.protocol.UserText;
import dev.headroom.protocol.wire.PemFile;
import dev.headroom.protocol.wire.TlsFiles;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * Accepts a client that a trusted CA vouches for and no revocation list names. Java's own revocation check is not used:
 * it refuses every client of a CA whose list is missing or out of date, and may fetch lists during a handshake.
 */
final class ClientTrust implements X509TrustManager {
    private static final String DELTA_CRL_INDICATOR = "2.5.29.27";

    private final X509TrustManager chains;
    private final List<X509CRL> lists;
    private final @Nullable Path listFile;

    ClientTrust(TlsFiles files, @Nullable Path listFile) {
        this.listFile = listFile;
        List<X509Certificate> trusted = files.trustedCertificates();
        lists = listFile == null ? List.of() : PemFile.read(listFile).revocationLists();
        if (listFile != null) {
            for (X509CRL list : lists) {
                check(list, listFile, trusted, files.trusted());
            }
        }
        List<X509Certificate> anchors = withoutRevoked(trusted);
        if (anchors.isEmpty()) {
            throw PemFile.problem(
                    files.trusted(), listFile + " revokes every certificate in it; add the CA that replaces them");
        }
        chains = TlsFiles.trusting(anchors);
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        try {
            // Java skips the dates of a certificate that is itself in the trust file.
            chain[0].checkValidity();
            chains.checkClientTrusted(chain, authType);
        } catch (CertificateExpiredException e) {
            throw refusal(chain[0], "expired at " + chain[0].getNotAfter().toInstant());
        } catch (CertificateException e) {
            throw refusal(chain[0], "is not trusted (" + SocketServer.explain(e) + ")");
        }
        for (X509Certificate certificate : chain) {
            if (isRevoked(certificate)) {
                throw refusal(certificate, "is revoked");
            }
        }
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String authType) throws CertificateException {
        throw new CertificateException("the controller trusts only clients");
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return chains.getAcceptedIssuers();
    }

    /** One line for each revocation list whose successor is overdue. */
    List<String> warnings(Instant now) {
        return lists.stream()
                .filter(list -> list.getNextUpdate() != null
                        && now.isAfter(list.getNextUpdate().toInstant()))
                .map(list -> UserText.plain(listFile + ": " + describe(list) + " has been out of date since "
                        + list.getNextUpdate().toInstant()
                        + "; it still applies, but lacks any later revocation, so fetch the current one"))
                .toList();
    }

    private static CertificateException refusal(X509Certificate certificate, String why) {
        return new CertificateException("the certificate of " + PemFile.subject(certificate) + " " + why);
    }

    private boolean isRevoked(X509Certificate certificate) {
        return lists.stream().anyMatch(list -> list.isRevoked(certificate));
    }

    /** A client need not send a CA that is in the trust file, so a revoked one must leave it, with those below it. */
    private List<X509Certificate> withoutRevoked(List<X509Certificate> trusted) {
        List<X509Certificate> kept = new ArrayList<>(trusted);
        List<X509Certificate> dropped = kept.stream().filter(this::isRevoked).toList();
        while (kept.removeAll(dropped)) {
            List<X509Certificate> issuers = dropped;
            dropped = kept.stream()
                    .filter(certificate -> issuers.stream().anyMatch(issuer -> isIssuedBy(certificate, issuer)))
                    .toList();
        }
        return kept;
    }

    private static void check(X509CRL list, Path file, List<X509Certificate> trusted, Path trustFile) {
        if (trusted.stream().noneMatch(authority -> isIssuedBy(list, authority))) {
            throw PemFile.problem(
                    file,
                    describe(list) + " is not signed by a CA in " + trustFile
                            + "; give the list of a trusted CA, or add this CA's certificate to that file");
        }
        if (list.getExtensionValue(DELTA_CRL_INDICATOR) != null) {
            throw PemFile.problem(file, describe(list) + " is a delta CRL; give the complete list");
        }
    }

    private static boolean isIssuedBy(X509CRL list, X509Certificate authority) {
        return list.getIssuerX500Principal().equals(authority.getSubjectX500Principal())
                && holds(() -> list.verify(authority.getPublicKey()));
    }

    private static boolean isIssuedBy(X509Certificate certificate, X509Certificate authority) {
        return certificate.getIssuerX500Principal().equals(authority.getSubjectX500Principal())
                && holds(() -> certificate.verify(authority.getPublicKey()));
    }

    private interface Verification {
        void run() throws GeneralSecurityException;
    }

    private static boolean holds(Verification verification) {
        try {
            verification.run();
            return true;
        } catch (GeneralSecurityException e) {
            return false;
        }
    }

    private static String describe(X509CRL list) {
        return "the revocation list of "
                + UserText.quote(list.getIssuerX500Principal().getName());
    }
}

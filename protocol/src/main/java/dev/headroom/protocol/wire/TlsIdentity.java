package dev.headroom.protocol.wire;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAKey;
import java.time.Instant;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;

/** One end's certificate, followed by any intermediate ones, and the key that is known to belong to it. */
public final class TlsIdentity {
    /** Java's TLS turns shorter keys down, but only in the handshake. */
    private static final int MIN_RSA_BITS = 1024;

    private final List<X509Certificate> chain;
    private final PrivateKey key;

    private TlsIdentity(List<X509Certificate> chain, PrivateKey key) {
        this.chain = chain;
        this.key = key;
    }

    static TlsIdentity read(Path certificateFile, Path keyFile, Instant now) {
        List<X509Certificate> chain = PemFile.read(certificateFile).certificates("this end's certificate");
        PrivateKey key = PemFile.read(keyFile).privateKey();
        X509Certificate own = chain.get(0);
        if (key instanceof RSAKey rsa && rsa.getModulus().bitLength() < MIN_RSA_BITS) {
            throw PemFile.problem(
                    keyFile, "the key has only " + rsa.getModulus().bitLength() + " bits; " + PemFile.KEY_TYPES);
        }
        if (!isPair(key, own.getPublicKey(), keyFile)) {
            throw PemFile.problem(
                    keyFile,
                    "this " + key.getAlgorithm() + " key does not match the certificate of " + PemFile.subject(own)
                            + " in " + certificateFile + "; give the key that the certificate was issued for"
                            + (chain.size() > 1 ? ", and put this end's certificate first in its file" : ""));
        }
        checkDates(own, certificateFile, now);
        return new TlsIdentity(chain, key);
    }

    /** This end's own certificate. */
    public X509Certificate certificate() {
        return chain.get(0);
    }

    public KeyManagerFactory keyManagers() {
        try {
            // The store never leaves memory, and PKCS #12 would spend the start's time on encrypting it.
            KeyStore store = KeyStore.getInstance("JKS");
            char[] noPassword = {};
            store.load(null, null);
            store.setKeyEntry("own", key, noPassword, chain.toArray(X509Certificate[]::new));
            KeyManagerFactory factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            factory.init(store, noPassword);
            return factory;
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException("this Java cannot hold a key for TLS", e);
        }
    }

    private static void checkDates(X509Certificate certificate, Path file, Instant now) {
        Instant from = certificate.getNotBefore().toInstant();
        Instant until = certificate.getNotAfter().toInstant();
        String subject = "the certificate of " + PemFile.subject(certificate);
        if (now.isAfter(until)) {
            throw PemFile.problem(file, subject + " expired at " + until + "; renew it");
        }
        if (now.isBefore(from)) {
            throw PemFile.problem(
                    file, subject + " is not valid before " + from + "; correct this machine's clock, or wait");
        }
    }

    private static boolean isPair(PrivateKey key, PublicKey certified, Path keyFile) {
        if (!key.getAlgorithm().equals(certified.getAlgorithm())) {
            return false;
        }
        if (key instanceof RSAKey rsa && certified instanceof RSAKey other) {
            return rsa.getModulus().equals(other.getModulus());
        }
        // Java cannot derive the public half of an EC or EdDSA key, so the key signs and the certificate verifies.
        byte[] message = certified.getEncoded();
        Signature signature;
        byte[] signed;
        try {
            signature = Signature.getInstance(key.getAlgorithm().equals("EC") ? "SHA256withECDSA" : "EdDSA");
            signature.initSign(key);
            signature.update(message);
            signed = signature.sign();
        } catch (GeneralSecurityException e) {
            throw PemFile.problem(keyFile, "Java cannot sign with it (" + e.getMessage() + "); " + PemFile.KEY_TYPES);
        }
        try {
            signature.initVerify(certified);
            signature.update(message);
            return signature.verify(signed);
        } catch (GeneralSecurityException onAnotherCurve) {
            return false;
        }
    }
}

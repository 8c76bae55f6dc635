package dev.headroom.controller;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.headroom.protocol.wire.TlsFiles;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import javax.security.auth.x500.X500Principal;

/**
 * A CA for tests, which writes its certificates, keys and revocation lists into a folder. It encodes them itself, as
 * RFC 5280 lays them out, since {@code keytool} takes a second for each. Every certificate is good for either end of a
 * connection to 127.0.0.1 or localhost.
 */
public final class TestCertificates {
    public enum KeyType {
        RSA("RSA"),
        RSA_PSS("RSASSA-PSS"),
        EC("EC"),
        ED25519("Ed25519");

        /** An RSA key takes long to find, so all certificates of such a type share one. */
        private static final Map<KeyType, KeyPair> SHARED = new ConcurrentHashMap<>();

        private final String algorithm;

        KeyType(String algorithm) {
            this.algorithm = algorithm;
        }

        private KeyPair keys() {
            return algorithm.startsWith("RSA") ? SHARED.computeIfAbsent(this, KeyType::newKeys) : newKeys();
        }

        public KeyPair newKeys() {
            try {
                KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
                generator.initialize(this == EC ? 256 : this == ED25519 ? 255 : 2048);
                return generator.generateKeyPair();
            } catch (GeneralSecurityException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    private static final Duration YEAR = Duration.ofDays(365);
    private static final AtomicLong SERIALS = new AtomicLong();
    private static final Map<Path, Long> SERIAL_BY_FILE = new ConcurrentHashMap<>();
    private static final DateTimeFormatter UTC_TIME =
            DateTimeFormatter.ofPattern("yyMMddHHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

    private static final byte[] ECDSA_WITH_SHA256 = hex("300a 0608 2a8648ce3d040302");
    private static final byte[] IS_A_CA = hex("300f 0603 551d13 0101ff 0405 3003 0101ff");
    private static final byte[] NAMES_LOOPBACK =
            hex("301a 0603 551d11 0413 3011 8704 7f000001 8209 6c6f63616c686f7374");
    private static final byte[] IS_A_DELTA = hex("300d 0603 551d1b 0101ff 0403 020101");

    private final Path folder;
    private final byte[] name;
    private final KeyPair keys = KeyType.EC.keys();
    private final TlsFiles own;

    /** What a client sends after its own certificate: the CAs from this one up to the root, without that. */
    private final String intermediates;

    private TestCertificates(Path folder, String commonName, TestCertificates parent) {
        this.folder = folder;
        name = new X500Principal("CN=" + commonName).getEncoded();
        long serial = SERIALS.incrementAndGet();
        String certificate = (parent == null ? this : parent)
                .certify(serial, name, keys, now().minus(YEAR), now().plus(YEAR), IS_A_CA);
        intermediates = parent == null ? "" : certificate + parent.intermediates;
        own = store(serial, certificate, keys, parent == null ? null : parent.own.trusted());
    }

    /** A new root CA. Two of the same name have different keys. */
    public static TestCertificates authority(Path folder, String commonName) {
        return new TestCertificates(folder, commonName, null);
    }

    /** A CA below this one. */
    public TestCertificates intermediate(String commonName) {
        return new TestCertificates(folder, commonName, this);
    }

    /** This CA's own certificate and key. */
    public TlsFiles files() {
        return own;
    }

    /** An EC certificate that is valid for a year. The files trust the root CA. */
    public TlsFiles issue(String commonName) {
        return issue(commonName, KeyType.EC);
    }

    public TlsFiles issue(String commonName, KeyType type) {
        return issue("CN=" + commonName + ",O=Test", type, now().minus(YEAR), now().plus(YEAR));
    }

    /** One that expired yesterday. */
    public TlsFiles issueExpired(String commonName) {
        return issue("CN=" + commonName, KeyType.EC, now().minus(YEAR), now().minus(Duration.ofDays(1)));
    }

    /** {@code subject} is a whole distinguished name. */
    public TlsFiles issue(String subject, KeyType type, Instant from, Instant until) {
        KeyPair pair = type.keys();
        long serial = SERIALS.incrementAndGet();
        String certificate =
                certify(serial, new X500Principal(subject).getEncoded(), pair, from, until, NAMES_LOOPBACK);
        return store(serial, certificate + intermediates, pair, own.trusted());
    }

    /** A current CRL, in PEM. */
    public Path revoke(TlsFiles... revoked) {
        return write(".crl", pem("X509 CRL", revocationList(now().plus(YEAR), false, revoked)));
    }

    /** A CRL in DER, whose successor is due at {@code nextUpdate}. */
    public byte[] revocationList(Instant nextUpdate, boolean delta, TlsFiles... revoked) {
        byte[] issued = time(now().minus(YEAR));
        byte[][] entries = Stream.of(revoked)
                .map(files -> sequence(integer(SERIAL_BY_FILE.get(files.certificate())), issued))
                .toArray(byte[][]::new);
        return signed(sequence(
                integer(1),
                ECDSA_WITH_SHA256,
                name,
                issued,
                time(nextUpdate),
                entries.length == 0 ? new byte[0] : sequence(entries),
                delta ? der(0xA0, sequence(IS_A_DELTA)) : new byte[0]));
    }

    /** A new file in this CA's folder that holds these files one after the other. */
    public Path join(Path... files) throws IOException {
        StringBuilder text = new StringBuilder();
        for (Path file : files) {
            text.append(Files.readString(file));
        }
        return write(".pem", text.toString());
    }

    public static String pem(String label, byte[] content) {
        return "-----BEGIN %s-----\n%s\n-----END %1$s-----\n"
                .formatted(label, Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(content));
    }

    /** In whole seconds, as certificates have it. */
    public static Instant now() {
        return Instant.now().truncatedTo(ChronoUnit.SECONDS);
    }

    private String certify(long serial, byte[] subject, KeyPair pair, Instant from, Instant until, byte[] extension) {
        return pem(
                "CERTIFICATE",
                signed(sequence(
                        der(0xA0, integer(2)),
                        integer(serial),
                        ECDSA_WITH_SHA256,
                        name,
                        sequence(time(from), time(until)),
                        subject,
                        pair.getPublic().getEncoded(),
                        der(0xA3, sequence(extension)))));
    }

    /** Without {@code trusted}, the certificate is its own root. */
    private TlsFiles store(long serial, String chain, KeyPair pair, Path trusted) {
        Path certificate = write(".crt", chain);
        SERIAL_BY_FILE.put(certificate, serial);
        Path key = write(".key", pem("PRIVATE KEY", pair.getPrivate().getEncoded()));
        return new TlsFiles(certificate, key, trusted == null ? certificate : trusted);
    }

    private Path write(String ending, String text) {
        try {
            return Files.writeString(Files.createTempFile(Files.createDirectories(folder), "tls", ending), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private byte[] signed(byte[] content) {
        try {
            Signature signature = Signature.getInstance("SHA256withECDSA");
            signature.initSign(keys.getPrivate());
            signature.update(content);
            return sequence(content, ECDSA_WITH_SHA256, der(0x03, new byte[1], signature.sign()));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** RFC 5280 wants two digits of the year until 2049, and then four. */
    private static byte[] time(Instant instant) {
        int year = instant.atZone(ZoneOffset.UTC).getYear();
        String century = year < 2050 ? "" : String.valueOf(year / 100);
        return der(year < 2050 ? 0x17 : 0x18, (century + UTC_TIME.format(instant)).getBytes(US_ASCII));
    }

    private static byte[] integer(long value) {
        return der(0x02, BigInteger.valueOf(value).toByteArray());
    }

    private static byte[] sequence(byte[]... parts) {
        return der(0x30, parts);
    }

    private static byte[] der(int tag, byte[]... parts) {
        int length = Stream.of(parts).mapToInt(part -> part.length).sum();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(tag);
        int lengthBytes = (Integer.SIZE - Integer.numberOfLeadingZeros(length) + 7) / 8;
        if (length >= 0x80) {
            out.write(0x80 | lengthBytes);
        }
        for (int at = Math.max(0, lengthBytes - 1); at >= 0; at--) {
            out.write(length >>> 8 * at);
        }
        Stream.of(parts).forEach(out::writeBytes);
        return out.toByteArray();
    }

    private static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits.replace(" ", ""));
    }
}

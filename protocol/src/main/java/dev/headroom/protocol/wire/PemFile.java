package dev.headroom.protocol.wire;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.CertificateFactory;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;

/** A file of certificates, a key or revocation lists. What is wrong with it is a {@link BadInputException}. */
public final class PemFile {
    static final String KEY_TYPES =
            "use an RSA or RSA-PSS key of 2,048 bits or more, an EC key on P-256, P-384 or P-521, or an Ed25519 key";

    private static final int MAX_BYTES = 4 << 20;
    private static final byte DER_SEQUENCE = 0x30;
    private static final List<String> KEY_ALGORITHMS = List.of("RSA", "EC", "EdDSA", "RSASSA-PSS");
    private static final Pattern BLOCK =
            Pattern.compile("-----BEGIN ([A-Z0-9 ]{1,40})-----(.*?)(-----END \\1-----|\\z)", Pattern.DOTALL);

    private record Block(String label, String body, boolean ended) {}

    private final Path path;
    private final byte[] bytes;
    private final List<Block> blocks;

    private PemFile(Path path, byte[] bytes) {
        this.path = path;
        this.bytes = bytes;
        blocks = BLOCK.matcher(new String(bytes, StandardCharsets.ISO_8859_1))
                .results()
                .map(found -> new Block(
                        found.group(1), found.group(2), !found.group(3).isEmpty()))
                .toList();
    }

    public static PemFile read(Path path) {
        try (InputStream in = Files.newInputStream(path)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw problem(path, "it is larger than the 4 MiB that a file for TLS may have; check the path");
            }
            return new PemFile(path, bytes);
        } catch (IOException e) {
            throw BadInputException.cannot("read it for TLS", path, e);
        }
    }

    /** The error for a file; {@code text} gives the value and the cure. */
    public static BadInputException problem(Path path, String text) {
        return new BadInputException(UserText.plain(path + ": " + text));
    }

    /** A certificate's subject, for a message. */
    public static String subject(X509Certificate certificate) {
        Principal subject = certificate.getSubjectX500Principal();
        return UserText.quote(subject.getName());
    }

    /** At least one, in the file's order. {@code wanted} says in words which certificates belong here. */
    List<X509Certificate> certificates(String wanted) {
        List<X509Certificate> certificates = new ArrayList<>();
        for (Block block : labelled("CERTIFICATE")) {
            try {
                certificates.add((X509Certificate)
                        CertificateFactory.getInstance("X.509").generateCertificate(stream(block)));
            } catch (GeneralSecurityException e) {
                throw damaged(block);
            }
        }
        if (certificates.isEmpty()) {
            throw lacks("certificate", "give " + wanted + ", in PEM", "x509");
        }
        return List.copyOf(certificates);
    }

    PrivateKey privateKey() {
        Block block = labelled("PRIVATE KEY").stream()
                .findFirst()
                .orElseThrow(() -> lacks("private key", "give the certificate's key, in PEM", "pkey"));
        String convert = " with: openssl pkcs8 -topk8 -nocrypt -in " + shellWord() + " -out new.key";
        if (block.label.startsWith("ENCRYPTED") || block.body.contains(",ENCRYPTED")) {
            throw problem(path, "the key is encrypted, and Headroom asks for no passphrase; decrypt it" + convert);
        }
        return switch (block.label) {
            case "PRIVATE KEY" -> pkcs8(block);
            case "RSA PRIVATE KEY" -> throw problem(path, "the key is in PKCS #1; convert it to PKCS #8" + convert);
            case "EC PRIVATE KEY" -> throw problem(path, "the key is in SEC1; convert it to PKCS #8" + convert);
            default ->
                throw problem(path, "it holds " + UserText.quote(block.label) + "; " + KEY_TYPES + ", in PKCS #8");
        };
    }

    /** At least one. A single list may also be in DER, as CAs publish them. */
    public List<X509CRL> revocationLists() {
        List<InputStream> encoded = isDer()
                ? List.of(new ByteArrayInputStream(bytes))
                : labelled("X509 CRL").stream().map(this::stream).toList();
        if (encoded.isEmpty()) {
            throw lacks("revocation list", "give the CA's CRL, in PEM or DER", "crl");
        }
        List<X509CRL> lists = new ArrayList<>();
        for (InputStream list : encoded) {
            try {
                lists.add((X509CRL) CertificateFactory.getInstance("X.509").generateCRL(list));
            } catch (GeneralSecurityException e) {
                throw problem(path, "it is damaged, or no revocation list; fetch the CA's CRL again, in PEM or DER");
            }
        }
        return List.copyOf(lists);
    }

    private PrivateKey pkcs8(Block block) {
        PKCS8EncodedKeySpec encoded = new PKCS8EncodedKeySpec(decode(block));
        for (String algorithm : KEY_ALGORITHMS) {
            try {
                return KeyFactory.getInstance(algorithm).generatePrivate(encoded);
            } catch (GeneralSecurityException e) {
                // Java 17 cannot tell a key's algorithm but by trying each.
            }
        }
        throw problem(path, "the key is damaged, or of a type that TLS cannot sign with; " + KEY_TYPES);
    }

    private List<Block> labelled(String ending) {
        return blocks.stream().filter(block -> block.label.endsWith(ending)).toList();
    }

    private InputStream stream(Block block) {
        return new ByteArrayInputStream(decode(block));
    }

    private byte[] decode(Block block) {
        if (!block.ended) {
            throw damaged(block);
        }
        try {
            return Base64.getMimeDecoder().decode(block.body);
        } catch (IllegalArgumentException e) {
            throw damaged(block);
        }
    }

    /** The path as it must be typed in a command. */
    private String shellWord() {
        String name = path.toString();
        return name.matches("[\\w./+-]+") ? name : "'" + name.replace("'", "'\\''") + "'";
    }

    private boolean isDer() {
        return blocks.isEmpty() && bytes.length > 0 && bytes[0] == DER_SEQUENCE;
    }

    private BadInputException damaged(Block block) {
        return problem(
                path,
                "block " + (blocks.indexOf(block) + 1) + ", " + UserText.quote(block.label)
                        + ", is damaged or cut short; copy the file again");
    }

    private BadInputException lacks(String thing, String cure, String opensslCommand) {
        if (isDer()) {
            return problem(
                    path,
                    "it is not in PEM; if it is a " + thing + " in DER, convert it with: openssl " + opensslCommand
                            + " -inform DER -in " + shellWord() + " -out new.pem");
        }
        String found = blocks.isEmpty() ? "" : ", only " + UserText.quote(blocks.get(0).label);
        return problem(path, (bytes.length == 0 ? "it is empty" : "it holds no " + thing + found) + "; " + cure);
    }
}

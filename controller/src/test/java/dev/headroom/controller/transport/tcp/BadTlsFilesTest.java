package dev.headroom.controller.transport.tcp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.headroom.controller.TestCertificates;
import dev.headroom.controller.TestCertificates.KeyType;
import dev.headroom.controller.Tools;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.wire.TlsFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Both ends refuse the same files in the same words, which name the file, what is wrong with it, and the cure. */
@Timeout(60)
class BadTlsFilesTest {
    @TempDir
    Path folder;

    private TestCertificates authority;
    private TlsFiles sound;

    @BeforeEach
    void certify() {
        authority = TestCertificates.authority(folder, "root");
        sound = authority.issue("a");
    }

    private static String refusal(TlsFiles files, Path blamed) {
        Throwable refusal = catchThrowable(files::clientContext);
        assertThat(refusal).isInstanceOf(BadInputException.class).hasMessageStartingWith(blamed + ": ");
        assertThatThrownBy(() -> ServerCredentials.read(files, null)).hasMessage(refusal.getMessage());
        return refusal.getMessage();
    }

    private static TlsFiles withKey(TlsFiles files, Path key) {
        return new TlsFiles(files.certificate(), key, files.trusted());
    }

    private String refusalOfTrusted(Path file) {
        return refusal(new TlsFiles(sound.certificate(), sound.key(), file), file);
    }

    private void openssl(String arguments) throws Exception {
        Tools.assume("openssl");
        Tools.run(folder, "", "sh", "-c", "openssl " + arguments);
    }

    /** Runs the command that a refusal ends with. */
    private void follow(String refusal, String furtherArguments) throws Exception {
        openssl(refusal.split("with: openssl ")[1] + furtherArguments);
    }

    @ParameterizedTest
    @EnumSource
    void aKeyMustBeItsCertificates(KeyType type) throws IOException {
        TlsFiles files = authority.issue("b", type);
        Path other = Files.writeString(
                folder.resolve("other.key"),
                TestCertificates.pem("PRIVATE KEY", type.newKeys().getPrivate().getEncoded()));

        for (Path key : new Path[] {other, sound.key()}) {
            assertThat(refusal(withKey(files, key), key))
                    .contains("does not match the certificate of \"CN=b,O=Test\" in " + files.certificate());
        }
    }

    @Test
    void aChainInTheWrongOrderGetsThatHint() throws IOException {
        Path chain = authority.join(sound.trusted(), sound.certificate());

        assertThat(refusal(new TlsFiles(chain, sound.key(), sound.trusted()), sound.key()))
                .endsWith("put this end's certificate first in its file");
    }

    @Test
    void aCertificateMustBeValidNow() {
        Instant soon = TestCertificates.now().plusSeconds(3600);
        TlsFiles early = authority.issue("CN=b", KeyType.EC, soon, soon.plusSeconds(1));
        TlsFiles expired = authority.issueExpired("c");

        assertThat(refusal(early, early.certificate())).contains("\"CN=b\" is not valid before " + soon, "clock");
        assertThat(refusal(expired, expired.certificate())).contains("\"CN=c\" expired at 2", "renew it");
    }

    @ParameterizedTest
    @CsvSource({
        "RSA, pkey -traditional, is in PKCS #1, new.key",
        "EC, pkey -traditional, is in SEC1, new.key",
        "EC, pkey -traditional -aes128 -passout pass:only-a-test, is encrypted, new.key",
        "ED25519, pkey -aes128 -passout pass:only-a-test, is encrypted, new.key",
        "RSA_PSS, pkey -outform DER, is not in PEM, new.pem"
    })
    void theCommandInARefusalMakesTheKeyUsable(KeyType type, String spoil, String why, String cured) throws Exception {
        TlsFiles files = authority.issue("b", type);
        Path key = folder.resolve("spoilt.key");
        openssl(spoil + " -in " + files.key() + " -out " + key);

        String refusal = refusal(withKey(files, key), key);
        follow(refusal, " -passin pass:only-a-test");

        assertThat(refusal).contains(why);
        assertThat(withKey(files, folder.resolve(cured)).clientContext()).isNotNull();
    }

    @ParameterizedTest
    @CsvSource({
        "X25519, of a type that TLS cannot sign with",
        "EC -pkeyopt ec_paramgen_curve:P-384, does not match",
        "RSA -pkeyopt rsa_keygen_bits:512, has only 512 bits"
    })
    void aKeyOfAnotherKindIsRefused(String algorithm, String why) throws Exception {
        Path key = folder.resolve("other.key");
        openssl("genpkey -algorithm " + algorithm + " -out " + key);

        assertThat(refusal(withKey(sound, key), key)).contains(why);
    }

    @Test
    void aTrustFileMustHoldWholeCertificatesInPem() throws Exception {
        Path file = folder.resolve("the CA's file");
        String whole = Files.readString(sound.trusted());

        assertThat(refusalOfTrusted(file)).contains("no such file");
        assertThat(refusalOfTrusted(Files.writeString(file, "")))
                .contains("it is empty; give the certificate of the CA");
        assertThat(refusalOfTrusted(sound.key())).contains("holds no certificate, only \"PRIVATE KEY\"");
        assertThat(refusalOfTrusted(Files.writeString(file, whole + whole.substring(0, 100))))
                .contains("block 2, \"CERTIFICATE\", is damaged or cut short");
        assertThat(refusalOfTrusted(Files.write(file, new byte[(4 << 20) + 1]))).contains("4 MiB");

        follow(
                refusalOfTrusted(
                        Files.write(file, sound.trustedCertificates().get(0).getEncoded())),
                "");
        assertThat(folder.resolve("new.pem")).hasContent(whole);
    }

    @Test
    void oneFileMayHoldBothTheCertificateAndItsKey() throws IOException {
        Path both = authority.join(sound.key(), sound.certificate());

        assertThat(new TlsFiles(both, both, sound.trusted())
                        .identity(Instant.now())
                        .certificate())
                .isEqualTo(sound.identity(Instant.now()).certificate());
        assertThat(refusal(withKey(sound, sound.certificate()), sound.certificate()))
                .contains("holds no private key, only \"CERTIFICATE\"");
    }
}

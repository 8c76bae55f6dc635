package dev.headroom.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The example programs of release f23126f, built against today's package and run on that release's table file. */
@Timeout(120)
class ReleasedProgramsIT {
    private static final String RELEASE = "src/test/resources/release-f23126f/";
    private static final String TABLES = "../protocol/src/test/resources/table-format-1.bin";
    private static final String JAVA = "\"$JAVA_HOME/bin/java\" -cp \"$PACKAGE/lib/*:classes\" ";
    private static final String ADMITTED_AND_RELEASED = "call 1: admitted\ncall 1: released\n";

    @TempDir
    static Path folder;

    private static UnpackedPackage unpacked;
    private static Process server;
    private static int port;

    @BeforeAll
    static void compileAndServe() throws Exception {
        unpacked = UnpackedPackage.in(folder);
        for (String name : Path.of(RELEASE).toFile().list()) {
            Files.copy(Path.of(RELEASE, name), unpacked.work().resolve(name));
        }
        Files.copy(Path.of(TABLES), unpacked.work().resolve("released.tables"));
        server = unpacked.start("exec ./headroom serve released.tables --port 0 --data state --no-warm-up");
        unpacked.output("\"$JAVA_HOME/bin/javac\" -proc:none -cp \"$PACKAGE/lib/*\" -d classes *.java");
        port = UnpackedPackage.portOf(server);
    }

    @AfterAll
    static void stop() throws InterruptedException {
        if (server != null) {
            server.destroyForcibly().waitFor();
        }
    }

    /** Other tests open the stored samples and replay the wire sample, which proves nothing once a sample is edited. */
    @ParameterizedTest
    @CsvSource({
        TABLES + ", 95593b78f63c4c5436ec1d231a3bd83c0f2c8c0e91c3cdf8084d7ed5c038c4c5",
        "../protocol/samples/wire-format-1.txt, 9da1352bcf385f6a8dbf64f2b2dc8083bbe0df0ea22790c762e9c4f67e1d6710",
        "../controller/src/test/resources/journal-format-1.zip, 282c85bbdec963f030abe4b38d8233e162733ba073ee7de902789b5256ffd74d",
        "../controller/src/test/resources/snapshot-format-1.zip, 85972aad4ecc304ff4112f79d58beed8547016ec1bb1cc27ac0ca43bd591e9c2",
        RELEASE + "EmbeddedEngine.java, 2da2684bec4f231d8af425addfdd4914201a9d1e3ddd9c9e969f1fe37d9f3b8d",
        RELEASE + "NetworkClient.java, 3d9348a35251a9716988be0b2a19b537f0bdb247f4849991419e3abbd5f5e7a0",
        RELEASE + "example.c, 77605d1458b4070fcde2e64bac8d725368e55d4cdb0b38e55ab6d64766fab123",
        RELEASE + "jvm.config, da4731589df76ef233624b0e24f9cc1f9345ebdd15766c34b6a10fe9dc461bd8"
    })
    void eachFileIsStillThatOfTheRelease(Path file, String sha256) {
        assertThat(file).hasDigest("SHA-256", sha256);
    }

    @Test
    void theJavaClientAdmitsAndReleasesACall() throws Exception {
        assertThat(unpacked.output(JAVA + "@jvm.config dev.headroom.examples.NetworkClient " + port + " east voice"))
                .isEqualTo(ADMITTED_AND_RELEASED);
    }

    @Test
    void theEmbeddedEngineFillsALinkAsItDidThen() throws Exception {
        assertThat(unpacked.output(JAVA + "dev.headroom.examples.EmbeddedEngine released.tables east voice"))
                .isEqualTo("14 calls admitted, then no-cell-rate\nafter a release: fits\n");
    }

    @Test
    void theCClientAdmitsAndReleasesACall() throws Exception {
        unpacked.makeCClient();
        unpacked.output("cc -std=c99 -pedantic -Wall -Wextra -Wconversion -Werror -I \"$PACKAGE/protocol/c\""
                + " -o example example.c \"$PACKAGE/protocol/c/libheadroom.a\"");

        assertThat(unpacked.output("./example " + port + " west voice"))
                .isEqualTo("resynced: 0 stale calls dropped\n" + ADMITTED_AND_RELEASED);
    }
}

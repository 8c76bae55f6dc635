package dev.headroom.precompute.input.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchivesTest {
    private static final byte[] CONTENT = "1500\n250\n".getBytes(StandardCharsets.UTF_8);

    @TempDir
    Path folder;

    private byte[] read(byte[] file) throws IOException {
        try (InputStream bytes = TextFile.bytes(Files.write(folder.resolve("file"), file))) {
            return bytes.readAllBytes();
        }
    }

    /** Names are not in UTF-8, as from an older Windows. */
    private static byte[] zip(byte[] content, String... names) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes, StandardCharsets.ISO_8859_1)) {
            zip.setLevel(Deflater.NO_COMPRESSION);
            for (String name : names) {
                zip.putNextEntry(new ZipEntry(name));
                zip.write(content);
            }
        }
        return bytes.toByteArray();
    }

    private static byte[] gzip(byte[] content) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream packed = new GZIPOutputStream(bytes)) {
            packed.write(content);
        }
        return bytes.toByteArray();
    }

    @Test
    void theOneFileOfAZipIsReadGzippedOrNot() throws IOException {
        assertThat(read(zip(CONTENT, "a/", "__MACOSX/a/._größe", "a/.DS_Store", "a/größe")))
                .isEqualTo(CONTENT);
        assertThat(read(zip(gzip(CONTENT), "a.gz"))).isEqualTo(CONTENT);
    }

    @ParameterizedTest
    @CsvSource({
        "a.csv b.csv c/, '2 files (\"a.csv\", \"b.csv\"); take one out with \"unzip'",
        "a/, holds no file",
        "[Content_Types].xml xl/workbook.xml, save the sheet as CSV"
    })
    void anyOtherZipIsRefused(String names, String message) {
        assertThatIOException()
                .isThrownBy(() -> read(zip(CONTENT, names.split(" "))))
                .withMessageContaining(message);
    }

    @Test
    void aZipThatIsChangedOrCutOffIsRefused() throws IOException {
        byte[] sound = zip(CONTENT, "a");
        byte[] changed = new String(sound, StandardCharsets.ISO_8859_1)
                .replace("1500", "9500")
                .getBytes(StandardCharsets.ISO_8859_1);

        assertThatIOException().isThrownBy(() -> read(changed)).withMessageContaining("checksum");
        assertThatIOException().isThrownBy(() -> read(Arrays.copyOf(sound, 50))).withMessageContaining("damaged");
    }

    @ParameterizedTest
    @CsvSource({
        "0, fd377a585a00, xz -dk",
        "0, 28b52ffd, zstd -d",
        "0, 425a6839314159265359, bzip2 -dk",
        "0, 1f9d90, gzip -dk",
        "0, 377abcaf271c, 7z x",
        "257, 757374617200, tar xf"
    })
    void anotherWrappingIsNamedWithItsCommandAlsoInsideGzip(int offset, String magic, String command) {
        byte[] file = HexFormat.of().parseHex("61".repeat(offset) + magic);

        assertThatIOException().isThrownBy(() -> read(file)).withMessageContaining(command);
        assertThatIOException().isThrownBy(() -> read(gzip(file))).withMessageContaining(command);
    }
}

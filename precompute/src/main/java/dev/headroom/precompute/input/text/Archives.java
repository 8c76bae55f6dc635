package dev.headroom.precompute.input.text;

import dev.headroom.protocol.UserText;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Unpacks, as a stream, the one file of a zip and then gzip. Other wrappings are named. */
final class Archives {
    private static final int BUFFER_BYTES = 1 << 16;
    private static final int MAX_NAMED_FILES = 8;
    private static final Pattern GZIP = Pattern.compile("\\x1F\\x8B\\x08");
    private static final Pattern ZIP = Pattern.compile("PK(\3\4|\5\6)");

    /** Folders, and what macOS and Windows add unasked. */
    private static final Pattern NOT_CONTENT =
            Pattern.compile("(?s).*[/\\\\]|(.*/)?(__MACOSX/.*|\\._[^/]*|\\.DS_Store|Thumbs\\.db|desktop\\.ini)");

    private static final List<String> OFFICE_PARTS = List.of("[Content_Types].xml", "META-INF/manifest.xml");
    private static final String AS_CSV = "save the sheet as CSV";
    private static final List<Signature> NOT_READ = List.of(
            new Signature("\\xFD7zXZ\0", "in the xz format", unpackWith("xz -dk")),
            new Signature("\\x28\\xB5\\x2F\\xFD|\\x50\\x2A\\x4D\\x18", "in the zstd format", unpackWith("zstd -d")),
            new Signature("BZh[1-9]1AY&SY", "in the bzip2 format", unpackWith("bzip2 -dk")),
            new Signature("\4\\x22\\x4D\\x18", "in the lz4 format", unpackWith("lz4 -d")),
            new Signature("LZIP\1", "in the lzip format", unpackWith("lzip -dk")),
            new Signature("\\x1F\\x9D[\\x89-\\x90]", "in the compress format", unpackWith("gzip -dk")),
            new Signature("7z\\xBC\\xAF\\x27\\x1C", "a 7-Zip archive", unpackWith("7z x")),
            new Signature("Rar!\\x1A\7", "a RAR archive", unpackWith("unrar x")),
            new Signature(".{257}ustar(\0| {2}\0)", "a tar archive", unpackWith("tar xf")),
            new Signature("\\xD0\\xCF\\x11\\xE0", "an Office document", AS_CSV),
            new Signature(ZIP, "a zip inside another archive", "unpack the outer one"),
            new Signature(GZIP, "gzipped twice", unpackWith("gzip -dk")));

    private Archives() {}

    static InputStream open(Path file) throws IOException {
        InputStream bytes = buffered(Files.newInputStream(file));
        try {
            if (startsWith(bytes, ZIP)) {
                bytes.close();
                bytes = buffered(onlyFileOf(file));
            }
            if (startsWith(bytes, GZIP)) {
                bytes = buffered(new GZIPInputStream(bytes, BUFFER_BYTES));
            }
            Optional<Signature> foreign = Signature.find(NOT_READ, bytes);
            if (foreign.isPresent()) {
                throw new IOException(foreign.get().refusal());
            }
            return bytes;
        } catch (IOException e) {
            bytes.close();
            throw e;
        }
    }

    private static InputStream onlyFileOf(Path file) throws IOException {
        ZipFile zip;
        try {
            // The zip format's own code page, for names that are not marked as UTF-8.
            zip = new ZipFile(file.toFile(), Charset.forName("IBM437"));
        } catch (IOException e) {
            throw unreadable(e);
        }
        try {
            return new CheckedEntry(zip, onlyEntry(zip));
        } catch (IOException e) {
            zip.close();
            throw e;
        }
    }

    private static ZipEntry onlyEntry(ZipFile zip) throws IOException {
        List<? extends ZipEntry> files;
        try {
            files = zip.stream()
                    .filter(entry -> !NOT_CONTENT.matcher(entry.getName()).matches())
                    .toList();
        } catch (IllegalArgumentException e) {
            throw unreadable(e);
        }
        if (files.stream().map(ZipEntry::getName).anyMatch(OFFICE_PARTS::contains)) {
            throw new IOException("it is a spreadsheet or another office document; " + AS_CSV);
        }
        if (files.isEmpty()) {
            throw new IOException("the zip holds no file; pack the file again, or name it directly");
        }
        if (files.size() > 1) {
            throw new IOException("the zip holds " + files.size() + " files ("
                    + files.stream()
                            .limit(MAX_NAMED_FILES)
                            .map(entry -> UserText.quote(entry.getName()))
                            .collect(Collectors.joining(", "))
                    + (files.size() > MAX_NAMED_FILES ? ", ..." : "")
                    + "); take one out with \"unzip FILE NAME\"");
        }
        return files.get(0);
    }

    private static IOException unreadable(Exception cause) {
        return new IOException(
                "the zip is damaged, encrypted or not packed with deflate ("
                        + UserText.plain(String.valueOf(cause.getMessage())) + "); " + unpackWith("unzip"),
                cause);
    }

    private static boolean startsWith(InputStream bytes, Pattern magic) throws IOException {
        return magic.matcher(new String(Signature.start(bytes, Integer.BYTES), StandardCharsets.ISO_8859_1))
                .lookingAt();
    }

    private static InputStream buffered(InputStream bytes) {
        return new BufferedInputStream(bytes, BUFFER_BYTES);
    }

    private static String unpackWith(String command) {
        return "unpack it with \"" + command + " FILE\"";
    }

    /** {@link ZipFile} checks no checksum. Only whole arrays are read from this, as it stands behind a buffer. */
    private static final class CheckedEntry extends CheckedInputStream {
        private final ZipFile zip;
        private final long expected;

        CheckedEntry(ZipFile zip, ZipEntry entry) throws IOException {
            super(zip.getInputStream(entry), new CRC32());
            this.zip = zip;
            expected = entry.getCrc();
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            try {
                int count = super.read(into, offset, length);
                if (count < 0 && getChecksum().getValue() != expected) {
                    throw new ZipException("its checksum does not match");
                }
                return count;
            } catch (IOException e) {
                throw unreadable(e);
            }
        }

        @Override
        public void close() throws IOException {
            zip.close();
        }
    }
}

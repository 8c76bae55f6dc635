package dev.headroom.protocol.table;

import dev.headroom.protocol.AtomicFiles;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Objects;

/**
 * Reads and writes the table file: the magic "HRTABLES", a 32-bit version, the body, and the SHA-256 of all before it.
 */
public final class TableFile {
    public static final int VERSION = 2;
    public static final int MAX_BYTES = 1 << 30;

    private static final byte[] MAGIC = "HRTABLES".getBytes(StandardCharsets.US_ASCII);
    private static final int HEADER_BYTES = MAGIC.length + Integer.BYTES;
    private static final int CHECKSUM_BYTES = 32;
    private static final String REBUILD = "build it again with \"headroom precompute CONFIG -o TABLES\"";

    private TableFile() {}

    public static void write(Tables tables, Path file) {
        try {
            AtomicFiles.write(file, encode(tables));
        } catch (IOException e) {
            throw BadInputException.cannot("write the tables", file, e);
        }
    }

    public static Tables read(Path file) {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new BadInputException(UserText.plain(file.toString()) + ": not a regular file; name a table file");
        }
        try (InputStream in = Files.newInputStream(file)) {
            if (Files.size(file) > MAX_BYTES) {
                throw new IOException("it is larger than the limit of 1 GiB");
            }
            // The header comes first, so that a large file of another kind is turned down unread.
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            bytes.write(in.readNBytes(HEADER_BYTES));
            checkHeader(bytes.toByteArray(), file.toString());
            bytes.write(in.readNBytes(MAX_BYTES));
            return decode(bytes.toByteArray(), file.toString());
        } catch (IOException e) {
            throw BadInputException.cannot("read the tables", file, e);
        }
    }

    /** Whether a file starts as a table file does. */
    public static boolean isOne(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return Arrays.equals(MAGIC, in.readNBytes(MAGIC.length));
        } catch (IOException e) {
            return false;
        }
    }

    /** The start of the checksum that these tables have as a file; it names them in status and in the journal. */
    public static long fingerprint(Tables tables) {
        byte[] file = encode(tables);
        return ByteBuffer.wrap(file).getLong(file.length - CHECKSUM_BYTES);
    }

    public static byte[] encode(Tables tables) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.write(MAGIC);
            out.writeInt(version(tables));
            new TableWriter(out, version(tables)).tables(tables);
            out.write(checksum(bytes.toByteArray(), bytes.size()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /**
     * The oldest format that can store these tables. Tables read from an old file so keep the fingerprint that journals
     * have for them.
     */
    private static int version(Tables tables) {
        boolean plain = tables.owners().equals(OwnerLimits.NONE)
                && tables.classes().stream().allMatch(entry -> entry.priority() == null)
                && tables.tables().stream().noneMatch(LinkTable::canShrink)
                && tables.tables().stream().map(LinkTable::policy).allMatch(LinkPolicy.DEFAULT::equals)
                && tables.tables().stream()
                        .map(LinkTable::signalling)
                        .filter(Objects::nonNull)
                        .allMatch(Signalling::isPlain);
        return plain ? 1 : 2;
    }

    /** {@code name} stands for the bytes in an error. */
    public static Tables decode(byte[] file, String name) {
        checkHeader(file, name);
        int end = file.length - CHECKSUM_BYTES;
        if (end < HEADER_BYTES || !Arrays.equals(checksum(file, end), 0, CHECKSUM_BYTES, file, end, file.length)) {
            throw damaged(name, "its checksum does not match");
        }
        try {
            return new TableReader(
                            ByteBuffer.wrap(file, HEADER_BYTES, end - HEADER_BYTES),
                            ByteBuffer.wrap(file).getInt(MAGIC.length))
                    .tables();
        } catch (BufferUnderflowException e) {
            throw damaged(name, "it ends early");
        } catch (IllegalArgumentException e) {
            throw damaged(name, String.valueOf(e.getMessage()));
        }
    }

    static byte[] checksum(byte[] bytes, int length) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            digest.update(bytes, 0, length);
            return digest.digest();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java runtime has SHA-256", e);
        }
    }

    private static void checkHeader(byte[] file, String name) {
        if (file.length < HEADER_BYTES || !Arrays.equals(MAGIC, 0, MAGIC.length, file, 0, MAGIC.length)) {
            throw new BadInputException(UserText.plain(name)
                    + ": not a table file; make one with \"headroom precompute CONFIG -o TABLES\"");
        }
        int version = ByteBuffer.wrap(file).getInt(MAGIC.length);
        if (version > VERSION) {
            throw new BadInputException(UserText.plain(name) + ": table format " + version
                    + " is newer than this Headroom reads (" + VERSION + "); upgrade Headroom, or " + REBUILD);
        }
        if (version < 1) {
            throw damaged(name, "its version is " + version);
        }
    }

    private static BadInputException damaged(String name, String why) {
        return new BadInputException(UserText.plain(name) + ": the table file is damaged (" + why + "); " + REBUILD);
    }
}

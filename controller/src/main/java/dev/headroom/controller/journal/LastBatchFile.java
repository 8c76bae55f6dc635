package dev.headroom.controller.journal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Holds the number of the last batch that was committed, as a little-endian int64. With it, a journal that has lost its end
 * can be told from one that ended there. The file is mapped, so keeping it costs one store.
 */
final class LastBatchFile {
    private static final String NAME = "last-batch";

    private final Path path;

    /** The mapping cannot be read once its file is cut short. */
    private final AtomicLong latest = new AtomicLong();

    /** On the heap until the file is made. */
    private volatile ByteBuffer number = ByteBuffer.allocate(Long.BYTES);

    private @Nullable FileIdentity file;

    LastBatchFile(Path dataFolder) {
        path = dataFolder.resolve(NAME);
    }

    /** 0 if there is no such file, as in a folder of format 1. */
    static long read(Path dataFolder) throws IOException {
        try (InputStream in = Files.newInputStream(dataFolder.resolve(NAME))) {
            byte[] bytes = in.readNBytes(Long.BYTES);
            return bytes.length < Long.BYTES
                    ? 0
                    : ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getLong();
        } catch (NoSuchFileException e) {
            return 0;
        }
    }

    void set(long batch) {
        latest.setRelease(batch);
        number.putLong(0, batch);
    }

    /** Makes the file, unless it is there. For the housekeeper's thread. */
    void keep() throws IOException {
        if (file != null && file.isStillThere()) {
            return;
        }
        try (FileChannel channel =
                FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            // Written first, since a store to a page that the disk cannot back would kill the process.
            channel.write(
                    ByteBuffer.allocate(Long.BYTES)
                            .order(ByteOrder.LITTLE_ENDIAN)
                            .putLong(0, latest.get()),
                    0);
            number = channel.map(FileChannel.MapMode.READ_WRITE, 0, Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
            file = FileIdentity.of(path);
        }
    }
}

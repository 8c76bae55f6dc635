package dev.headroom.harness;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.agrona.IoUtil;

/** A temporary folder that is deleted on closing. */
public final class ScratchFolder implements Closeable {
    private final Path path;

    public ScratchFolder() throws IOException {
        path = Files.createTempDirectory("headroom-");
    }

    public Path path() {
        return path;
    }

    @Override
    public void close() {
        IoUtil.delete(path.toFile(), true);
    }
}

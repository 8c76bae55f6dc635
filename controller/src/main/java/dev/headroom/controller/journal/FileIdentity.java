package dev.headroom.controller.journal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tells a file from one that has taken its name, or is cut short. A process goes on writing to a deleted file without any error. */
record FileIdentity(Path path, @Nullable Object key, long bytes) {
    static FileIdentity of(Path path) throws IOException {
        BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
        return new FileIdentity(path, file.fileKey(), file.size());
    }

    /** For a file that its owner has shortened. */
    FileIdentity cutTo(long length) {
        return new FileIdentity(path, key, Math.min(bytes, length));
    }

    boolean isStillThere() {
        try {
            FileIdentity now = of(path);
            return Objects.equals(key, now.key) && now.bytes >= bytes;
        } catch (IOException e) {
            return false;
        }
    }
}

package dev.headroom.controller.journal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.jspecify.annotations.Nullable;

/** Tells a file from one that has taken its name. A process goes on writing to a deleted file without any error. */
record FileIdentity(Path path, @Nullable Object key) {
    static FileIdentity of(Path path) throws IOException {
        return new FileIdentity(
                path, Files.readAttributes(path, BasicFileAttributes.class).fileKey());
    }

    boolean isStillThere() {
        try {
            return equals(of(path));
        } catch (IOException e) {
            return false;
        }
    }
}

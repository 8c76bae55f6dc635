package dev.headroom.controller.ledger;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.agrona.CloseHelper;

/** Keeps a data folder to one server. The system drops the lock when its process dies, however that happens. */
final class FolderLock implements Closeable {
    /** Closing a second channel to a locked file would drop the process's lock, so none is ever opened. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path folder;
    private final FileChannel channel;

    private FolderLock(Path folder, FileChannel channel) {
        this.folder = folder;
        this.channel = channel;
    }

    static FolderLock take(Path folder) {
        try {
            Path real = Files.createDirectories(folder).toRealPath();
            if (!HELD.add(real)) {
                throw inUse(folder);
            }
            FileChannel channel = null;
            try {
                channel = FileChannel.open(real.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                if (channel.tryLock() == null) {
                    throw inUse(folder);
                }
                return new FolderLock(real, channel);
            } catch (IOException | RuntimeException e) {
                CloseHelper.quietClose(channel);
                HELD.remove(real);
                throw e;
            }
        } catch (IOException e) {
            throw BadInputException.cannot("use the data folder", folder, e);
        }
    }

    private static BadInputException inUse(Path folder) {
        return new BadInputException(UserText.plain(folder.toString())
                + ": another controller is using this data folder; stop it, or choose another folder");
    }

    @Override
    public void close() {
        CloseHelper.quietClose(channel);
        HELD.remove(folder);
    }
}

package dev.headroom.controller.journal;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.agrona.CloseHelper;

/**
 * Keeps a data folder to one server. The system drops a lock when its process dies, however that happens. People delete lock
 * files that they take for stale, so there are two, and each is made anew if it goes.
 */
public final class FolderLock implements Closeable {
    private static final List<String> NAMES = List.of("lock", ".writer");

    /** Closing a second channel to a locked file would drop the process's lock, so none is ever opened. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private record Locked(FileIdentity file, FileChannel channel) {}

    private final Path folder;
    private final Map<String, Locked> locks = new HashMap<>();

    private FolderLock(Path folder) {
        this.folder = folder;
    }

    public static FolderLock take(Path folder) {
        try {
            FolderLock lock = new FolderLock(Files.createDirectories(folder).toRealPath());
            if (!HELD.add(lock.folder)) {
                throw inUse(folder);
            }
            try {
                if (!lock.renew()) {
                    throw inUse(folder);
                }
                return lock;
            } catch (IOException | RuntimeException e) {
                lock.close();
                throw e;
            }
        } catch (IOException e) {
            throw Storage.cannot("use the data folder", folder, e);
        }
    }

    synchronized boolean isIntact() {
        return locks.values().stream().allMatch(locked -> locked.file.isStillThere());
    }

    /** Locks each file that it does not hold. False if another process has one. */
    synchronized boolean renew() throws IOException {
        Files.createDirectories(folder);
        for (String name : NAMES) {
            Locked old = locks.get(name);
            if (old == null || !old.file.isStillThere()) {
                CloseHelper.quietClose(old == null ? null : old.channel);
                Path file = folder.resolve(name);
                FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                locks.put(name, new Locked(FileIdentity.of(file), channel));
                if (channel.tryLock() == null) {
                    return false;
                }
            }
        }
        return true;
    }

    @Override
    public synchronized void close() {
        locks.values().forEach(locked -> CloseHelper.quietClose(locked.channel));
        HELD.remove(folder);
    }

    private static BadInputException inUse(Path folder) {
        return new BadInputException(UserText.plain(folder.toString())
                + ": another controller is using this data folder; stop it, or choose another folder");
    }
}

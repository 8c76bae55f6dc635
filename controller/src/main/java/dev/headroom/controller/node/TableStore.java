package dev.headroom.controller.node;

import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.log.Threads;
import dev.headroom.controller.service.PreparedTables;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.AtomicFiles;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.table.TableFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads table files, and keeps a copy of reloaded ones in the data folder, so that a restart does not undo a reload. */
@SuppressWarnings("FutureReturnValueIgnored") // Each task reports its own failure.
public final class TableStore implements Closeable {
    private static final int CHECK_SECONDS = 1;

    private final Path folder;
    private final OperatorLog log;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(Threads.daemon("headroom-tables"));

    /** The tables in force, if the next start would need their copy. */
    private volatile @Nullable TableSet needed;

    TableStore(Path dataFolder, OperatorLog log) {
        folder = dataFolder.resolve("tables");
        this.log = log;
        thread.scheduleWithFixedDelay(this::checkCopy, CHECK_SECONDS, CHECK_SECONDS, TimeUnit.SECONDS);
    }

    public static TableSet read(Path file) {
        return TableSet.of(
                TableFile.read(file), file.toAbsolutePath().normalize().toString());
    }

    static String name(long fingerprint) {
        return HexFormat.of().toHexDigits(fingerprint);
    }

    /** The copy of tables that were read from {@code file}. */
    TableSet readCopy(long fingerprint, String file) {
        TableSet tables = TableSet.of(TableFile.read(copyOf(fingerprint)), file);
        if (tables.fingerprint() != fingerprint) {
            throw new BadInputException(UserText.plain(copyOf(fingerprint) + ": these are other tables"));
        }
        return tables;
    }

    void setNeeded(@Nullable TableSet tables) {
        needed = tables;
    }

    /** Reads, prepares and copies a file in the background. {@code then} gets what the service must be told. */
    void load(String file, Directory known, Consumer<Consumer<Service>> then) {
        thread.execute(() -> {
            try {
                TableSet tables = read(Path.of(file));
                PreparedTables prepared = new PreparedTables(tables, known);
                deleteUnneeded();
                writeCopy(tables);
                then.accept(service -> service.tablesLoaded(prepared));
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                String reason = TableSet.whyNotLoaded(file, e);
                then.accept(service -> service.tablesFailed(reason));
            }
        });
    }

    @Override
    public void close() {
        thread.shutdownNow();
        Threads.awaitEnd(thread);
    }

    /** Writes the copy of the tables in force anew, if it has gone. */
    synchronized void checkCopy() {
        TableSet tables = needed;
        try {
            if (tables != null && copyOf(tables.fingerprint()).toFile().length() == 0) {
                log.report(copyOf(tables.fingerprint()) + " is deleted or emptied, so it is written anew");
                writeCopy(tables);
            }
        } catch (IOException | RuntimeException e) {
            log.report("cannot keep a copy of the tables in force: " + e.getMessage());
        }
    }

    private void writeCopy(TableSet tables) throws IOException {
        Files.createDirectories(folder);
        TableFile.write(tables.tables(), copyOf(tables.fingerprint()));
        // The journal is about to name the copy, so its folder entries must outlast a power cut too.
        for (Path parent : List.of(folder, folder.resolve(".."))) {
            AtomicFiles.force(parent);
        }
    }

    private void deleteUnneeded() throws IOException {
        TableSet tables = needed;
        try (Stream<Path> copies = Files.list(Files.createDirectories(folder))) {
            for (Path copy : copies.toList()) {
                if (tables == null || !copy.equals(copyOf(tables.fingerprint()))) {
                    Files.delete(copy);
                }
            }
        }
    }

    private Path copyOf(long fingerprint) {
        return folder.resolve(name(fingerprint) + ".tables");
    }
}

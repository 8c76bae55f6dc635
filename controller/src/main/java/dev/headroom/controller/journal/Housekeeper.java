package dev.headroom.controller.journal;

import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.log.Threads;
import dev.headroom.protocol.UserText;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The journal's slow work, on a thread of its own: making generations, retiring them, and watching the disk and the files. */
@SuppressWarnings("FutureReturnValueIgnored") // Chores run in order, and each logs its own failure.
final class Housekeeper implements Closeable {

    private static final int DISK_CHECK_MILLIS = 100;
    private static final int FILE_CHECK_MILLIS = 500;
    private static final int TOUCH_MILLIS = 10;
    private static final int MOST_HISTORY_GENERATIONS = 1000;

    private interface Chore {
        void run() throws IOException;
    }

    private final Storage storage;
    private final FolderLock lock;
    private final LastBatchFile committed;
    private final OperatorLog log;
    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(Threads.daemon("headroom-journal"));

    /** By generation: the files that a start would read, and the one that is made ahead. */
    private final NavigableMap<Long, FileIdentity> needed = new TreeMap<>();

    private long lastNumber;
    private volatile boolean diskLow;
    private volatile boolean filesLost;
    private volatile @Nullable IOException lockLost;
    private @Nullable SegmentWriter inUse;

    Housekeeper(Storage storage, FolderLock lock, LastBatchFile committed, OperatorLog log) {
        this.storage = storage;
        this.lock = lock;
        this.committed = committed;
        this.log = log;
    }

    /**
     * Makes the generation after those that were read. On a full disk it takes all the room that there is, if that is at least
     * {@code leastBytes}: what it left would be taken by whatever fills the disk, and the next start would find none.
     */
    SegmentWriter resumeAfter(JournalReader.End read, long wantedBytes, long leastBytes) {
        later(() -> dropUnused(read));
        try {
            SegmentWriter writer = prepare(wantedBytes, leastBytes).join();
            follow(writer);
            return writer;
        } catch (CompletionException e) {
            thread.shutdown();
            throw e.getCause() instanceof IOException known
                    ? Storage.cannot("start the journal", storage.folder(), known)
                    : e;
        }
    }

    void watch() {
        later(committed::keep);
        later(this::checkDisk).join();
        every(FILE_CHECK_MILLIS, this::checkFiles);
        every(DISK_CHECK_MILLIS, this::checkDisk);
        // Every sync would write the touched pages too.
        if (!storage.sync()) {
            later(this::touchAhead);
        }
    }

    /** Does not wait for the next regular check. */
    void checkFilesNow() {
        later(this::checkFiles).join();
    }

    void follow(SegmentWriter writer) {
        later(() -> inUse = writer);
    }

    /** Whether the disk could not hold another generation. */
    boolean isDiskLow() {
        return diskLow;
    }

    /**
     * Whether files have gone since the last call.
     *
     * @throws UncheckedIOException if the folder's lock has gone for good
     */
    boolean takeLoss() {
        IOException failure = lockLost;
        if (failure != null) {
            throw new UncheckedIOException(failure);
        }
        boolean lost = filesLost;
        if (lost) {
            filesLost = false;
        }
        return lost;
    }

    /** Makes the next generation, with as much of the wanted room as the disk has. */
    CompletableFuture<SegmentWriter> prepare(long wantedBytes, long leastBytes) {
        CompletableFuture<SegmentWriter> made = new CompletableFuture<>();
        thread.execute(() -> {
            try {
                made.complete(create(wantedBytes, leastBytes));
            } catch (IOException | RuntimeException | Error e) {
                made.completeExceptionally(e);
            }
        });
        return made;
    }

    void retire(SegmentWriter writer, long keptBytes) {
        later(() -> {
            inUse = null;
            needed.computeIfPresent(writer.generation().number(), (number, file) -> file.cutTo(writer.position()));
            writer.close(keptBytes);
        });
    }

    void snapshotComplete(Generation generation) {
        later(() -> {
            generation.markComplete();
            needed.headMap(generation.number()).clear();
            trimHistory(storage.historyBytes());
        });
    }

    /** For what {@link #prepare} gave, if it is not used after all. */
    void discard(@Nullable CompletableFuture<SegmentWriter> prepared) {
        later(() -> {
            if (prepared != null && !prepared.isCompletedExceptionally()) {
                SegmentWriter unused = prepared.join();
                needed.remove(unused.generation().number());
                unused.close();
                if (lockLost == null) {
                    unused.generation().delete();
                }
            }
        });
    }

    @Override
    public void close() {
        later(thread::shutdown).join();
        lock.close();
    }

    private SegmentWriter create(long wantedBytes, long leastBytes) throws IOException {
        if (!keepLock()) {
            throw new IOException("the data folder's lock is gone");
        }
        long free = freeBytes(wantedBytes + storage.segmentBytes()) - SegmentWriter.OVERHEAD_BYTES;
        if (free < leastBytes) {
            throw new IOException(
                    "the disk has less than the " + (((leastBytes + SegmentWriter.OVERHEAD_BYTES) >> 20) + 1)
                            + " MiB that a new journal file needs; free some space");
        }
        Generation next = Generation.in(storage.folder(), lastNumber + 1);
        SegmentWriter writer = SegmentWriter.create(next, Math.min(wantedBytes, free), storage.sync());
        needed.put(++lastNumber, FileIdentity.of(next.file()));
        return writer;
    }

    /**
     * Gives back the space that the last controller had taken in advance, which may be all that a full disk has. A
     * salvage leaves it, as it may hold damaged batches that someone wants to look at.
     */
    private void dropUnused(JournalReader.End read) throws IOException {
        for (Generation generation : Generation.list(storage.folder())) {
            if (generation.number() > read.generation() && !storage.salvage()) {
                generation.delete();
                continue;
            }
            lastNumber = generation.number();
            if (lastNumber == read.generation() && !storage.salvage()) {
                generation.cutAt(read.position());
            }
            if (generation.isComplete()) {
                needed.clear();
            }
            if (Files.exists(generation.file())) {
                needed.put(lastNumber, FileIdentity.of(generation.file()));
            }
        }
    }

    /** The lock comes first, since nothing may be written anew in a folder that another controller has taken. */
    private void checkFiles() throws IOException {
        if (!keepLock()) {
            return;
        }
        Optional<FileIdentity> gone =
                needed.values().stream().filter(file -> !file.isStillThere()).findFirst();
        if (gone.isPresent()) {
            log.report(gone.get().path() + " is deleted, replaced or cut short, so the journal is written anew");
            needed.clear();
            filesLost = true;
            // A start goes by the highest number, which may now be that of a copy.
            Generation.list(storage.folder()).forEach(found -> lastNumber = Math.max(lastNumber, found.number()));
        }
        committed.keep();
    }

    /** Makes the folder and its lock files anew, if they have gone. False once that has failed. */
    private boolean keepLock() {
        if (lockLost != null || lock.isIntact()) {
            return lockLost == null;
        }
        try {
            if (!lock.renew()) {
                throw new IOException("another controller has taken it");
            }
            log.report("a lock file in " + storage.folder() + " was deleted, and is made anew");
        } catch (IOException e) {
            lockLost = new IOException(
                    UserText.plain("the lock on " + storage.folder() + " is gone: " + e.getMessage()), e);
        }
        return lockLost == null;
    }

    private void touchAhead() {
        boolean busy = true;
        try {
            busy = inUse != null && inUse.touchAhead();
        } finally {
            if (!thread.isShutdown()) {
                thread.schedule(
                        () -> attempt(this::touchAhead),
                        busy ? TOUCH_MILLIS : DISK_CHECK_MILLIS,
                        TimeUnit.MILLISECONDS);
            }
        }
    }

    private void checkDisk() throws IOException {
        if (lockLost != null || !Files.exists(storage.folder())) {
            return;
        }
        boolean low = freeBytes(storage.segmentBytes()) < storage.segmentBytes();
        if (low != diskLow) {
            log.report(
                    low
                            ? "the disk is nearly full, so new calls are refused; free some space"
                            : "the disk has room again");
        }
        diskLow = low;
    }

    /** Live calls matter more than history, so that is given up if less than this is free. */
    private long freeBytes(long wantedBytes) throws IOException {
        if (storage.freeBytes().getAsLong() < wantedBytes) {
            trimHistory(0);
        }
        return storage.freeBytes().getAsLong();
    }

    /** Deletes the oldest of the generations that a start no longer needs, until the rest take at most this much. */
    private void trimHistory(long mostBytes) throws IOException {
        List<Generation> all = Generation.list(storage.folder());
        int history = JournalReader.newestComplete(all);
        long bytes =
                all.subList(0, history).stream().mapToLong(Generation::bytes).sum();
        for (int oldest = 0;
                oldest < history
                        && (bytes > mostBytes || mostBytes == 0 || history - oldest > MOST_HISTORY_GENERATIONS);
                oldest++) {
            bytes -= all.get(oldest).bytes();
            all.get(oldest).delete();
        }
    }

    private void every(int millis, Chore chore) {
        thread.scheduleWithFixedDelay(() -> attempt(chore), millis, millis, TimeUnit.MILLISECONDS);
    }

    private CompletableFuture<Void> later(Chore chore) {
        return CompletableFuture.runAsync(() -> attempt(chore), thread);
    }

    private void attempt(Chore chore) {
        try {
            chore.run();
        } catch (IOException | RuntimeException | InternalError e) {
            // The last is how a mapped file that was cut short shows.
            log.report("cannot tidy the journal: " + e);
        }
    }
}

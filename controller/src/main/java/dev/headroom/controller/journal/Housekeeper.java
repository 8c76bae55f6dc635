package dev.headroom.controller.journal;

import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.log.Threads;
import dev.headroom.protocol.UserText;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The journal's slow work, on a thread of its own: making generations, retiring them, and watching the disk and the files. */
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

    private final File folder;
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
        folder = storage.folder().toFile();
    }

    /** Makes the generation after those that were read, with this much room, or failing that with {@code leastBytes}. */
    @SuppressWarnings("FutureReturnValueIgnored") // Chores run in order.
    SegmentWriter resumeAfter(JournalReader.End read, long wantedBytes, long leastBytes) {
        later(() -> dropUnused(read));
        try {
            SegmentWriter writer = prepare(wantedBytes)
                    .exceptionallyCompose(any -> prepare(leastBytes))
                    .join();
            follow(writer);
            return writer;
        } catch (CompletionException e) {
            thread.shutdown();
            throw e.getCause() instanceof UncheckedIOException known
                    ? Storage.cannot("start the journal", storage.folder(), Objects.requireNonNull(known.getCause()))
                    : e;
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It runs until the thread is shut down.
    void watch() {
        later(committed::keep);
        later(this::checkDisk).join();
        thread.scheduleWithFixedDelay(
                () -> attempt(this::checkFiles), FILE_CHECK_MILLIS, FILE_CHECK_MILLIS, TimeUnit.MILLISECONDS);
        thread.scheduleWithFixedDelay(
                () -> attempt(this::checkDisk), DISK_CHECK_MILLIS, DISK_CHECK_MILLIS, TimeUnit.MILLISECONDS);
        // Every sync would write the touched pages too.
        if (!storage.sync()) {
            Chore touch = this::touchAhead;
            thread.scheduleWithFixedDelay(() -> attempt(touch), 0, TOUCH_MILLIS, TimeUnit.MILLISECONDS);
        }
    }

    CompletableFuture<Void> follow(SegmentWriter writer) {
        return later(() -> inUse = writer);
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

    /** Live calls matter more than history, so that is given up where space is short. */
    CompletableFuture<SegmentWriter> prepare(long bytes) {
        return CompletableFuture.supplyAsync(
                () -> {
                    try {
                        if (folder.getUsableSpace() < bytes + storage.segmentBytes()) {
                            trimHistory(0);
                        }
                        SegmentWriter writer = SegmentWriter.create(
                                Generation.in(storage.folder(), lastNumber + 1), bytes, storage.sync());
                        needed.put(
                                ++lastNumber,
                                FileIdentity.of(writer.generation().file()));
                        return writer;
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                },
                thread);
    }

    CompletableFuture<Void> retire(SegmentWriter writer, long keptBytes) {
        return later(() -> {
            inUse = null;
            writer.close(keptBytes);
        });
    }

    CompletableFuture<Void> snapshotComplete(Generation generation) {
        return later(() -> {
            generation.markComplete();
            needed.headMap(generation.number()).clear();
            trimHistory(storage.historyBytes());
        });
    }

    CompletableFuture<Void> discard(SegmentWriter unused) {
        return later(() -> {
            unused.close();
            needed.remove(unused.generation().number());
            if (lockLost == null) {
                unused.generation().delete();
            }
        });
    }

    @Override
    public void close() {
        later(thread::shutdown).join();
        lock.close();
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
        if (lockLost != null || (!lock.isIntact() && !renewLock())) {
            return;
        }
        Optional<FileIdentity> gone =
                needed.values().stream().filter(file -> !file.isStillThere()).findFirst();
        if (gone.isPresent()) {
            log.report(gone.get().path() + " is deleted or replaced, so the journal is written anew");
            needed.clear();
            filesLost = true;
        }
        committed.keep();
    }

    private boolean renewLock() {
        try {
            if (!lock.renew()) {
                throw new IOException("another controller has taken it");
            }
            log.report("a lock file in " + folder + " was deleted, and is made anew");
        } catch (IOException e) {
            lockLost = new IOException(UserText.plain("the lock on " + folder + " is gone: " + e.getMessage()), e);
        }
        return lockLost == null;
    }

    private void touchAhead() {
        if (inUse != null) {
            inUse.touchAhead();
        }
    }

    private void checkDisk() throws IOException {
        if (lockLost != null || !folder.exists()) {
            return;
        }
        boolean low = folder.getUsableSpace() < storage.segmentBytes();
        if (low) {
            trimHistory(0);
            low = folder.getUsableSpace() < storage.segmentBytes();
        }
        if (low != diskLow) {
            log.report(
                    low
                            ? "the disk is nearly full, so new calls are refused; free some space"
                            : "the disk has room again");
        }
        diskLow = low;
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

    private CompletableFuture<Void> later(Chore chore) {
        return CompletableFuture.runAsync(() -> attempt(chore), thread);
    }

    private void attempt(Chore chore) {
        try {
            chore.run();
        } catch (IOException | RuntimeException e) {
            log.report("cannot tidy the journal: " + e);
        }
    }
}

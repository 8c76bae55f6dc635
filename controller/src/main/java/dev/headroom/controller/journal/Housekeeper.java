package dev.headroom.controller.journal;

import dev.headroom.protocol.UserText;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The journal's slow work, on a thread of its own: making generations, retiring them, and watching the disk. */
final class Housekeeper implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(Housekeeper.class);
    private static final int DISK_CHECK_MILLIS = 100;
    private static final int TOUCH_MILLIS = 10;
    private static final int MOST_HISTORY_GENERATIONS = 1000;

    private interface Chore {
        void run() throws IOException;
    }

    private final Storage storage;
    private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor(work -> {
        Thread keeper = new Thread(work, "headroom-journal");
        keeper.setDaemon(true);
        return keeper;
    });
    private final File folder;
    private long lastNumber;
    private volatile boolean diskLow;
    private @Nullable SegmentWriter inUse;

    Housekeeper(Storage storage) {
        this.storage = storage;
        folder = storage.folder().toFile();
    }

    /**
     * Gives back the space that a killed controller had taken in advance, which may be all that a full disk has. A
     * salvage leaves it, as it may hold damaged batches that someone wants to look at.
     */
    CompletableFuture<Void> resumeAfter(JournalReader.End read) {
        return later(() -> {
            for (Generation generation : Generation.list(storage.folder())) {
                if (generation.number() > read.generation() && !storage.salvage()) {
                    generation.delete();
                    continue;
                }
                lastNumber = generation.number();
                if (lastNumber == read.generation() && !storage.salvage()) {
                    generation.cutAt(read.position());
                }
            }
        });
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It runs until the thread is shut down.
    void watch() {
        later(this::checkDisk).join();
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
                        lastNumber++;
                        return writer;
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                },
                thread);
    }

    CompletableFuture<Void> retire(SegmentWriter writer) {
        return later(() -> {
            inUse = null;
            writer.close();
        });
    }

    CompletableFuture<Void> snapshotComplete(Generation generation) {
        return later(() -> {
            generation.markComplete();
            trimHistory(storage.historyBytes());
        });
    }

    CompletableFuture<Void> discard(SegmentWriter unused) {
        return later(() -> {
            unused.close();
            unused.generation().delete();
        });
    }

    @Override
    public void close() {
        later(() -> {}).join();
        thread.shutdown();
    }

    private void touchAhead() {
        if (inUse != null) {
            inUse.touchAhead();
        }
    }

    private void checkDisk() throws IOException {
        boolean low = folder.getUsableSpace() < storage.segmentBytes();
        if (low) {
            trimHistory(0);
            low = folder.getUsableSpace() < storage.segmentBytes();
        }
        if (low != diskLow) {
            LOG.warn(
                    low
                            ? "the disk is nearly full, so new calls are refused; free some space"
                            : "the disk has room again");
        }
        diskLow = low;
    }

    /** Deletes the oldest of the generations that a start no longer needs, until the rest take at most this much. */
    private void trimHistory(long mostBytes) throws IOException {
        List<Generation> all = Generation.list(storage.folder());
        int needed = JournalReader.newestComplete(all);
        long bytes =
                all.subList(0, needed).stream().mapToLong(Generation::bytes).sum();
        for (int oldest = 0;
                oldest < needed && (bytes > mostBytes || mostBytes == 0 || needed - oldest > MOST_HISTORY_GENERATIONS);
                oldest++) {
            bytes -= all.get(oldest).bytes();
            all.get(oldest).delete();
        }
    }

    private CompletableFuture<Void> later(Chore chore) {
        return CompletableFuture.runAsync(() -> attempt(chore), thread);
    }

    private static void attempt(Chore chore) {
        try {
            chore.run();
        } catch (IOException | RuntimeException e) {
            LOG.warn("cannot tidy the journal: {}", UserText.plain(e.toString()));
        }
    }
}

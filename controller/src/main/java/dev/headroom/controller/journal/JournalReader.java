package dev.headroom.controller.journal;

import dev.headroom.controller.change.Change;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.agrona.concurrent.UnsafeBuffer;

/**
 * Reads a journal, also while a controller writes it. Batches are numbered without a break, so a missing one is damage
 * wherever a later one is sound. Only the very last can be torn, and is dropped.
 */
public final class JournalReader {
    /**
     * What a reading came to.
     *
     * @param position where the last sound batch ends, in that generation's file
     * @param notes what people should be told
     * @param lost whether changes that were acknowledged are missing
     */
    public record End(long generation, long position, long lastBatch, List<String> notes, boolean lost) {}

    private final Path folder;
    private final List<Generation> generations;
    private final boolean salvage;
    private final Consumer<Change> listener;
    private final Change entry = new Change();
    private final UnsafeBuffer window = new UnsafeBuffer(new byte[3 * BatchFormat.MAX_BYTES]);
    private final List<String> notes = new ArrayList<>();

    // Just after the last batch that was read.
    private int generationAt;
    private long positionAt;
    private long lastBatch;

    private long doubtedAfter = -1;
    private boolean sawRecord;
    private boolean sawSnapshot;
    private boolean sawSoundSnapshot;
    private boolean torn;
    private boolean lost;

    private JournalReader(Path folder, List<Generation> generations, boolean salvage, Consumer<Change> listener) {
        this.folder = folder;
        this.generations = generations;
        this.salvage = salvage;
        this.listener = listener;
    }

    /** From the newest whole snapshot on. To salvage, from the newest one that is also undamaged. */
    public static End readForRecovery(Storage storage, Consumer<Change> listener) {
        try {
            List<Generation> all = Generation.list(storage.folder());
            int first = newestComplete(all);
            while (storage.salvage() && first > 0 && !hasSoundSnapshot(storage.folder(), all.get(first))) {
                first--;
            }
            List<Generation> needed = all.subList(first, all.size());
            JournalReader reader = new JournalReader(storage.folder(), needed, storage.salvage(), listener);
            reader.read();
            reader.checkStart();
            if (first < newestComplete(all)) {
                reader.damage("the snapshot in " + all.get(newestComplete(all)).folder() + " is damaged");
            }
            return reader.end(LastBatchFile.read(storage.folder()));
        } catch (IOException e) {
            throw Storage.cannot("read the journal", storage.folder(), e);
        }
    }

    /** All that is kept. Damage is stepped over, and told of in the notes. */
    public static End readHistory(Path folder, Consumer<Change> listener) {
        try {
            List<Generation> all = Generation.list(folder);
            if (all.isEmpty()) {
                throw new BadInputException(UserText.plain(folder.toString())
                        + ": there is no journal here; name the folder that was given to serve --data");
            }
            // First, since a controller may be writing.
            long committed = LastBatchFile.read(folder);
            JournalReader reader = new JournalReader(folder, all, true, listener);
            reader.read();
            return reader.end(committed);
        } catch (IOException e) {
            throw BadInputException.cannot("read the journal", folder, e);
        }
    }

    /** The place of the newest generation whose snapshot is whole, else 0. */
    static int newestComplete(List<Generation> generations) {
        int newest = generations.size() - 1;
        while (newest > 0 && !generations.get(newest).isComplete()) {
            newest--;
        }
        return Math.max(0, newest);
    }

    private static boolean hasSoundSnapshot(Path folder, Generation generation) throws IOException {
        JournalReader probe = new JournalReader(folder, List.of(generation), true, any -> {});
        probe.read();
        return probe.sawSoundSnapshot;
    }

    private void read() throws IOException {
        int place = 0;
        while (place < generations.size()) {
            place = readFrom(place, place == generationAt ? positionAt : 0) ? place + 1 : generationAt;
        }
    }

    private End end(long committed) {
        if (lastBatch < committed) {
            notes.add(UserText.plain("the end of the journal in " + folder + " is missing: it has " + lastBatch
                    + " of the " + committed + " batches that were written"));
        } else if (torn) {
            notes.add("the journal's last batch was torn, and is dropped");
        }
        long generation = lastBatch == 0 ? 0 : generations.get(generationAt).number();
        return new End(generation, positionAt, lastBatch, notes, lost || lastBatch < committed);
    }

    /** False if it must go back to the last batch read: what looks like a gap may just have been written meanwhile. */
    private boolean readFrom(int place, long from) throws IOException {
        Generation generation = generations.get(place);
        if (!Files.exists(generation.file())) {
            return true;
        }
        try (BatchScanner batches = new BatchScanner(generation.file(), from, window)) {
            while (batches.next()) {
                if (lastBatch > 0 && batches.number() != lastBatch + 1) {
                    if (doubtedAfter != lastBatch) {
                        doubtedAfter = lastBatch;
                        return false;
                    }
                    damage("batch " + (lastBatch + 1) + " is damaged or missing, before byte " + batches.position()
                            + " of " + generation.file());
                } else if (lastBatch == 0 && batches.sawBroken()) {
                    damage("the first batch of " + generation.file() + " is damaged");
                }
                readBatch(batches, place);
            }
            if (batches.sawSeveralBroken()) {
                damage("the last batches of " + generation.file() + " are damaged");
            }
            torn |= batches.sawBroken() && !batches.sawSeveralBroken();
            return true;
        }
    }

    private void readBatch(BatchScanner batches, int place) {
        generationAt = place;
        positionAt = batches.endPosition();
        lastBatch = batches.number();
        torn = false;
        if (!batches.readRecords(entry, this::readRecord)) {
            damage("batch " + lastBatch + " of " + generations.get(place).file() + " has a record that makes no sense");
        }
    }

    private void readRecord(Change read) {
        if (!sawRecord && read.kind() != Change.Kind.SNAPSHOT_BEGUN) {
            damage("the start of " + generations.get(generationAt).file() + " is missing");
        }
        sawRecord = true;
        sawSnapshot |= read.kind() == Change.Kind.SNAPSHOT_COMPLETE;
        sawSoundSnapshot |= sawSnapshot && notes.isEmpty();
        listener.accept(read);
    }

    /** A marked generation must have shown its whole snapshot, and an unmarked one can only be the very first. */
    private void checkStart() {
        boolean marked = !generations.isEmpty() && generations.get(0).isComplete();
        if (!sawSnapshot && (marked || (lastBatch > 0 && generations.get(0).number() > 1))) {
            damage("the snapshot in " + generations.get(0).folder() + " is not whole");
        }
    }

    private void damage(String what) {
        if (!salvage) {
            throw new BadInputException(
                    UserText.plain(folder + ": the journal is damaged: " + what)
                            + "; restore the folder from a copy, or start once with --salvage to keep what is readable and have each owner resync");
        }
        notes.add(UserText.plain(what));
        lost = true;
    }
}

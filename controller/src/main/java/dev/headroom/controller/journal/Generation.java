package dev.headroom.controller.journal;

import dev.headroom.protocol.AtomicFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.agrona.IoUtil;

/**
 * One numbered folder of the journal. It starts with a snapshot, written bit by bit between the changes. Once that is
 * whole and on the disk the folder is marked, and a start needs no earlier one.
 */
public record Generation(Path folder, long number) {
    private static final String MARK = "snapshot-complete";
    private static final int NAME_DIGITS = 10;
    private static final Predicate<String> IS_NAME =
            Pattern.compile("\\d{" + NAME_DIGITS + "}").asMatchPredicate();

    /** Chronicle's name for the only file of a queue whose clock stands still. */
    private static final String QUEUE_FILE = "19700101F.cq4";

    static Generation in(Path dataFolder, long number) {
        // A formatter would allocate several times as much, and generations are listed at every roll.
        String digits = Long.toString(number);
        return new Generation(
                dataFolder.resolve("journal").resolve("0".repeat(NAME_DIGITS - digits.length()) + digits), number);
    }

    /** Oldest first. */
    public static List<Generation> list(Path dataFolder) throws IOException {
        if (!Files.exists(dataFolder.resolve("journal"))) {
            return List.of();
        }
        try (Stream<Path> entries = Files.list(dataFolder.resolve("journal"))) {
            return entries.map(entry -> entry.getFileName().toString())
                    .filter(IS_NAME)
                    .sorted()
                    .map(name -> in(dataFolder, Long.parseLong(name)))
                    .toList();
        }
    }

    public Path file() {
        return folder.resolve(QUEUE_FILE);
    }

    public boolean isComplete() {
        return Files.exists(folder.resolve(MARK));
    }

    void markComplete() throws IOException {
        AtomicFiles.force(file());
        Files.write(folder.resolve(MARK), new byte[0]);
        forceNames();
    }

    /** Forces the folder entries that lead to the file. */
    void forceNames() throws IOException {
        AtomicFiles.force(folder);
        AtomicFiles.force(folder.resolve(".."));
        AtomicFiles.force(folder.resolve("../.."));
    }

    public long bytes() {
        return file().toFile().length();
    }

    void cutAt(long position) throws IOException {
        try (FileChannel channel = FileChannel.open(file(), StandardOpenOption.WRITE)) {
            channel.truncate(position).force(true);
        }
    }

    /** The mark goes first, so that a half-deleted generation is never started from. */
    void delete() throws IOException {
        Files.deleteIfExists(folder.resolve(MARK));
        IoUtil.delete(folder.toFile(), true);
    }
}

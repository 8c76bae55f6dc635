package dev.headroom.controller.journal;

import dev.headroom.controller.change.ChangeWriter;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Limits;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.function.LongSupplier;

/**
 * How a data folder is kept.
 *
 * @param sync whether each batch is forced to the disk before its replies are sent
 * @param segmentBytes how many bytes of changes a generation takes before the next begins
 * @param historyBytes how much is kept of the generations that a start no longer needs
 * @param salvage whether a start may skip damage, and lose the changes in it
 * @param freeBytes tells how much room the disk has
 */
public record Storage(
        Path folder, boolean sync, long segmentBytes, long historyBytes, boolean salvage, LongSupplier freeBytes) {
    public static final long DEFAULT_SEGMENT_BYTES = 16L << 20;
    public static final long DEFAULT_HISTORY_BYTES = 128L << 20;

    public Storage(Path folder, boolean sync, long segmentBytes, long historyBytes, boolean salvage) {
        this(folder, sync, segmentBytes, historyBytes, salvage, folder.toFile()::getUsableSpace);
    }

    public static Storage in(Path folder) {
        return new Storage(folder, false, DEFAULT_SEGMENT_BYTES, DEFAULT_HISTORY_BYTES, false);
    }

    /** The most that the folder takes while the live calls have at most this many hops and descriptors in all, and few are in their grace. */
    public long boundBytes(int calls, long hops, int descriptors) {
        long generation = Journal.generationBytes(
                        this, ChangeWriter.restatedBytes(calls, hops, descriptors, calls, Limits.MAX_NOTICES), calls)
                * 3
                / 2;
        // The one being written, the one before it until its snapshot is whole, and the next.
        return historyBytes + 3 * SegmentWriter.fileBytes(generation);
    }

    /** A wrong path or permission is for the operator to correct. A full or failing disk may pass, so a start should be tried again. */
    static RuntimeException cannot(String action, Path folder, IOException cause) {
        BadInputException told = BadInputException.cannot(action, folder, cause);
        boolean mayPass = !(cause instanceof FileSystemException known)
                || String.valueOf(known.getReason()).matches(".*(space|quota|Input/output).*");
        return mayPass ? new UncheckedIOException(new IOException(told.getMessage(), cause)) : told;
    }
}

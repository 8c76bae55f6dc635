package dev.headroom.precompute.input.recording;

import dev.headroom.precompute.input.table.Interpretation;
import dev.headroom.precompute.input.text.TextFile;
import dev.headroom.precompute.traffic.Packing;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Recorded traffic as bits in equal steps of time: its frames, or bins for an irregular one.
 *
 * @param layout what the file was taken to be, in words
 * @param reading its format and the columns that were used
 * @param keys the settings with which a class reads it the same way
 * @param proposed the packing that was asked for, with the largest packet of a capture or packet list if none was
 * @param cellCounts how many records had each number of cells
 * @param flows of a capture, in order of appearance
 */
public record Recording(
        String layout,
        Interpretation reading,
        Map<String, String> keys,
        long records,
        double seconds,
        double totalBits,
        Trace trace,
        Packing proposed,
        Map<Integer, Long> cellCounts,
        List<Flow> flows) {
    /** One direction of a conversation in a capture. Its number counts from 1. */
    public record Flow(int number, String name, long packets, long bytes) {}

    /** Streams the file. What is assumed or left out is told to {@code warnings}. */
    public static Recording read(Path file, ReadOptions options, Consumer<String> warnings) throws IOException {
        Consumer<String> placed = warning -> warnings.accept(UserText.plain(file.toString()) + ": " + warning);
        try (InputStream bytes = TextFile.bytes(file)) {
            if (Capture.isOne(bytes)) {
                return new Capture(file, options, placed).read(bytes);
            }
        }
        return new SizeTable(file, options).read(placed);
    }

    /** The same traffic, as it came from so many rows of a table. */
    Recording as(Interpretation table, long rows) {
        return new Recording(
                table.describe() + "; " + layout,
                table,
                keys,
                rows,
                seconds,
                totalBits,
                trace,
                proposed,
                cellCounts,
                flows);
    }

    public double meanBps() {
        return totalBits / seconds;
    }
}

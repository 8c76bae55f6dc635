package dev.headroom.fuzz;

import dev.headroom.precompute.input.recording.ReadOptions;
import dev.headroom.precompute.input.recording.Recording;
import dev.headroom.precompute.traffic.Packing;
import dev.headroom.protocol.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Captures, and the archives around them. */
public final class CapturesTarget {
    private CapturesTarget() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        read(Files.write(Path.of("input"), input), null, null, input.length % 2 == 0 ? null : "1");
    }

    static void read(Path file, @Nullable Double unitBits, @Nullable Double frameRate, @Nullable String flow) {
        try {
            Recording recording = Recording.read(
                    file,
                    new ReadOptions(unitBits, frameRate, null, null, flow, Packing.CELLS, null, true),
                    warning -> {});
            if (!(recording.meanBps() > 0 && Double.isFinite(recording.meanBps()))) {
                throw new AssertionError("a recording with a mean rate of " + recording.meanBps());
            }
        } catch (BadInputException | IOException expected) {
            // A clear error.
        }
    }
}

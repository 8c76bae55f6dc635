package dev.headroom.fuzz;

import dev.headroom.harness.replay.CallLog;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.protocol.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Text, read as a recording with and without options, and as a call log. */
public final class ColumnsTarget {
    /** With one link and one class, rows need not name them. */
    private static final Configuration ONE_LINK = Configuration.read(Path.of(Seeds.ONE_LINK));

    private ColumnsTarget() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        Path file = Files.write(Path.of("input"), input);
        CapturesTarget.read(file, null, null, null);
        CapturesTarget.read(file, 8.0, 25.0, null);
        try {
            CallLog.read(file, ONE_LINK, CallLog.Options.NONE, Progress.SILENT);
        } catch (BadInputException expected) {
            // A clear error.
        }
    }
}

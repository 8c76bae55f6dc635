package dev.headroom.fuzz;

import dev.headroom.harness.replay.CallLog;
import dev.headroom.harness.replay.Routes;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.table.TableOptions;
import dev.headroom.protocol.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Text, read as a recording with and without options, and as a call log. */
public final class ColumnsTarget {
    /** With one link and one class, rows need not name them. */
    private static final Configuration ONE_LINK = Configuration.read(Path.of(Seeds.ONE_LINK));

    private ColumnsTarget() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        Path file = Files.write(Path.of("input"), input);
        CapturesTarget.read(file, null, null, null);
        CapturesTarget.read(file, 8.0, 25.0, null);
        boolean skipBadRows = input.length % 2 == 0;
        try {
            CallLog.read(
                    file,
                    new Routes(ONE_LINK, null, null),
                    new TableOptions(Map.of(), null, null, skipBadRows),
                    Progress.SILENT);
        } catch (BadInputException expected) {
            // A clear error.
        }
    }
}

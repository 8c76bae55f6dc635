package dev.headroom.precompute.input.capture;

import dev.headroom.precompute.input.recording.ReadOptions;
import dev.headroom.precompute.input.recording.Recording;
import dev.headroom.precompute.traffic.Packing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/** Reads generated captures. With the property {@code headroom.seeds}, it keeps them in that folder for the fuzzer. */
abstract class CaptureReading {
    private static final int MAX_SEED_BYTES = 16_384;

    @TempDir
    Path folder;

    final List<String> warnings = new ArrayList<>();

    Recording read(byte[] capture) throws IOException {
        return read(capture, null, Packing.CELLS);
    }

    Recording read(byte[] capture, String flow, Packing packing) throws IOException {
        String seeds = System.getProperty("headroom.seeds");
        if (seeds != null && capture.length <= MAX_SEED_BYTES) {
            Files.write(Path.of(seeds, Integer.toHexString(Arrays.hashCode(capture))), capture);
        }
        return Recording.read(
                Files.write(folder.resolve("capture"), capture),
                new ReadOptions(null, null, null, null, flow, packing, null, true),
                warnings::add);
    }

    /** Each as "name: packets, bytes". */
    List<String> flows(byte[] capture) throws IOException {
        return read(capture).flows().stream()
                .map(flow -> flow.name() + ": " + flow.packets() + ", " + flow.bytes())
                .toList();
    }
}

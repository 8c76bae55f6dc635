package dev.headroom.cli.console;

import dev.headroom.precompute.Progress;
import dev.headroom.precompute.input.recording.ReadOptions;
import dev.headroom.precompute.input.recording.Recording;
import dev.headroom.precompute.input.table.TableOptions;
import dev.headroom.precompute.input.text.Units;
import dev.headroom.precompute.traffic.Framing;
import dev.headroom.precompute.traffic.Packing;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.nio.file.Path;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a user may have to say about a recording. */
public final class RecordingOptions {
    @Option(
            names = "--size-unit",
            paramLabel = "UNIT",
            description = "bits, bytes or cells, where the recording does not say.")
    private @Nullable String sizeUnit;

    @Option(
            names = "--frame-rate",
            paramLabel = "N",
            description = "Frames a second, where the recording does not say.")
    private @Nullable String frameRate;

    @Option(
            names = "--values",
            paramLabel = "KIND",
            description = "sizes, rates, counter or mahimahi, where the recording does not say.")
    private ReadOptions.@Nullable Values values;

    @Option(
            names = "--interval",
            paramLabel = "TIME",
            description = "The bins of an irregular recording; by default 10 ms.")
    private @Nullable String interval;

    @Option(
            names = {"--flow", "--stream"},
            paramLabel = "FLOW",
            description = "Just this flow of a capture, or stream of ffprobe's, by number or name.")
    private @Nullable String flow;

    @Option(
            names = "--framing",
            paramLabel = "FRAMING",
            description = "aal1, aal5 or ethernet: add the line's overhead.")
    private @Nullable String framing;

    @Option(names = "--packet", paramLabel = "SIZE", description = "Cut each record into packets of at most this size.")
    private @Nullable String packet;

    public Recording read(Path file, TableOptions table, Progress progress) {
        ReadOptions options = new ReadOptions(
                sizeUnit == null
                        ? null
                        : positive("--size-unit", "bits, bytes or cells", sizeUnit, Units.bits("1 " + sizeUnit)),
                frameRate == null
                        ? null
                        : positive(
                                "--frame-rate",
                                "frames a second, from 0.001 to 1e6",
                                frameRate,
                                Units.perSecond(frameRate).stream()
                                        .filter(rate -> rate >= 1e-3 && rate <= 1e6)
                                        .findAny()),
                values,
                interval == null
                        ? null
                        : positive(
                                "--interval",
                                "a time from 1 ns to 1e7 s, as in 10ms",
                                interval,
                                Units.seconds(interval).stream()
                                        .filter(time -> time >= 1e-9 && time <= 1e7)
                                        .findAny()),
                flow,
                packing(),
                table,
                true);
        try {
            return Recording.read(file, options, progress::warn);
        } catch (IOException e) {
            throw BadInputException.cannot("read the recording", file, e);
        }
    }

    private Packing packing() {
        if (framing != null && Framing.labels().stream().noneMatch(framing::equalsIgnoreCase)) {
            throw new BadInputException("--framing needs aal1, aal5, ethernet or none, got " + UserText.quote(framing));
        }
        return new Packing(
                framing == null ? Framing.NONE : Framing.of(framing),
                packet == null
                        ? 0
                        : positive(
                                "--packet",
                                Packing.PAYLOAD_RULE,
                                packet,
                                Units.bits(packet).stream()
                                        .filter(Packing::isPayload)
                                        .findAny()));
    }

    private static double positive(String option, String what, String text, OptionalDouble value) {
        return value.orElseThrow(
                () -> new BadInputException(option + " needs " + what + ", got " + UserText.quote(text)));
    }
}

package dev.headroom.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;

/** A real day of calls, each carrying real video. */
@EnabledIfEnvironmentVariable(named = "HEADROOM_TRACES", matches = ".+")
class RecordedTrafficTest {
    @TempDir
    Path folder;

    private Run replay(String method) throws IOException {
        Path traces = Path.of(System.getenv("HEADROOM_TRACES")).toAbsolutePath();
        Path config = Files.writeString(
                folder.resolve("video.yaml"), """
                classes:
                  film: {model: trace, file: '%s', size-unit: bits, frame-rate: 30}
                links:
                  uplink: {capacity: 149.76 Mbit/s, buffer: 10 ms, clr: 1e-5, method: %s}
                """.formatted(traces.resolve("video/silenceOfTheLambs_verbose"), method));
        return Run.of("replay", config, "--log", traces.resolve("calls/bank-calls.csv"), "--json");
    }

    @Test
    void autoRefusesWhatItsLimitImpliesAndMeetsTheTarget() throws IOException {
        Run run = replay("auto");

        assertThat(run.json().get("offered").asInt()).isEqualTo(27_077);
        assertThat(run.json().at("/links/uplink/fullest/calls/film").asInt()).isBetween(55, 61);
        assertThat(run.json().get("refused").asInt()).isBetween(7_777, 9_276);
        assertThat(run.json().get("verdict").asText()).isEqualTo("met");
        assertThat(run.status()).isZero();
    }

    @Test
    void sustainedMissesTheTarget() throws IOException {
        Run run = replay("sustained");

        assertThat(run.json().get("verdict").asText()).isEqualTo("missed");
        assertThat(run.status()).isEqualTo(1);
    }
}

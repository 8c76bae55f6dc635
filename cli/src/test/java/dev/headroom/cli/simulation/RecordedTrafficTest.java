package dev.headroom.cli.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headroom.cli.Run;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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

    @ParameterizedTest
    @CsvSource({
        "video/Verbose_StarWarsIV.dat --size-unit bytes --frame-rate 25, 89998, 275.3e3",
        "video/Verbose_Jurassic.dat --size-unit bytes --frame-rate 25, 89998, 766.3e3",
        "video/silenceOfTheLambs_verbose --size-unit bits --frame-rate 30, 53997, 1.783e6",
        "video/terminator2_verbose, 17998, 28.61e6",
        "video/mc_10mbps_30fps.csv, 16943, 10.76e6",
        "packets/BC-pAug89-small.TL, 100001, 1.473e6",
        "packets/sip-rtp-g711.pcap, 852, 87.6e3",
        "packets/RTP_L16_monaural_sample.pcapng, 2068, 735.7e3",
        "packets/sample1_ipv4_amr-nb.pcap, 2463, 32.0e3",
        "packets/nanosecs_big_endian.pcap, 10, 21.85e6",
        "packets/VlanPackets.pcap, 26, 1.06e3"
    })
    void fitGivesEachRecordingsPublishedFigures(String words, long records, BigDecimal meanBps) {
        List<Object> arguments = new ArrayList<>(List.of(("fit " + words + " --json").split(" ")));
        arguments.set(
                1,
                Path.of(System.getenv("HEADROOM_TRACES"))
                        .resolve(arguments.get(1).toString()));
        JsonNode fit = Run.of(arguments.toArray()).json();

        assertThat(fit.get("records").asLong()).isEqualTo(records);
        assertThat(fit.get("mean_bps").decimalValue().round(new MathContext(meanBps.precision())))
                .isEqualByComparingTo(meanBps);
    }

    @Test
    void sustainedMissesTheTarget() throws IOException {
        Run run = replay("sustained");

        assertThat(run.json().get("verdict").asText()).isEqualTo("missed");
        assertThat(run.status()).isEqualTo(1);
    }
}

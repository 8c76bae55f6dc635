package dev.headroom.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The package's Kamailio example, which does its own checks. The runs mostly wait, so they all go at once. */
@Timeout(600)
class KamailioIT {
    private static final Map<String, Process> RUNS = new HashMap<>();

    @BeforeAll
    static void start(@TempDir Path folder) throws Exception {
        UnpackedPackage unpacked = UnpackedPackage.in(folder);
        for (String option : List.of("", "--restart", "--cases")) {
            RUNS.put(
                    option,
                    unpacked.start("JAVA_OPTS=-XX:TieredStopAtLevel=1 exec \"$PACKAGE/examples/kamailio/run.sh\" "
                            + option + " 2>&1"));
        }
    }

    @AfterAll
    static void stop() throws InterruptedException {
        for (Process run : RUNS.values()) {
            run.destroy();
            run.waitFor();
        }
    }

    @Test
    void atTwiceTheLoadTheCallsUpKeepToTheLimitAndNoneIsLeft() throws Exception {
        assertThat(outputOf("")).contains("2000  calls were offered", "never passed the limit of 100");
    }

    @Test
    void theSameHoldsWithHeadroomKilledMidway() throws Exception {
        assertThat(outputOf("--restart")).contains("Killing Headroom", "never passed the limit of 100");
    }

    @Test
    void singleCallsAreModifiedPreemptedAndTimedOutAndFailOpenOrClosed() throws Exception {
        assertThat(outputOf("--cases"))
                .contains("Offers", "Pre-emption", "Failing closed", "Failing open", "Time-outs");
    }

    private static String outputOf(String option) throws IOException, InterruptedException {
        Process run = RUNS.get(option);
        String output = new String(run.getInputStream().readAllBytes(), UTF_8);
        assumeFalse(output.contains("packages are missing"), output);
        assertThat(run.waitFor()).as(output).isZero();
        return output;
    }
}

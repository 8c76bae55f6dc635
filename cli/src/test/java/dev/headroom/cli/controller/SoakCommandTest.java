package dev.headroom.cli.controller;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headroom.cli.Run;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SoakCommandTest {
    @Test
    void aServerKilledUnderLoadKeepsEveryAcknowledgedChange() {
        JsonNode result = soak("--calls 5000 --operations 100000 --kills 3");

        assertThat(result.get("connections").asInt()).isEqualTo(1);
        assertThat(result.get("kills").asInt()).isEqualTo(3);
        assertThat(result.get("operations").asLong()).isGreaterThan(105_000);
    }

    @Test
    void moreRingsThanAServerTakesByDefaultLoseNothingToKillsOfEitherSide() {
        JsonNode result = soak("--calls 500 --connections 300 --kills 2 --transport shm");

        assertThat(result.get("connections").asInt()).isEqualTo(300);
        assertThat(result.get("transport").asText()).isEqualTo("shm");
        assertThat(result.get("client_kills").asInt()).isEqualTo(2);
        assertThat(result.get("killed_client_operations").asLong()).isPositive();
        assertThat(result.get("owners").asInt()).isEqualTo(8);
        assertThat(result.get("operations").asLong()).isGreaterThanOrEqualTo(500 + 2 * 300);
    }

    @Test
    void eachConnectionNeedsACall() {
        Run run = Run.of("soak", "--calls", 10, "--connections", 11);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("--connections", "10", "11");
    }

    @Test
    void aClusterLosesNothingToKillsAWipeAndAPause() {
        JsonNode result = soak("--cluster --no-cuts --kills 4 --calls 500 --transport tcp");

        assertThat(result.get("faults_by_kind").findValuesAsText("kind"))
                .containsExactly("kill-leader", "wipe", "pause-leader", "kill-all");
        assertThat(result.get("cuts").asBoolean()).isFalse();
        assertThat(result.get("refusals").asLong()).isPositive();
        assertThat(result.get("largest_folder_bytes").asLong()).isPositive();
    }

    @ParameterizedTest
    @CsvSource({
        "--cluster --members 4, --members needs 3 or 5",
        "--cluster --faults 0, --faults needs a number from 1",
        "--cluster --faults 5 --kills 5, give one of them",
        "--cluster --connections 5, is for a single controller",
        "--faults 5, add --cluster"
    })
    void optionsThatDoNotFitAreRefused(String options, String problem) {
        Run run = Run.of((Object[]) ("soak " + options).split(" "));

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(problem);
    }

    private static JsonNode soak(String options) {
        Run run = Run.of((Object[]) ("soak --json " + options).split(" "));
        assertThat(run.status()).as(run.err()).isZero();
        return run.json();
    }
}

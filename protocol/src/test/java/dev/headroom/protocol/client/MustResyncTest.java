package dev.headroom.protocol.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class MustResyncTest {
    @Test
    void theSimpleClientLearnsOfALossWhenItReconnectsAndForgetsItWithAResync() throws IOException {
        try (ScriptedController controller = new ScriptedController(2);
                HeadroomClient client = HeadroomClient.connect(controller.endpoint())) {
            assertThat(client.mustResync()).isFalse();

            controller.restart(2, true);
            client.release(1);
            assertThat(client.mustResync()).isTrue();

            client.resync(Map.of());
            assertThat(client.mustResync()).isFalse();
        }
    }

    @ParameterizedTest
    @CsvSource({"1, false", "2, true"})
    void thePipelinedClientLearnsOfALossWhereTheVersionCanSaySo(int version, boolean learnt) throws IOException {
        try (ScriptedController controller = new ScriptedController(version);
                PipelinedClient client = PipelinedClient.connect(controller.endpoint())) {
            assertThat(client.mustResync()).isFalse();

            controller.restart(version, true);
            client.release(1);
            client.await((requestId, outcome, link) -> {});

            assertThat(client.mustResync()).isEqualTo(learnt);
        }
    }
}

package dev.headroom.protocol.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.sbe.AdmitDecoder;
import dev.headroom.protocol.sbe.ReleaseDecoder;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The clients against a stand-in for a controller of version 1, which would skip M without a word. */
@Timeout(60)
class OlderControllerTest {
    private static final CallSpec WITH_M = bucket(1500);
    private static final CallSpec WITHOUT_M = bucket(0);

    private ScriptedController controller;
    private Endpoint endpoint;

    private static CallSpec bucket(long maxPacketBytes) {
        return CallSpec.of(
                List.of("east"), new Descriptor().tokenBucket(125_000, 1696, 0).maxPacketBytes(maxPacketBytes));
    }

    @BeforeEach
    void listen() throws IOException {
        controller = new ScriptedController(1);
        endpoint = controller.endpoint();
    }

    @AfterEach
    void stop() throws IOException {
        controller.close();
    }

    @Test
    void theSimpleClientSendsNothingThatHasMAndGoesOnWithout() throws IOException {
        try (HeadroomClient client = HeadroomClient.connect(endpoint)) {
            assertThatThrownBy(() -> client.admit(1, WITH_M))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContainingAll("M=1500", "speaks version 1", "upgrade the controller");
            assertThatThrownBy(() -> client.resync(Map.of(1L, WITHOUT_M, 2L, WITH_M)))
                    .isInstanceOf(BadInputException.class);

            assertThat(client.admit(1, WITHOUT_M).outcome()).isEqualTo(Outcome.ADMITTED);
            assertThat(controller.commands()).containsExactly(AdmitDecoder.TEMPLATE_ID);
        }
    }

    @Test
    void theSimpleClientNoticesAnUpgrade() throws IOException {
        try (HeadroomClient client = HeadroomClient.connect(endpoint)) {
            controller.restart(2, false);

            assertThat(client.admit(1, WITH_M).outcome()).isEqualTo(Outcome.ADMITTED);
        }
    }

    @Test
    void thePipelinedClientQueuesNothingThatHasMAndGoesOnWithout() throws IOException {
        try (PipelinedClient client = PipelinedClient.connect(endpoint)) {
            CallPath path = WITH_M.path(client.directory());
            assertThatThrownBy(() -> client.admit(1, path)).isInstanceOf(BadInputException.class);

            assertThat(client.release(1)).isEqualTo(1);
            client.await((requestId, outcome, link) -> {});
            assertThat(controller.commands()).containsExactly(ReleaseDecoder.TEMPLATE_ID);
        }
    }

    @Test
    void thePipelinedClientDoesNotRepeatMToAnOlderController() throws IOException {
        controller.restart(2, false);
        try (PipelinedClient client = PipelinedClient.connect(endpoint)) {
            client.admit(1, WITH_M.path(client.directory()));
            controller.restart(1, false);

            for (int attempt = 0; attempt < 2; attempt++) {
                assertThatThrownBy(() -> client.await((requestId, outcome, link) -> {}))
                        .isInstanceOf(BadInputException.class);
            }
            assertThat(controller.commands()).isEmpty();
        }
    }
}

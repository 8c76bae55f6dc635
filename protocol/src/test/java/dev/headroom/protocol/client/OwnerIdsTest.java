package dev.headroom.protocol.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Outcome;
import java.io.IOException;
import org.agrona.CloseHelper;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The operator's commands against a controller that has given out every owner id, and uses hardly any. */
@Timeout(60)
class OwnerIdsTest {
    private ScriptedController controller;
    private HeadroomClient client;
    private Operator operator;

    @BeforeEach
    void connect() throws IOException {
        controller = new ScriptedController(2);
        client = HeadroomClient.connect(controller.endpoint());
        operator = client.operator();
    }

    @AfterEach
    void stop() {
        CloseHelper.closeAll(client, controller);
    }

    @Test
    void theOwnerWithTheHighestIdIsFoundAndNamed() throws IOException {
        assertThat(operator.calls(null, null)).extracting(LiveCall::owner).containsExactly("last");
        assertThat(operator.release("last", 7).outcome()).isEqualTo(Outcome.RELEASED);
        assertThat(operator.releaseAll("last", null)).isOne();
    }

    @Test
    void anEmptyNameIsNeitherMatchedNorSuggested() {
        assertThatThrownBy(() -> operator.releaseAll("", null))
                .isInstanceOf(BadInputException.class)
                .hasMessage("there is no owner \"\"; choose from forgotten, last");
        assertThat(controller.commands()).isEmpty();
    }

    @Test
    void anOwnerThatIsForgottenMeanwhileHasNoCalls() throws IOException {
        assertThat(operator.calls("forgotten", null)).isEmpty();
        assertThat(operator.release("forgotten", 7).outcome()).isEqualTo(Outcome.UNKNOWN_CALL);
        assertThat(operator.releaseAll("forgotten", null)).isZero();
    }
}

package dev.headroom.protocol.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.protocol.sbe.ReleaseDecoder;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class MalformedRepliesTest {
    private static final String ONE_CALL =
            "1800 0100 0700000000000000 00000000 0000 0700 00000000 00000000 0400 0100 0000 0000 2d00 0000";

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "a Welcome without its epoch, 1, 101, 0200, '', does not fit",
        "a fault whose text runs on, 1, 107, 05, ffff 61, does not fit",
        "a fault without a text, 4, 107, 05, '', does not fit",
        "a name that runs on, 7, 105, '', 0200 0100 0000 0900 61, does not fit",
        "more names than are there, 7, 105, '', ffff 0200, does not fit",
        "one name twice, 7, 105, '', 0200 0200 0000 0100 61 0100 0100 61, one name to two ids",
        "an answer without its outcome, 4, 102, '', '', does not fit",
        "a call without its path, 8, 106, 00000000, 0e00 0100 0700000000000000 00000000 0000, does not fit",
        "a call without its text, 8, 106, 00000000, " + ONE_CALL + ", does not fit",
        "a call whose text runs on, 8, 106, 00000000, " + ONE_CALL + " 0200 61, does not fit"
    })
    void aMalformedReplyIsAProtocolError(String what, int request, int reply, String block, String rest, String words)
            throws IOException {
        try (ScriptedController controller = new ScriptedController(2)) {
            controller.forge(request, controller.reply(reply, block, rest));

            assertThatThrownBy(() -> {
                        try (HeadroomClient client = HeadroomClient.connect(controller.endpoint())) {
                            client.release(1);
                            client.calls();
                        }
                    })
                    .isInstanceOf(ProtocolException.class)
                    .hasMessageContaining(words);
        }
    }

    @Test
    void anAnswerToNoRequestIsNotHandedOver() throws IOException {
        try (ScriptedController controller = new ScriptedController(2);
                PipelinedClient client = PipelinedClient.connect(controller.endpoint())) {
            byte[] answer = controller.answer("04");
            controller.forge(
                    ReleaseDecoder.TEMPLATE_ID,
                    ByteBuffer.allocate(2 * answer.length)
                            .put(answer)
                            .put(answer)
                            .array());
            List<Long> answered = new ArrayList<>();
            client.release(1);

            assertThatThrownBy(() -> client.await((id, outcome, link) -> answered.add(id)))
                    .isInstanceOf(ProtocolException.class);
            assertThat(answered).containsExactly(1L);
        }
    }
}

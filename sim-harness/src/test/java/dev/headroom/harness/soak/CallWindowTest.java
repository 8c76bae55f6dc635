package dev.headroom.harness.soak;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.LiveCall;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CallWindowTest {
    private static final Directory NAMES = new Directory(CallWindow.LINKS, List.of(CallWindow.CLASS));

    private final Map<Long, LiveCall> asked = new HashMap<>();

    /** Sends so many requests, of which the first {@code answered} are acknowledged. */
    private CallWindow window(int size, int sent, int answered) {
        CallWindow window = new CallWindow("owner", 10, size);
        for (int request = 0; request < sent; request++) {
            int before = asked.size();
            window.next(this::noteAdmit, callId -> {});
            if (request < answered) {
                window.onAnswer(request, asked.size() > before ? Outcome.ADMITTED : Outcome.RELEASED, Outcome.NO_LINK);
            }
        }
        return window;
    }

    private void noteAdmit(CallPath path, long callId) {
        asked.put(callId, new LiveCall("", callId, CallSpec.of(path, NAMES), 0));
    }

    private List<LiveCall> calls(String ids) {
        return Arrays.stream(ids.split(" "))
                .map(Long::valueOf)
                .map(id -> asked.getOrDefault(
                        id, new LiveCall("", id, asked.get(10L).spec(), 0)))
                .toList();
    }

    // Admits of 10 to 12, the release of 10 and the admit of 13 are answered; the release of 11 and the admit of 14 are
    // not.
    @ParameterizedTest
    @CsvSource({"11 12 13, 6", "12 13, 3", "12 13 14, 6"})
    void unansweredRequestsMayHaveBeenCarriedOut(String up, long hops) throws IOException {
        assertThat(window(3, 7, 5).resume(calls(up), NAMES)).isEqualTo(hops);
    }

    @ParameterizedTest
    @CsvSource({
        "10 11 12 13, a released call is back",
        "11 12, an acknowledged call is lost",
        "13 14, an acknowledged call is lost",
        "11 13 14, call 12 is lost",
        "12 13 14 15, never asked for"
    })
    void anyOtherStateFails(String up, String problem) {
        CallWindow window = window(3, 7, 5);

        assertThatIOException()
                .isThrownBy(() -> window.resume(calls(up), NAMES))
                .withMessageContaining(problem);
    }

    @Test
    void aCallWithAnotherPathFails() {
        CallWindow window = window(2, 2, 2);
        asked.put(11L, new LiveCall("", 11, asked.get(10L).spec(), 0));

        assertThatIOException()
                .isThrownBy(() -> window.resume(calls("10 11"), NAMES))
                .withMessageContaining("call 11 has changed");
    }

    @Test
    void theOnlyCallMayBeGoneOnceItsReleaseWasSent() throws IOException {
        assertThat(window(1, 2, 1).resume(List.of(), NAMES)).isZero();
    }

    @Test
    void theOnlyCallMustStayUntilThen() {
        assertThatIOException()
                .isThrownBy(() -> window(1, 1, 1).resume(List.of(), NAMES))
                .withMessageContaining("an acknowledged call is lost");
    }
}

package dev.headroom.harness.soak;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class AnswerWatchTest {
    private final AnswerWatch watch = new AnswerWatch();

    @Test
    void aCutOffMemberMayAnswerOnlyWhatWasSentBeforeTheCut() throws IOException {
        watch.onCut(1, 100);
        watch.onAnswer(1, 99, 110);
        watch.onAnswer(2, 101, 110);

        assertThatIOException().isThrownBy(() -> watch.onAnswer(1, 101, 110)).withMessageContaining("cut off");
        watch.onHealing();
        watch.onAnswer(1, 101, 120);
    }

    @Test
    void aSurvivorsClientMayLoseItsConnectionOnlyToATimeOut() throws IOException {
        watch.onEnding(0);
        watch.onReconnect(0, 1);
        watch.onReconnect(1, AnswerWatch.PATIENCE_NANOS);

        assertThat(watch.timeOuts()).isEqualTo(1);
        assertThatIOException().isThrownBy(() -> watch.onReconnect(1, 1)).withMessageContaining("lost its connection");
    }

    @Test
    void aFailoverEndsWithTheFirstAnswerToALaterRequest() throws IOException {
        watch.onStruck(100);
        watch.onAnswer(1, 90, 105);
        watch.onAnswer(1, 106, 900);
        watch.onAnswer(2, 107, 950);

        assertThat(watch.nextAnswerNanos()).hasValue(900);
        assertThat(watch.longestSilenceNanos()).isEqualTo(795);
    }
}

package dev.headroom.protocol.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Reason;
import dev.headroom.protocol.sbe.AckNoticesDecoder;
import dev.headroom.protocol.sbe.GetNoticesDecoder;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class NoticesTest {
    private static final Duration LONG = Duration.ofMinutes(1);
    private static final AnswerHandler IGNORE = (id, outcome, link) -> {};

    private final List<Long> ended = new ArrayList<>();
    private final NoticeHandler collect = (number, callId, reason, link, grace) -> ended.add(callId);
    private ScriptedController controller;

    @BeforeEach
    void listen() throws IOException {
        controller = new ScriptedController(2);
    }

    @AfterEach
    void stop() throws IOException {
        controller.close();
    }

    private static List<Long> calls(List<Notice> notices) {
        return notices.stream().map(Notice::callId).toList();
    }

    private void pollFor(PipelinedClient client, int notices) throws IOException {
        while (ended.size() < notices) {
            assertThat(client.poll(IGNORE)).isZero();
        }
    }

    @Test
    void aListHasEveryPageButNothingThatIsAcknowledged() throws IOException {
        controller.expire(LongStream.rangeClosed(1, 400).toArray());
        try (HeadroomClient client = HeadroomClient.connect(controller.endpoint())) {
            client.acknowledge(10);

            assertThat(client.notices())
                    .hasSize(390)
                    .startsWith(new Notice(11, 11, Reason.EXPIRED, null, 0))
                    .endsWith(new Notice(400, 400, Reason.EXPIRED, null, 0));
            assertThatThrownBy(() -> client.acknowledge(401)).isInstanceOf(BadInputException.class);
        }
    }

    @Test
    void aNoticePushedDuringAnotherRequestIsNeitherItsReplyNorLost() throws IOException {
        try (HeadroomClient client = HeadroomClient.connect(controller.endpoint())) {
            assertThat(client.awaitNotices(Duration.ZERO)).isEmpty();
            controller.expire(7);
            assertThat(calls(client.awaitNotices(LONG))).containsExactly(7L);

            controller.expire(8);
            assertThat(client.renewAll().outcome()).isEqualTo(Outcome.ADMITTED);
            controller.expire(9);

            assertThat(calls(client.awaitNotices(LONG))).containsExactly(8L, 9L);
            assertThat(client.awaitNotices(Duration.ZERO)).isEmpty();
        }
    }

    @Test
    void aWaitGoesOnAfterTheLastNoticeOnANewConnection() throws IOException {
        controller.expire(7);
        try (HeadroomClient client = HeadroomClient.connect(controller.endpoint())) {
            assertThat(calls(client.awaitNotices(LONG))).containsExactly(7L);
            controller.hangUp();
            controller.expire(8);

            assertThat(calls(client.awaitNotices(LONG))).containsExactly(8L);
        }
    }

    @Test
    void aWaitEndsWhenTheOwnerMustResync() throws IOException {
        try (HeadroomClient client = HeadroomClient.connect(controller.endpoint())) {
            client.awaitNotices(Duration.ZERO);
            controller.restart(2, true);
            controller.hangUp();

            assertThat(client.awaitNotices(Duration.ofDays(999_999))).isEmpty();
            assertThat(client.mustResync()).isTrue();
        }
    }

    @Test
    void numbersThatStartAgainAreNotTakenForOldOnes() throws IOException {
        controller.expire(7, 8);
        try (PipelinedClient client = PipelinedClient.connect(controller.endpoint())) {
            client.subscribe(collect);
            pollFor(client, 2);
            client.acknowledge(2);
            controller.hangUp();
            controller.loseNotices();
            controller.expire(9);

            pollFor(client, 3);
            assertThat(ended).containsExactly(7L, 8L, 9L);
            assertThat(controller.acknowledged()).isZero();
        }
    }

    @Test
    void aPipelinedClientSubscribesAndAcknowledgesAgainOnANewConnection() throws IOException {
        controller.expire(7, 8);
        try (PipelinedClient client = PipelinedClient.connect(controller.endpoint())) {
            client.subscribe(collect);
            pollFor(client, 2);
            controller.hangUp();
            controller.expire(9);
            client.acknowledge(Long.MAX_VALUE);
            List<Long> answered = new ArrayList<>();
            client.renew(1);

            assertThat(client.await((id, outcome, link) -> answered.add(id))).isOne();
            assertThat(answered).containsExactly(1L);
            assertThat(ended).containsExactly(7L, 8L, 9L);
            assertThat(controller.acknowledged())
                    .as("only what was handed over")
                    .isEqualTo(2);

            controller.expire(10);
            client.refreshDirectory();
            pollFor(client, 4);
            assertThat(ended).containsExactly(7L, 8L, 9L, 10L);
        }
    }

    @Test
    void aHandlerThatThrowsLosesNoLaterNotice() throws IOException {
        controller.expire(LongStream.rangeClosed(1, 200).toArray());
        try (PipelinedClient client = PipelinedClient.connect(controller.endpoint())) {
            client.subscribe((number, callId, reason, link, grace) -> {
                ended.add(callId);
                if (number == 1) {
                    throw new IllegalStateException();
                }
            });
            assertThatThrownBy(() -> pollFor(client, 200)).isInstanceOf(IllegalStateException.class);
            client.renewAll();
            client.await(IGNORE);

            pollFor(client, 200);
            assertThat(ended).isEqualTo(LongStream.rangeClosed(1, 200).boxed().toList());
        }
    }

    @Test
    void anAcknowledgementThatIsTurnedDownHoldsUpNoRequest() throws IOException {
        controller.expire(7);
        try (PipelinedClient client = PipelinedClient.connect(controller.endpoint())) {
            client.subscribe(collect);
            pollFor(client, 1);
            controller.forge(AckNoticesDecoder.TEMPLATE_ID, controller.reply(107, "0b", "0000"));
            client.acknowledge(1);
            client.release(1);

            assertThatThrownBy(() -> client.await(IGNORE)).isInstanceOf(FaultException.class);
            assertThat(client.await(IGNORE)).isOne();
            assertThat(controller.acknowledged()).isZero();
        }
    }

    @Test
    void aPipelinedClientAllocatesNothingForNotices() throws IOException {
        int rounds = 2000;
        try (PipelinedClient client = PipelinedClient.connect(controller.endpoint())) {
            long[] seen = {0};
            client.subscribe((number, callId, reason, link, grace) -> client.acknowledge(++seen[0]));
            controller.expireAtEachRenewal();
            ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
            int allocating = 0;
            for (int round = 0; round < rounds; round++) {
                long before = threads.getCurrentThreadAllocatedBytes();
                client.renew(round);
                client.await(IGNORE);
                allocating += threads.getCurrentThreadAllocatedBytes() > before ? 1 : 0;
            }

            assertThat(allocating).as("only while the JVM links and compiles").isLessThan(rounds / 20);
            assertThat(controller.acknowledged()).isGreaterThanOrEqualTo(rounds - 1);
        }
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "no group, '', does not fit",
        "more entries than are there, 1700 0200 0100000000000000 0700000000000000 00000000 ffff 03 0000, does not fit",
        "an entry without its text, 1700 0100 0100000000000000 0700000000000000 00000000 ffff 03, does not fit",
        "a text that runs on, 1700 0100 0100000000000000 0700000000000000 00000000 ffff 03 0200 61, does not fit",
        "a short entry, 0800 0100 0100000000000000, does not fit",
        "an unknown reason, 1700 0100 0100000000000000 0700000000000000 00000000 ffff 09 0000, reason 9",
        "the number 0, 1700 0100 0000000000000000 0700000000000000 00000000 ffff 03 0000, out of order"
    })
    void aMalformedPageIsAProtocolError(String what, String entries, String words) throws IOException {
        controller.forge(GetNoticesDecoder.TEMPLATE_ID, controller.reply(109, "0100000000000000 00 00", entries));
        try (HeadroomClient client = HeadroomClient.connect(controller.endpoint())) {
            assertThatThrownBy(client::notices)
                    .isInstanceOf(ProtocolException.class)
                    .hasMessageContaining(words);
        }
    }
}

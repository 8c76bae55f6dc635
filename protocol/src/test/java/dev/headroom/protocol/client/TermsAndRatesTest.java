package dev.headroom.protocol.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.Priority;
import dev.headroom.protocol.sbe.AskDecoder;
import dev.headroom.protocol.sbe.GetCallsDecoder;
import dev.headroom.protocol.sbe.GetLinkDecoder;
import dev.headroom.protocol.sbe.ReportLoadDecoder;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class TermsAndRatesTest {
    private static final CallSpec PLAIN = CallSpec.of(List.of("east"), "small");
    private static final CallSpec URGENT = PLAIN.withPriority(new Priority(3, 1));
    private static final CallSpec LEASED = PLAIN.withLease(Duration.ofSeconds(1));

    @Test
    void everyRequestWithAPathCarriesItsTermsOrSaysThatItHasNone() throws IOException {
        try (ScriptedController controller = new ScriptedController(2);
                HeadroomClient client = HeadroomClient.connect(controller.endpoint())) {
            client.admit(1, URGENT.withLease(Duration.ofMillis(0x0102)));
            client.ask(PLAIN);
            client.modify(1, LEASED);
            client.resync(Map.of(1L, URGENT));

            assertThat(controller.terms())
                    .containsExactly("030102010000", "ffff00000000", "ffffe8030000", "030100000000");
        }
    }

    @Test
    void aLeaseLastsFromAMillisecondToADay() {
        for (Duration bad : List.of(Duration.ZERO, Duration.ofHours(25), Duration.ofSeconds(Long.MIN_VALUE))) {
            assertThatThrownBy(() -> PLAIN.withLease(bad)).isInstanceOf(BadInputException.class);
        }
    }

    @Test
    void bothClientsReadWhatAnAnswerSaysBesideItsOutcome() throws IOException {
        try (ScriptedController controller = new ScriptedController(2)) {
            byte[] answer = controller.reply(102, "03 00 0000 0201 10", "");
            controller.forge(AskDecoder.TEMPLATE_ID, answer);
            try (HeadroomClient client = HeadroomClient.connect(controller.endpoint())) {
                assertThat(client.ask(URGENT)).isEqualTo(new Decision(Outcome.FITS, "east", 258, Outcome.NO_CELL_RATE));
            }
            controller.forge(AskDecoder.TEMPLATE_ID, answer);
            try (PipelinedClient client = PipelinedClient.connect(controller.endpoint())) {
                List<String> seen = new ArrayList<>();
                client.ask(URGENT.path(client.directory()));
                client.release(1);
                while (client.inFlight() > 0) {
                    client.await((id, outcome, link) -> seen.add(client.preempted() + " " + client.wouldRefuse()));
                }
                assertThat(seen).containsExactly("258 NO_CELL_RATE", "0 null");
            }
        }
    }

    @Test
    void aListedCallHasItsTermsAndItsGrace() throws IOException {
        try (ScriptedController controller = new ScriptedController(2);
                HeadroomClient client = HeadroomClient.connect(controller.endpoint())) {
            assertThat(client.calls().get(0).spec().priority()).as("7/0").isNull();
            controller.forge(
                    GetCallsDecoder.TEMPLATE_ID,
                    controller.reply(
                            106,
                            "00000000",
                            "1800 0100 0700000000000000 00000000 0000 03 01 e8030000 05000000 0400 0100 0000 0000 2d00 0000 0000"));

            LiveCall call = client.calls().get(0);
            assertThat(List.of(call.spec().priority(), call.spec().lease(), call.graceMillis()))
                    .containsExactly(new Priority(3, 1), Duration.ofSeconds(1), 5L);
        }
    }

    @Test
    void aReportWhoseReplyIsLostCountsOnceAndOneThatIsLostIsRepeated() throws IOException {
        try (ScriptedController controller = new ScriptedController(2);
                HeadroomClient client = HeadroomClient.connect(controller.endpoint())) {
            controller.loseReply(ReportLoadDecoder.TEMPLATE_ID);
            assertThat(client.operator().reportLoad("east", 5).measuredBps()).isEqualTo(5);
            assertThat(controller.commands()).containsOnlyOnce(ReportLoadDecoder.TEMPLATE_ID);

            controller.forge(ReportLoadDecoder.TEMPLATE_ID, new byte[0]);
            assertThat(client.operator().reportLoad("east", 6).measuredBps()).isEqualTo(6);
        }
    }

    @Test
    void aRateOutOfRangeIsNotSent() throws IOException {
        try (ScriptedController controller = new ScriptedController(2);
                HeadroomClient client = HeadroomClient.connect(controller.endpoint())) {
            assertThatThrownBy(() -> client.operator().setCapacity("east", 10_000_001))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContainingAll("\"east\"", "10,000,000", "10,000,001");
            assertThatThrownBy(() -> client.operator().reportLoad("east", -1)).isInstanceOf(BadInputException.class);

            assertThat(controller.commands()).containsOnly(GetLinkDecoder.TEMPLATE_ID);
        }
    }

    @Test
    void nothingNewIsSentToAControllerOfVersion1() throws IOException {
        try (ScriptedController controller = new ScriptedController(1)) {
            try (HeadroomClient client = HeadroomClient.connect(controller.endpoint())) {
                assertTooNew(
                        () -> client.admit(1, URGENT),
                        () -> client.resync(Map.of(1L, LEASED)),
                        () -> client.renew(1),
                        client::renewAll,
                        client::notices,
                        () -> client.awaitNotices(Duration.ZERO),
                        () -> client.acknowledge(1),
                        () -> client.operator().setCapacity("east", 0),
                        () -> client.operator().reportLoad("east", 0));
            }
            try (PipelinedClient client = PipelinedClient.connect(controller.endpoint())) {
                assertTooNew(
                        () -> client.modify(1, URGENT.path(client.directory())),
                        () -> client.renew(1),
                        () -> client.subscribe((number, callId, reason, link, grace) -> {}));
                assertThat(client.inFlight()).isZero();
            }
            assertThat(controller.commands()).isEmpty();
        }
    }

    @Test
    void theShorterRepliesOfVersion1ReadAsPlainOnes() throws IOException {
        try (ScriptedController controller = new ScriptedController(1);
                HeadroomClient client = HeadroomClient.connect(controller.endpoint())) {
            assertThat(client.admit(1, PLAIN)).isEqualTo(new Decision(Outcome.ADMITTED, null));
            assertThat(client.calls()).containsExactly(new LiveCall("", 7, PLAIN, 0));
            assertThat(client.link("east"))
                    .extracting(LinkStatus::configuredBps, LinkStatus::enforced, LinkStatus::overbooked)
                    .containsExactly(10_000_000L, true, false);
        }
    }

    private static void assertTooNew(ThrowingCallable... requests) {
        for (ThrowingCallable request : requests) {
            assertThatThrownBy(request)
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContainingAll("speaks version 1", "upgrade the controller");
        }
    }
}

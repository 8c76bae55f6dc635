package dev.headroom.protocol.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.ClusterStatus.Member;
import dev.headroom.protocol.client.ClusterStatus.Role;
import dev.headroom.protocol.sbe.AdmitDecoder;
import dev.headroom.protocol.sbe.DeclareDecoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.GetClusterDecoder;
import dev.headroom.protocol.sbe.HelloDecoder;
import dev.headroom.protocol.sbe.ReloadDecoder;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import javax.net.ssl.SSLContext;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(30)
class FailoverTest {
    private static final int ADMIT = AdmitDecoder.TEMPLATE_ID;
    private static final CallSpec CALL = CallSpec.of(List.of("east"), "small");

    /** For tests that wait for a patience, which is a third of it, or for all of it. */
    private static final Duration SHORT = Duration.ofMillis(1800);

    private final ScriptedController first = new ScriptedController(2);
    private final ScriptedController second = new ScriptedController(2);
    private final Endpoint both = Endpoint.of(
            ClusterAddress.of(first.endpoint().address(), second.endpoint().address()), "a");
    private final List<Long> seen = new ArrayList<>();
    private final AnswerHandler answers = (id, outcome, link) -> seen.add(id);

    FailoverTest() throws IOException {}

    @AfterEach
    void stop() throws IOException {
        first.close();
        second.close();
    }

    @Test
    void aClientStaysUntilItsMemberFailsAndKeepsItsSessionAndEpoch() throws IOException {
        try (HeadroomClient client = HeadroomClient.connect(both)) {
            client.admit(1, CALL);
            assertThat(second.hellos()).isEmpty();
            first.loseReply(ADMIT);
            client.admit(2, CALL);
            client.admit(3, CALL);
            second.refuse(message -> true, FaultCode.NO_MAJORITY);
            assertThat(client.admit(4, CALL).outcome()).isEqualTo(Outcome.ADMITTED);
        }
        assertThat(first.commands()).hasSize(3);
        assertThat(second.commands()).hasSize(2);
        assertThat(second.hellos()).containsExactly(first.hellos().get(0).replace(" 0", " 1"));
    }

    @Test
    void theFirstConnectPassesTheAbsentAndTheFull(@TempDir Path folder) throws IOException {
        first.refuse(message -> true, FaultCode.NO_RESOURCE);
        List<SocketAddress> list = new ArrayList<>(absent(folder));
        list.addAll(ClusterAddress.membersOf(both.address()));
        HeadroomClient.connect(ClusterAddress.of(list), "a").close();
        assertThat(second.hellos()).hasSize(1);

        second.refuse(message -> true, FaultCode.NO_RESOURCE);
        assertThatThrownBy(() -> HeadroomClient.connect(both)).hasMessage("NO_RESOURCE");
        assertThat(second.hellos()).hasSize(2);
    }

    @Test
    void aListWhereNobodyListensFailsAtOnceAndNamesEveryAddress(@TempDir Path folder) {
        Endpoint nobody = Endpoint.of(ClusterAddress.of(absent(folder)), "a").withTimeout(Duration.ofHours(1));
        assertThatThrownBy(() -> PipelinedClient.connect(nobody))
                .isInstanceOf(ConnectException.class)
                .hasMessageContainingAll(folder + "/a (", "shm:" + folder + "/b (", "unresolved:7931 (unknown host");
    }

    @Test
    void aFaultThatEveryMemberWouldGiveIsNotRepeated() throws IOException {
        try (HeadroomClient client = HeadroomClient.connect(both)) {
            first.forge(ADMIT, first.fault(FaultCode.NO_RESOURCE));
            assertThatThrownBy(() -> client.admit(1, CALL)).hasMessage("NO_RESOURCE");
            first.refuse(message -> true, FaultCode.FENCED);
            assertThatThrownBy(() -> client.admit(1, CALL)).hasMessage("FENCED");
        }
        assertThat(second.hellos()).isEmpty();
    }

    @Test
    void aResyncStartsOverAtTheNextMember() throws IOException {
        first.refuse(message -> message == DeclareDecoder.TEMPLATE_ID, FaultCode.NO_MAJORITY);
        try (HeadroomClient client = HeadroomClient.connect(both)) {
            client.resync(Map.of(1L, CALL));
        }
        assertThat(second.commands()).containsExactly(11, 12, 13);
    }

    @Test
    void aSilentMemberIsPassedAndSilenceEverywhereIsATimeOut() throws IOException {
        try (HeadroomClient client = HeadroomClient.connect(both.withTimeout(SHORT))) {
            first.ignore(message -> true);
            assertThat(client.admit(1, CALL).outcome()).isEqualTo(Outcome.ADMITTED);
            second.ignore(message -> true);
            assertThatThrownBy(() -> client.admit(2, CALL))
                    .isInstanceOf(SocketTimeoutException.class)
                    .hasMessageContainingAll(both.address().toString().split(","));
        }
    }

    @Test
    void aSlowReloadIsNotSentToAnotherMember() throws IOException {
        first.ignore(message -> message == ReloadDecoder.TEMPLATE_ID);
        try (HeadroomClient client = HeadroomClient.connect(both.withTimeout(SHORT))) {
            assertThatThrownBy(() -> client.operator().reload("/new")).isInstanceOf(SocketTimeoutException.class);
        }
        assertThat(second.hellos()).isEmpty();
    }

    @Test
    void aRepeatedReloadDoesNotClaimThatTheOldTablesStay() throws IOException {
        first.loseReply(ReloadDecoder.TEMPLATE_ID);
        second.forge(ReloadDecoder.TEMPLATE_ID, second.fault(FaultCode.RELOAD_REFUSED));
        try (HeadroomClient client = HeadroomClient.connect(both)) {
            assertThatThrownBy(() -> client.operator().reload("/new")).hasMessageContaining("a repeat");
        }
    }

    @Test
    void oneAddressIsTriedAgainAfterNoMajorityWhichOutranksALaterSilence() throws IOException {
        first.forge(HelloDecoder.TEMPLATE_ID, first.fault(FaultCode.NO_MAJORITY));
        try (HeadroomClient client = HeadroomClient.connect(first.endpoint().withTimeout(SHORT))) {
            first.forge(ADMIT, first.fault(FaultCode.NO_MAJORITY));
            assertThat(client.admit(1, CALL).outcome()).isEqualTo(Outcome.ADMITTED);
            first.forge(ADMIT, first.fault(FaultCode.NO_MAJORITY));
            first.ignore(message -> message == HelloDecoder.TEMPLATE_ID);
            assertNoMajority(() -> client.admit(2, CALL));
        }
    }

    @Test
    void aPollingClientRepeatsInOrderAfterSilenceAndAfterNoMajority() throws IOException {
        try (PipelinedClient client = PipelinedClient.connect(both.withTimeout(SHORT))) {
            CallPath path = client.directory().path(List.of("east"), "small");
            first.ignore(message -> true);
            client.admit(1, path);
            client.admit(2, path);
            pollAll(client);
            first.ignore(message -> false);
            second.refuse(message -> message == ADMIT, FaultCode.NO_MAJORITY);
            client.confirm(1);
            client.admit(3, path);
            pollAll(client);

            first.refuse(message -> message == ADMIT, FaultCode.NO_MAJORITY);
            client.admit(4, path);
            assertNoMajority(() -> pollAll(client));
            second.refuse(message -> false, FaultCode.NO_MAJORITY);
            client.await(answers);
        }
        assertThat(seen).containsExactly(1L, 2L, 3L, 4L, 5L);
    }

    @Test
    void anIdlePollingSubscriberLeavesASilentMember() throws IOException {
        first.expire(7);
        second.expire(7, 8);
        try (PipelinedClient client = PipelinedClient.connect(both.withTimeout(SHORT))) {
            client.subscribe((number, callId, reason, link, graceMillis) -> {
                seen.add(callId);
                first.ignore(message -> true);
            });
            while (seen.size() < 2 && !Thread.currentThread().isInterrupted()) {
                client.poll(answers);
            }
        }
        assertThat(seen).containsExactly(7L, 8L);
    }

    @Test
    void aWaitingSubscriberLeavesASilentMember() throws IOException {
        first.expire(7);
        second.expire(7, 8);
        try (HeadroomClient client = HeadroomClient.connect(both.withTimeout(SHORT))) {
            assertThat(client.awaitNotices(Duration.ofHours(1))).hasSize(1);
            first.ignore(message -> true);
            assertThat(client.awaitNotices(Duration.ofHours(1)))
                    .extracting(Notice::callId)
                    .containsExactly(8L);
        }
    }

    @Test
    void onlyAMemberDescribesACluster() throws IOException {
        int ask = GetClusterDecoder.TEMPLATE_ID;
        String members = "0900 0200 0000000000000000 03 0010000000000000 06";
        try (HeadroomClient client = HeadroomClient.connect(first.endpoint())) {
            first.forge(ask, first.reply(111, "00 ff", members));
            assertThat(client.cluster())
                    .contains(new ClusterStatus(
                            0,
                            OptionalInt.empty(),
                            List.of(new Member(Role.CANDIDATE, 0), new Member(Role.UNREACHABLE, 4096))));
            first.forge(ask, first.reply(111, "ff ff", "0900 0000"));
            assertThat(client.cluster()).isEmpty();
            first.forge(ask, first.reply(111, "02 00", members));
            assertThatThrownBy(client::cluster).isInstanceOf(ProtocolException.class);
            first.restart(1, false);
            assertThat(client.cluster()).isEmpty();
        }
    }

    @Test
    void aListIsCheckedWhenItIsMade(@TempDir Path folder) throws Exception {
        SocketAddress tcp = first.endpoint().address();
        assertThatThrownBy(ClusterAddress::of).isInstanceOf(BadInputException.class);
        assertThatThrownBy(() -> ClusterAddress.of(Collections.nCopies(17, tcp)))
                .hasMessage("a list has 1 to 16 addresses, got 17");
        assertThatThrownBy(() -> ClusterAddress.of(tcp, both.address())).isInstanceOf(BadInputException.class);
        ClusterAddress mixed = ClusterAddress.of(absent(folder));
        SSLContext tls = SSLContext.getDefault();
        assertThat(new Endpoint(mixed, "a", SHORT, tls).address()).isEqualTo(ClusterAddress.of(absent(folder)));
        assertThatThrownBy(() -> new Endpoint(mixed, "", SHORT, tls)).hasMessageContaining("common name");
    }

    private void pollAll(PipelinedClient client) throws IOException {
        client.flush();
        while (client.inFlight() > 0 && !Thread.currentThread().isInterrupted()) {
            client.poll(answers);
        }
    }

    private static void assertNoMajority(ThrowingCallable call) {
        assertThatThrownBy(call).hasMessage("NO_MAJORITY").matches(e -> ((FaultException) e).isNoMajority());
    }

    private static List<SocketAddress> absent(Path folder) {
        return List.of(
                UnixDomainSocketAddress.of(folder.resolve("a")),
                SharedMemoryAddress.of(folder.resolve("b")),
                InetSocketAddress.createUnresolved("unresolved", 7931));
    }
}

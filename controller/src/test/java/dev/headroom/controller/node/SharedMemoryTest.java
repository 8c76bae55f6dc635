package dev.headroom.controller.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.Requests;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.Notice;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.client.SharedMemoryAddress;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.NameKind;
import dev.headroom.protocol.wire.Frames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import org.agrona.concurrent.UnsafeBuffer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The transport, with clients that behave. */
@Timeout(60)
class SharedMemoryTest {
    private static final CallPath CALL = CallPath.of(0, 0);

    private RunningServer server;
    private Endpoint endpoint;

    @BeforeEach
    void prepare(@TempDir Path folder) throws IOException {
        server = new RunningServer(folder);
        endpoint = Endpoint.of(SharedMemoryAddress.of(server.socket), "ctl");
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void pipelinedRequestsAreAnsweredInOrderAsBothRingsWrap(boolean epoll) throws Exception {
        server.epoll = epoll;
        server.start();
        SplittableRandom random = new SplittableRandom(1);
        Set<Long> up = new HashSet<>();
        Deque<Outcome> due = new ArrayDeque<>();
        try (PipelinedClient client = PipelinedClient.connect(endpoint)) {
            for (int trip = 0; trip < 300; trip++) {
                for (int left = 1 + random.nextInt(trip % 10 == 0 ? PipelinedClient.MAX_IN_FLIGHT : 9);
                        left > 0;
                        left--) {
                    long call = random.nextInt(500);
                    due.add(up.add(call) ? Outcome.ADMITTED : Outcome.RELEASED);
                    if (due.getLast() == Outcome.ADMITTED) {
                        client.admit(call, CALL);
                    } else {
                        up.remove(call);
                        client.release(call);
                    }
                }
                while (client.inFlight() > 0) {
                    client.await((request, outcome, link) -> assertThat(outcome).isEqualTo(due.remove()));
                }
            }
        }
        server.awaitConnections(0);
        assertThat(due).isEmpty();
        assertThat(server.log).isEmpty();
    }

    @Test
    void aFrameMaySpanRecordsAndWakesASleepingController() throws Exception {
        server.start();
        try (RawRings client = new RawRings(server).hello("a")) {
            byte[] admit = Requests.bytes(client.requests.admit(1, CALL, 0));
            server.await(client::isControllerAsleep);
            client.send(Arrays.copyOf(admit, 3));
            server.await(client::isControllerAsleep);
            client.send(Arrays.copyOfRange(admit, 3, admit.length));

            assertThat(client.readRecord().get(20)).isEqualTo((byte) Outcome.ADMITTED.code());
        }
    }

    @Test
    void repliesThatOverflowTheRingWaitUntilTheClientReads() throws Exception {
        server.start();
        try (RawRings client = new RawRings(server).hello("a")) {
            byte[] request = Requests.bytes(client.requests.getNames(NameKind.CLASS, 0));
            client.send(request);
            int replyBytes = client.readRecord().capacity();
            client.send(RawClient.repeat(new UnsafeBuffer(request), 300));
            server.await(() -> client.memory.getIntVolatile(0) == 3);

            int bytes = 0;
            while (bytes < 300 * replyBytes) {
                bytes += client.readRecord().capacity();
            }
            assertThat(bytes).isEqualTo(300 * replyBytes).isGreaterThan(10 * RawRings.CAPACITY);
        }
    }

    @Test
    void aClosingFaultArrivesBeforeTheEnd() throws Exception {
        server.start();
        try (RawRings client = new RawRings(server)) {
            client.send(Requests.bytes(client.requests.release(1)));
            client.awaitEnd();

            assertThat(client.readRecord().get(20)).isEqualTo((byte) FaultCode.HANDSHAKE_NEEDED.value());
            assertThat(client.readRecord()).isNull();
        }
    }

    @Test
    void aNoticeWakesASleepingClient() throws Exception {
        server.start();
        try (HeadroomClient client = HeadroomClient.connect(endpoint)) {
            client.hold(
                    5, CallSpec.of(List.of("east"), client.directory().classes().get(0)), Duration.ofMillis(50));

            assertThat(client.awaitNotices(Duration.ofSeconds(30)))
                    .extracting(Notice::callId)
                    .containsExactly(5L);
        }
    }

    @Test
    void aClientThatOnlyPollsFindsTheRestartedController() throws Exception {
        server.start();
        try (PipelinedClient client = PipelinedClient.connect(endpoint)) {
            client.admit(1, CALL);
            client.await((request, outcome, link) -> {});
            server.close();
            server.start();
            client.release(1);
            client.flush();

            List<Outcome> outcomes = new ArrayList<>();
            server.await(() -> client.poll((request, outcome, link) -> outcomes.add(outcome)) > 0);
            assertThat(outcomes).containsExactly(Outcome.RELEASED);
        }
    }

    @Test
    void socketClientsKeepTheirTurnsBesideABusyRing() throws Exception {
        server.start();
        AtomicBoolean done = new AtomicBoolean();
        try (PipelinedClient busy = PipelinedClient.connect(endpoint);
                RawClient other = new RawClient(server, RawClient.Transport.TCP)) {
            FutureTask<Long> load = new FutureTask<>(() -> {
                long answers = 0;
                do {
                    while (busy.ask(CALL) != PipelinedClient.BACK_PRESSURED) {
                        Thread.onSpinWait();
                    }
                    answers += busy.await((request, outcome, link) -> {});
                } while (!done.get());
                return answers;
            });
            new Thread(load).start();
            other.hello();
            for (int trip = 0; trip < 200; trip++) {
                other.send(other.requests.release(trip));
                assertThat(other.readFrame()).isNotNull();
            }
            done.set(true);
            assertThat(load.get()).isPositive();
        }
    }

    @Test
    void theFileHasTheSocketsPermissionsAndIsNotLeftBehind() throws Exception {
        Path left = Files.createFile(server.socket.resolveSibling("socket.1f.ring"));
        Path anothers = Files.createFile(server.socket.resolveSibling("socket.b.1f.ring"));
        server.start();
        assertThat(left).doesNotExist();
        assertThat(anothers).exists();

        Files.setPosixFilePermissions(server.socket, PosixFilePermissions.fromString("rw-r-----"));
        Path neverUsed;
        try (RawRings client = new RawRings(server)) {
            neverUsed = client.path;
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(neverUsed)))
                    .isEqualTo("rw-------");
        }
        server.await(() -> Files.notExists(neverUsed));
        try (RawRings used = new RawRings(server).hello("a");
                RawRings waiting = new RawRings(server)) {
            server.await(() -> Files.notExists(used.path));
            server.close();
            assertThat(waiting.path).doesNotExist();
        }
    }

    @Test
    void theFileIsDeletedAlsoIfTheFirstRequestIsFoundWithoutAWakeUp() throws Exception {
        server.start();
        try (RawRings client = new RawRings(server)) {
            byte[] hello = Requests.bytes(client.requests.hello("a", Frames.VERSION, 0, 0));
            client.memory.putIntVolatile(client.begin(hello), 8 + hello.length);

            assertThat(client.readRecord()).isNotNull();
            server.await(() -> Files.notExists(client.path));
        }
    }

    @Test
    void aClientPastTheLimitIsToldWhy() throws Exception {
        server.maxConnections = 1;
        server.start();
        try (RawRings first = new RawRings(server)) {
            first.hello("a");
            assertThatThrownBy(() -> HeadroomClient.connect(endpoint)).hasMessageContaining("--max-connections");
        }
    }
}

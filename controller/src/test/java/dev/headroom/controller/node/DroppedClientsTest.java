package dev.headroom.controller.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.headroom.controller.Requests;
import dev.headroom.controller.node.RawClient.Transport;
import dev.headroom.controller.transport.tcp.TurnedAway;
import dev.headroom.protocol.sbe.FaultDecoder;
import dev.headroom.protocol.sbe.NameKind;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.agrona.CloseHelper;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which clients lose their connection, and what the log says of it. */
@Timeout(60)
class DroppedClientsTest {
    private static final byte[] PART_OF_A_FRAME = {40, 0, 0, 0, 1};

    private final TestClocks clocks = new TestClocks(System.currentTimeMillis());
    private RunningServer server;

    @BeforeEach
    void prepare(@TempDir Path folder) throws IOException {
        server = new RunningServer(folder);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void stalledClientsAreDroppedAndAnIdleOneIsNot() throws Exception {
        server.clocks = clocks;
        server.start();
        try (RawClient idle = new RawClient(server, Transport.TCP).hello();
                RawClient mute = new RawClient(server, Transport.TCP);
                RawClient inAFrame = new RawClient(server, Transport.TCP).hello();
                RawClient deaf = new RawClient(server, Transport.UNIX).hello()) {
            inAFrame.send(PART_OF_A_FRAME);
            deaf.send(RawClient.repeat(deaf.requests.getNames(NameKind.CLASS, 0), 500));
            server.await(() -> {
                clocks.pass(1000);
                return server.log.size() >= 3;
            });

            assertThat(server.log)
                    .map(line -> line.replaceFirst("^127.0.0.1:\\d+", "PEER"))
                    .containsExactlyInAnyOrder(
                            "PEER: dropped a client: it has sent no Hello",
                            "PEER: dropped the client ctl: it has stalled in a frame",
                            "the Unix socket: dropped the client ctl: it does not read its replies");
            assertThat(mute.readToEnd()).isEmpty();
            idle.send(idle.requests.release(1));
            assertThat(idle.readFrame()).isNotNull();
        }
    }

    @Test
    void theControllersOwnStallDropsNobody() throws Exception {
        server.clocks = clocks;
        server.start();
        try (RawClient client = new RawClient(server, Transport.UNIX).hello()) {
            byte[] release = Requests.bytes(client.requests.release(1));
            client.send(Arrays.copyOf(release, 5));
            for (int check = 0; check < 3; check++) {
                server.whileStalled(() -> clocks.pass(100));
            }
            server.whileStalled(() -> clocks.pass(60_000));
            server.whileStalled(() -> client.send(Arrays.copyOfRange(release, 5, release.length)));

            assertThat(client.readFrame()).isNotNull();
        }
    }

    @Test
    void aHangUpInAFrameAndAClientPastTheLimitAreLoggedWithRepeatsCounted() throws Exception {
        server.maxConnections = 1;
        server.start();
        try (RawClient client = new RawClient(server, Transport.TCP).hello()) {
            for (int attempt = 0; attempt < 20; attempt++) {
                try (RawClient extra = new RawClient(server, Transport.TCP)) {
                    assertThat(extra.readToEnd()).hasSize(1);
                }
            }
            client.send(PART_OF_A_FRAME);
        }
        server.awaitLine("dropped the client ctl: it hung up in the middle of a frame");
        server.close();

        assertThat(server.log)
                .filteredOn(line -> line.contains("a client is turned away"))
                .hasSizeBetween(2, 5)
                .last()
                .asString()
                .contains("more time");
    }

    @ParameterizedTest
    @CsvSource({"UNIX, true", "UNIX, false", "TCP, true", "TCP, false"})
    void aClientPastTheLimitMayStillSendWhenItsFaultHasGoneOut(Transport transport, boolean epoll) throws Exception {
        server.maxConnections = 1;
        server.epoll = epoll;
        server.start();
        try (RawClient first = new RawClient(server, transport).hello();
                RawClient late = new RawClient(server, transport)) {
            ByteBuffer fault = late.readFrame();
            assertThat(fault.getShort(2)).isEqualTo((short) FaultDecoder.TEMPLATE_ID);
            assertThat(fault.array()).asString(UTF_8).contains("--max-connections");
            assertThat(late.readToEnd()).isEmpty();

            // More than the sockets hold, so the controller must be reading.
            assertThatNoException().isThrownBy(() -> late.send(new byte[16 << 20]));
            first.send(first.requests.getNames(NameKind.LINK, 0));
            assertThat(first.readFrame()).isNotNull();
        }
    }

    @Test
    void ofManyClientsPastTheLimitTheOldestAreClosed() throws Exception {
        server.maxConnections = 1;
        server.start();
        List<RawClient> clients = new ArrayList<>(List.of(new RawClient(server, Transport.UNIX).hello()));
        try {
            for (int late = 1; late <= TurnedAway.MOST_OPEN + 1; late++) {
                clients.add(new RawClient(server, Transport.UNIX));
                assertThat(clients.get(late).readToEnd()).containsExactly(FaultDecoder.TEMPLATE_ID);
            }

            assertThatIOException().isThrownBy(() -> clients.get(1).send(PART_OF_A_FRAME));
            assertThatNoException().isThrownBy(() -> clients.get(2).send(PART_OF_A_FRAME));
        } finally {
            CloseHelper.closeAll(clients);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void keepAliveStartsWithinHalfAMinute(boolean epoll) throws Exception {
        assumeTrue(Files.exists(Path.of("/proc/net/tcp")));
        server.epoll = epoll;
        server.start();
        try (RawClient client = new RawClient(server, Transport.TCP)) {
            client.hello();
            server.await(() -> !keepAliveSeconds().isEmpty());

            assertThat(keepAliveSeconds()).singleElement().matches(seconds -> seconds <= 30);
        }
    }

    /** Linux lists each socket's timer as its kind, which is 2 for keep-alive, and the hundredths of a second that are left. */
    private List<Long> keepAliveSeconds() throws IOException {
        List<String> sockets = new ArrayList<>(Files.readAllLines(Path.of("/proc/net/tcp")));
        if (Files.exists(Path.of("/proc/net/tcp6"))) {
            sockets.addAll(Files.readAllLines(Path.of("/proc/net/tcp6")));
        }
        String port = ":%04X".formatted(server.controller.address().getPort());
        return sockets.stream()
                .map(line -> line.strip().split(" +"))
                .filter(fields -> fields[1].endsWith(port) && fields[5].startsWith("02:"))
                .map(fields -> Long.parseLong(fields[5].substring(3), 16) / 100)
                .toList();
    }
}

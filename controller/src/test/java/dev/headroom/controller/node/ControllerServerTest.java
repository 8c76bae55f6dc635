package dev.headroom.controller.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.headroom.controller.TestTables;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.service.TableSet;
import dev.headroom.controller.transport.Access;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.AnswerHandler;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.Decision;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.LinkStatus;
import dev.headroom.protocol.client.LiveCall;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.table.Tables;
import io.netty.channel.epoll.Epoll;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class ControllerServerTest {
    private static final List<String> EAST = List.of("east");

    @TempDir
    Path folder;

    private ControllerServer start(Tables tables) throws IOException {
        return ControllerServer.start(tables, folder, 0, 20_000);
    }

    static Platform platform(boolean preferEpoll) {
        return new Platform(new SystemClocks(), new OperatorLog(line -> {}), preferEpoll && Epoll.isAvailable());
    }

    private static Tables wide() {
        return TestTables.oneLink("east", List.of("small"), TestTables.sum(10_000, 1));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void answersOverEitherTransport(boolean preferEpoll) throws IOException {

        try (ControllerServer server = new ControllerServer(
                        TableSet.of(TestTables.threeLinks()),
                        Storage.in(folder),
                        Access.loopback(0, null),
                        Tuning.plain(10),
                        platform(preferEpoll));
                HeadroomClient client = HeadroomClient.connect(server.address(), "switch-a")) {
            assertThat(server.address().getAddress().isLoopbackAddress()).isTrue();
            assertThat(client.admit(1, List.of("west", "west"), "large").admitted())
                    .isTrue();
            assertThat(client.admit(2, List.of("east", "west"), "large"))
                    .isEqualTo(new Decision(Outcome.NO_CELL_RATE, "west"));
            assertThat(client.ask(List.of("east", "north"), "small"))
                    .isEqualTo(new Decision(Outcome.UNKNOWN_LINK, "north"));
            assertThat(client.ask(EAST, "small").outcome()).isEqualTo(Outcome.FITS);
            assertThat(client.link("west").classes()).containsEntry("small", new LinkStatus.ClassStatus(0, 2));
            assertThat(client.release(1).outcome()).isEqualTo(Outcome.RELEASED);
            assertThat(client.release(1).outcome()).isEqualTo(Outcome.UNKNOWN_CALL);
            assertThat(client.status().calls()).isZero();
        }
    }

    @Test
    void aRestartBringsBackEachOwnersCalls() throws IOException {
        try (ControllerServer server = start(wide());
                HeadroomClient first = HeadroomClient.connect(server.address(), "switch-a");
                HeadroomClient second = HeadroomClient.connect(server.address(), "switch-b")) {
            for (int id = 0; id < 200; id++) {
                first.admit(id, Collections.nCopies(Limits.MAX_PATH_LINKS, "east"), "small");
            }
            first.release(7);
            second.admit(7, EAST, "small");
        }
        try (ControllerServer server = start(wide());
                HeadroomClient second = HeadroomClient.connect(server.address(), "switch-b");
                HeadroomClient first = HeadroomClient.connect(server.address(), "switch-a")) {
            assertThat(second.calls()).containsExactly(new LiveCall("", 7, CallSpec.of(EAST, "small"), 0));
            assertThat(first.calls())
                    .extracting(LiveCall::id)
                    .hasSize(199)
                    .doesNotHaveDuplicates()
                    .doesNotContain(7L);
            assertThat(first.link("east").calls()).isEqualTo(199 * Limits.MAX_PATH_LINKS + 1);
        }
    }

    @Test
    void pipelinedAnswersComeInOrderAndTheClientAllocatesNothingForThem() throws IOException {
        try (ControllerServer server = start(wide());
                PipelinedClient client = PipelinedClient.connect(Endpoint.of(server.address(), "switch-a"))) {
            CallPath path = client.directory().path(EAST, "small");
            long[] lastIdAndAdmitted = {client.ask(path) - 1, 0};
            AnswerHandler handler = (requestId, outcome, link) -> {
                lastIdAndAdmitted[0] = requestId == lastIdAndAdmitted[0] + 1 ? requestId : Long.MIN_VALUE;
                lastIdAndAdmitted[1] += outcome == Outcome.ADMITTED ? 1 : 0;
            };
            client.admit(0, path);
            client.await(handler);
            ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
            long before = threads.getCurrentThreadAllocatedBytes();
            for (long id = 1; id < 100_000; id++) {
                while (client.admit(id, path) == PipelinedClient.BACK_PRESSURED) {
                    client.await(handler);
                }
            }
            while (client.inFlight() > 0) {
                client.await(handler);
            }
            long allocated = threads.getCurrentThreadAllocatedBytes() - before;

            assertThat(allocated).as("less than a byte a request").isLessThan(100_000);
            assertThat(lastIdAndAdmitted[0]).isGreaterThan(100_000);
            assertThat(lastIdAndAdmitted[1]).isEqualTo(10_000);
        }
    }

    @Test
    void everyNameOfALargeSwitchReachesTheClient() throws IOException {
        List<Tables.LinkEntry> links = IntStream.range(0, Limits.MAX_LINKS)
                .mapToObj(link -> new Tables.LinkEntry("%064d".formatted(link), 0))
                .toList();
        Tables tables = new Tables(wide().classes(), links, wide().tables());
        try (ControllerServer server = start(tables);
                HeadroomClient client = HeadroomClient.connect(server.address(), "switch-a")) {
            assertThat(client.directory().links()).isEqualTo(tables.directory().links());
        }
    }

    @Test
    void aSecondServerIsRefusedTheFolderAndThePort() throws IOException {
        try (ControllerServer server = start(wide())) {
            assertThatThrownBy(() -> start(wide()))
                    .hasMessageContaining("another controller is using this data folder");
            assertThatThrownBy(() -> ControllerServer.start(
                            wide(), folder.resolve("other"), server.address().getPort(), 1))
                    .hasMessageContaining("choose another");
        }
    }

    @Test
    void aSilentPeerTimesOut() throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertThatThrownBy(() -> HeadroomClient.connect(
                            Endpoint.of(silent.getLocalSocketAddress(), "a").withTimeout(Duration.ofMillis(50))))
                    .isInstanceOf(SocketTimeoutException.class);
        }
    }

    @Test
    void aWarmUpLeavesNoCallAndNoFileBehind() throws IOException {
        try (ControllerServer server = ControllerServer.start(
                        TableSet.of(wide()),
                        Storage.in(folder),
                        Access.loopback(0, null),
                        new Tuning(10, true, false));
                HeadroomClient client = HeadroomClient.connect(server.address(), "switch-a")) {
            assertThat(client.link("east").calls()).isZero();
            assertThat(client.status().requests()).as("only this client's").isLessThan(50);
            assertThat(folder.resolve("warm-up")).doesNotExist();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aPollingServerStillLetsHoldsExpireAndStops(boolean preferEpoll) throws Exception {
        try (ControllerServer server = new ControllerServer(
                        TableSet.of(wide()),
                        Storage.in(folder),
                        Access.loopback(0, null),
                        new Tuning(10, false, true),
                        platform(preferEpoll));
                HeadroomClient client = HeadroomClient.connect(server.address(), "switch-a")) {
            assertThat(client.hold(1, CallSpec.of(EAST, "small"), Duration.ofMillis(1))
                            .admitted())
                    .isTrue();
            Thread.sleep(30);
            assertThat(client.confirm(1).outcome()).isEqualTo(Outcome.UNKNOWN_CALL);
        }
    }
}

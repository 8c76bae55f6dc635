package dev.headroom.controller.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.controller.cluster.Membership;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.metrics.MetricsServer;
import dev.headroom.controller.service.TableSet;
import dev.headroom.controller.transport.Access;
import dev.headroom.protocol.client.ClusterStatus;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.wire.TlsFiles;
import io.netty.channel.epoll.Epoll;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.UnixDomainSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;

/** Three members in this process, on loopback. Each has a port, a Unix socket and metrics, and "ctl" as its operator. */
final class TestCluster implements AutoCloseable {
    static final Duration PATIENCE = Duration.ofSeconds(60);

    /** The least, so that a little load brings a snapshot. */
    static final int SEGMENT_BYTES = 65_536;

    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final int MEMBERS = 3;
    private static final int PORTS_EACH = 10;
    private static final int MAX_CALLS = 1000;

    /** One member, through its restarts. */
    final class Node {
        final int number;
        final Path data;
        final Path socket;
        final List<String> log = new CopyOnWriteArrayList<>();

        // A test may set these before a start.
        TableSet tables;
        TlsFiles tls;

        ControllerServer server;
        private MetricsServer metrics;

        private Node(int number, Path folder, TableSet tables) {
            this.number = number;
            this.tables = tables;
            data = folder.resolve("data-" + number);
            socket = folder.resolve("socket-" + number);
        }

        void start() throws IOException {
            start(new Membership(addresses, number));
        }

        /** Null for a single controller. */
        void start(Membership membership) throws IOException {
            Set<String> operators = Set.of("ctl");
            server = new ControllerServer(
                    new Setup(
                            tables,
                            new Storage(data, false, SEGMENT_BYTES, Storage.DEFAULT_HISTORY_BYTES, false),
                            MAX_CALLS,
                            operators,
                            new Platform(new SystemClocks(), new OperatorLog(log::add), Epoll.isAvailable())),
                    new Access(new InetSocketAddress(LOOPBACK, 0), socket, tls, null, operators, 50, PATIENCE),
                    Tuning.plain(MAX_CALLS),
                    membership);
            metrics = new MetricsServer(new InetSocketAddress(LOOPBACK, 0));
            metrics.watch(server.metrics());
        }

        void stop() {
            CloseHelper.closeAll(server, metrics);
            server = null;
            metrics = null;
        }

        ClusterStatus status() {
            return server.cluster().orElseThrow();
        }

        /** Through its Unix socket. */
        HeadroomClient connect(String owner) throws IOException {
            return HeadroomClient.connect(
                    Endpoint.of(UnixDomainSocketAddress.of(socket), owner).withTimeout(PATIENCE));
        }

        /** The whole HTTP response. */
        String get(String path) throws IOException {
            try (Socket http = new Socket(LOOPBACK, metrics.address().getPort())) {
                http.getOutputStream()
                        .write(("GET " + path + " HTTP/1.1\r\nHost: localhost\r\n\r\n")
                                .getBytes(StandardCharsets.UTF_8));
                http.shutdownOutput();
                return new String(http.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            }
        }

        boolean hasLogged(String words) {
            return log.stream().anyMatch(line -> line.contains(words));
        }
    }

    final List<Node> nodes;
    private final List<InetSocketAddress> addresses;

    TestCluster(Path folder, TableSet tables) {
        // Below the ephemeral range, and apart from those of another build on this machine.
        int first = IntStream.iterate(
                        20_000 + (int) (ProcessHandle.current().pid() % 200) * MEMBERS * PORTS_EACH,
                        port -> port < 32_000,
                        port -> port + MEMBERS * PORTS_EACH)
                .filter(port ->
                        IntStream.range(port, port + MEMBERS * PORTS_EACH).allMatch(TestCluster::isFree))
                .findFirst()
                .orElseThrow();
        addresses = IntStream.range(0, MEMBERS)
                .mapToObj(number -> new InetSocketAddress(LOOPBACK, first + number * PORTS_EACH))
                .toList();
        nodes = IntStream.range(0, MEMBERS)
                .mapToObj(number -> new Node(number, folder, tables))
                .toList();
    }

    List<Node> running() {
        return nodes.stream().filter(node -> node.server != null).toList();
    }

    /** Waits until all that run are ready and one leads, and returns that one. */
    Node awaitLeader() throws Exception {
        Node[] leader = new Node[1];
        await("a leader, and all members ready", () -> {
            List<Node> leaders = running().stream()
                    .filter(node -> node.status().role() == ClusterStatus.Role.LEADER)
                    .toList();
            leader[0] = leaders.size() == 1 ? leaders.get(0) : null;
            return leader[0] != null
                    && running().stream().allMatch(node -> node.status().role().isReady());
        });
        return leader[0];
    }

    Node awaitFollower() throws Exception {
        Node leader = awaitLeader();
        return running().stream()
                .filter(node -> node.number != leader.number)
                .findFirst()
                .orElseThrow();
    }

    void await(String what, Callable<Boolean> condition) throws Exception {
        for (long began = System.nanoTime(); !condition.call(); ) {
            assertThat(Duration.ofNanos(System.nanoTime() - began))
                    .as(() -> "the wait for " + what + ", with these logs: "
                            + nodes.stream().map(node -> node.log).toList())
                    .isLessThan(PATIENCE);
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
        }
    }

    @Override
    public void close() {
        nodes.forEach(Node::stop);
    }

    private static boolean isFree(int port) {
        try (DatagramSocket probe = new DatagramSocket(port, LOOPBACK)) {
            return probe.isBound();
        } catch (SocketException taken) {
            return false;
        }
    }
}

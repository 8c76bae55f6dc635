package dev.headroom.harness.bench;

import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.node.Tuning;
import dev.headroom.controller.transport.Access;
import dev.headroom.harness.ControllerProcess;
import dev.headroom.harness.PeerProcess;
import dev.headroom.harness.ScratchFolder;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.ControllerStatus;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.LinkStatus;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.io.Closeable;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;

/** A controller under load, and the connections that load it. Closing it takes their calls away. */
public final class Target implements Closeable {
    private static final String OWNER = "bench-";

    /**
     * A controller for the benchmark to start.
     *
     * @param links how many equal links; each connection has some to itself, so that its answers can be foreseen
     * @param calls about how many the links hold together
     */
    public record Setup(
            LinkKind kind,
            int links,
            int calls,
            boolean unixSocket,
            boolean sync,
            long segmentBytes,
            boolean busyPoll) {}

    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private final List<ControllerClient> clients = new ArrayList<>();
    private final SocketAddress address;
    private final HeadroomClient observer;

    private interface Opening {
        SocketAddress open(Target target) throws IOException;
    }

    private Target(Opening opening) throws IOException {
        try {
            address = opening.open(this);
            observer = keep(HeadroomClient.connect(address, Access.DEFAULT_OPERATOR));
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Starts a controller in a process of its own. Every answer is checked against an engine with the same tables. */
    public static Target start(Setup setup, int connections, Progress progress) throws IOException {
        Tables tables = Precompute.build(setup.kind.configuration(setup.links, setup.calls), progress);
        return new Target(target -> target.launch(setup, tables, connections));
    }

    /** Offers a running controller calls of every class on every link, and keeps up to {@code mostCalls}. */
    public static Target at(SocketAddress address, int connections, int mostCalls) throws IOException {
        return new Target(target -> target.join(address, connections, mostCalls));
    }

    public List<? extends BenchClient> clients() {
        return clients;
    }

    public SocketAddress address() {
        return address;
    }

    public ControllerStatus status() throws IOException {
        return observer.status();
    }

    /** Has the controller load its table file again. */
    public void reload() throws IOException {
        observer.operator().reload(observer.status().tablesFile());
    }

    int liveCalls() {
        return clients.stream().mapToInt(client -> client.churn().liveCalls()).sum();
    }

    long refusals() {
        return clients.stream().mapToLong(client -> client.churn().refusals()).sum();
    }

    @Override
    public void close() {
        CloseHelper.quietCloseAll(opened);
    }

    private SocketAddress launch(Setup setup, Tables tables, int connections) throws IOException {
        Path folder = keep(new ScratchFolder()).path();
        TableFile.write(tables, folder.resolve("bench.tables"));
        Path socket = setup.unixSocket ? folder.resolve("socket") : null;
        // Each connection stays within its share of the call table, since the answer checks cannot predict a full
        // table.
        int mostCalls = Math.max(Engine.DEFAULT_MAX_CALLS, 2 * setup.calls) / connections;
        int tableCalls = mostCalls + PipelinedClient.MAX_IN_FLIGHT;
        PeerProcess server = keep(ControllerProcess.start(
                folder.resolve("bench.tables"),
                new Storage(
                        folder.resolve("data"), setup.sync, setup.segmentBytes, Storage.DEFAULT_HISTORY_BYTES, false),
                socket,
                new Tuning(tableCalls * connections, true, setup.busyPoll),
                connections,
                List.of()));
        SocketAddress reached = socket == null ? server.address() : UnixDomainSocketAddress.of(socket);
        for (int number = 0; number < connections; number++) {
            Churn churn = new Churn(
                    setup.kind.paths(IntStream.iterate(number, link -> link < setup.links, link -> link + connections)),
                    mostCalls,
                    Churn.AnswerCheck.sameAs(new Engine(tables, tableCalls)));
            clients.add(keep(new ControllerClient(reached, OWNER + number, churn)));
        }
        return reached;
    }

    private SocketAddress join(SocketAddress running, int connections, int mostCalls) throws IOException {
        for (int number = 0; number < connections; number++) {
            // An empty resync releases an owner's calls: now those that a killed run has left, and later this run's.
            HeadroomClient sweeper = keep(HeadroomClient.connect(running, OWNER + number));
            sweeper.resync(Map.of());
            opened.push(() -> sweeper.resync(Map.of()));
            Map<String, LinkStatus> links = sweeper.links();

            List<CallPath> paths = new ArrayList<>();
            links.forEach((link, status) -> status.classes()
                    .keySet()
                    .forEach(name -> paths.add(CallSpec.of(List.of(link), name).path(sweeper.directory()))));
            clients.add(keep(new ControllerClient(
                    running,
                    OWNER + number,
                    new Churn(paths, mostCalls / connections, Churn.AnswerCheck.plausible()))));
        }
        return running;
    }

    private <T extends AutoCloseable> T keep(T resource) {
        opened.push(resource);
        return resource;
    }
}

package dev.headroom.harness.bench;

import dev.headroom.controller.transport.Access;
import dev.headroom.harness.Transport;
import dev.headroom.precompute.Progress;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.client.CallSpec;
import dev.headroom.protocol.client.ClusterAddress;
import dev.headroom.protocol.client.ControllerStatus;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.LinkStatus;
import java.io.Closeable;
import java.io.IOException;
import java.net.SocketAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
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
            Transport transport,
            boolean sync,
            long segmentBytes,
            boolean busyPoll) {}

    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private final List<BenchClient> clients = new ArrayList<>();
    private final List<Churn> churns = new ArrayList<>();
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
        return new Target(target -> target.launch(setup, connections, progress));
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
        return churns.stream().mapToInt(Churn::liveCalls).sum();
    }

    long refusals() {
        return churns.stream().mapToLong(Churn::refusals).sum();
    }

    @Override
    public void close() {
        CloseHelper.quietCloseAll(opened);
    }

    private SocketAddress launch(Setup setup, int connections, Progress progress) throws IOException {
        OwnController controller = keep(new OwnController(setup, connections, progress));
        SocketAddress reached = controller.address(setup.transport);
        for (int number = 0; number < connections; number++) {
            connect(reached, OWNER + number, controller.churn(number));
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
            connect(running, OWNER + number, new Churn(paths, mostCalls / connections, Churn.AnswerCheck.plausible()));
        }
        return running;
    }

    private void connect(SocketAddress to, String owner, Churn churn) throws IOException {
        churns.add(churn);
        clients.add(keep(
                to instanceof ClusterAddress || Transport.of(to) == Transport.SHM
                        ? new JavaClient(to, owner, churn)
                        : new ControllerClient(to, owner, churn)));
    }

    private <T extends AutoCloseable> T keep(T resource) {
        opened.push(resource);
        return resource;
    }
}

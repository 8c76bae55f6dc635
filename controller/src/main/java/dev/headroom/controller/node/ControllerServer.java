package dev.headroom.controller.node;

import dev.headroom.controller.cluster.Membership;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.engine.LinkView;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.metrics.Counters;
import dev.headroom.controller.metrics.MetricsSource;
import dev.headroom.controller.service.Decider;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.TableSet;
import dev.headroom.controller.transport.Access;
import dev.headroom.controller.transport.http.HttpAccess;
import dev.headroom.controller.transport.http.HttpServer;
import dev.headroom.controller.transport.http.Site;
import dev.headroom.controller.transport.local.LocalConnection;
import dev.headroom.controller.transport.tcp.SocketLoop;
import dev.headroom.controller.transport.tcp.SocketServer;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.client.ClusterStatus;
import dev.headroom.protocol.table.Tables;
import dev.headroom.protocol.wire.LocalAddress;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.CloseHelper;
import org.agrona.IoUtil;
import org.jspecify.annotations.Nullable;

/** A running controller. Alone, one thread does the I/O, the decisions and the journal; in a cluster it does only the I/O. */
public final class ControllerServer implements Closeable {
    /** Each takes a thread. */
    private static final int MOST_HTTP_CONNECTIONS = 1024;

    private static final Optional<Throwable> FAILED_TO_STOP =
            Optional.of(new OutOfMemoryError("it could not even stop in good order"));

    private final OperatorLog log;
    private final Counters counters = new Counters();
    private final SocketLoop sockets;
    private final SocketServer server;
    private final LocalAddress local;
    private final Access access;
    private final DutyCycle cycle;
    private final MetricsSource metrics;
    private final String tablesFile;

    private final InetSocketAddress address;
    private final CompletableFuture<Optional<Throwable>> stopped = new CompletableFuture<>();
    private final Certificates certificates;
    private final @Nullable ClusterMember member;
    private @Nullable Path socket;
    private int recoveredCalls;
    private List<String> warnings = List.of();

    ControllerServer(TableSet tables, Storage storage, Access access, Tuning tuning, Platform platform)
            throws IOException {
        this(new Setup(tables, storage, tuning.maxCalls(), access.operators(), platform), access, tuning, null);
    }

    ControllerServer(Setup setup, Access access, Tuning tuning, @Nullable Membership membership) throws IOException {
        Platform platform = setup.platform();
        Path folder = setup.storage().folder();
        log = platform.log();
        this.access = access;
        tablesFile = setup.tables().file();
        Thread thread = SocketLoop.newThread(() -> run(tuning.busyPoll()), "headroom-decisions");
        sockets = new SocketLoop(thread, platform.epoll());
        Chores chores = new Chores(counters, sockets::wakeUp);
        TableStore store = new TableStore(folder, log);
        Outbox outbox = new Outbox(counters, log, (file, known) -> store.load(file, known, chores::add));
        Decider decider;
        try {
            certificates = new Certificates(access, log);
            member = membership == null
                    ? null
                    : new ClusterMember(membership, setup, store, outbox, chores, sockets::wakeUp);
            decider = member == null ? recover(new JournalledService(setup, store, outbox, chores)) : member.gateway;
        } catch (IOException | RuntimeException e) {
            CloseHelper.closeAll(store, log);
            throw e;
        }
        Turns turns = new Turns(decider, outbox, counters, platform.clocks());
        Transports transports = new Transports(sockets, access, certificates.inForce(), turns, tuning.busyPoll(), log);
        server = transports.server;
        local = new LocalAddress(() -> LocalConnection.open(sockets::execute, turns));
        cycle = new DutyCycle(transports, turns, decider, platform.clocks());
        metrics = new MetricsSource(chores::add, counters, server::connections, folder, this::cluster);
        thread.start();
        try {
            // A cluster's round trip is far longer than cold code takes.
            if (tuning.warmUp() && member == null) {
                WarmUp.play(setup.tables(), folder, access.socket(), tuning.busyPoll(), platform);
                // The start's garbage would else be collected while calls wait.
                System.gc();
            }
            address = server.listen();
            if (access.socket() != null) {
                server.listenOn(access.socket(), transports.rings);
                socket = access.socket();
            }
            certificates.watch();
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Brings back the calls in the journal, then listens. */
    public static ControllerServer start(TableSet tables, Storage storage, Access access, Tuning tuning)
            throws IOException {
        return new ControllerServer(tables, storage, access, tuning, Platform.system());
    }

    /** Listens at once, and answers once it is with a majority of its cluster. */
    public static ControllerServer join(
            Membership membership, TableSet tables, Storage storage, Access access, Tuning tuning) throws IOException {
        return new ControllerServer(
                new Setup(tables, storage, tuning.maxCalls(), access.operators(), Platform.system()),
                access,
                tuning,
                membership);
    }

    /** On a loopback port, with the default settings. Port 0 takes any free one. */
    public static ControllerServer start(Tables tables, Path dataFolder, int port, int maxCalls) throws IOException {
        return start(TableSet.of(tables), Storage.in(dataFolder), Access.loopback(port, null), Tuning.plain(maxCalls));
    }

    public InetSocketAddress address() {
        return address;
    }

    /** For clients in this process, which say who they are. */
    public SocketAddress localAddress() {
        return local;
    }

    /** Serves a site on another port, to those who may reach the controller. Its caller must close it. */
    public HttpServer serveHttp(int port, Site site) throws IOException {
        return new HttpServer(
                "HTTP",
                new HttpAccess(
                        new InetSocketAddress(access.address().getAddress(), port),
                        Math.min(access.maxConnections(), MOST_HTTP_CONNECTIONS),
                        access.patience(),
                        certificates::inForce,
                        true),
                site,
                log);
    }

    public int recoveredCalls() {
        return recoveredCalls;
    }

    /** What the start found that an operator should know. */
    public List<String> warnings() {
        return warnings;
    }

    /** Empty for a single controller. */
    public Optional<ClusterStatus> cluster() {
        return Optional.ofNullable(member).map(joined -> joined.gateway.status());
    }

    public MetricsSource metrics() {
        return metrics;
    }

    /** Reads the certificates and the table file of the start again. The log says what came of it; what is bad is not used. */
    public void reload() {
        certificates.readAgain(renewed -> sockets.execute(() -> server.use(renewed)));
        cycle.askToReload(tablesFile);
    }

    /** Waits until the server is closed, or fails because it cannot journal. */
    public void awaitStop() throws IOException {
        Throwable failure = stopped.join().orElse(null);
        if (failure instanceof BadInputException bad) {
            throw bad;
        }
        if (failure != null) {
            String reason = failure instanceof UncheckedIOException known
                    ? Objects.requireNonNull(known.getCause()).getMessage()
                    : failure instanceof InternalError
                            ? "a file of the journal was cut short, or its disk has failed (" + failure.getMessage()
                                    + ")"
                            : failure.toString();
            throw new IOException(
                    (member == null
                                    ? "the controller has stopped, since it cannot record changes: "
                                    : "this member has stopped: ")
                            + reason,
                    failure);
        }
    }

    @Override
    public synchronized void close() {
        cycle.askToStop();
        stopped.join();
        CloseHelper.closeAll(certificates, log);
        if (socket != null) {
            IoUtil.delete(socket.toFile(), true);
            socket = null;
        }
    }

    private void run(boolean busyPoll) {
        Optional<Throwable> failure = FAILED_TO_STOP;
        try {
            failure = cycle.run(busyPoll);
            counters.stop();
            CloseHelper.quietClose(member);
        } finally {
            stopped.complete(failure);
        }
    }

    private JournalledService recover(JournalledService journalled) {
        Service service = journalled.service();
        recoveredCalls = service.engine().liveCalls();
        warnings = Stream.concat(journalled.notes().stream(), overLimit(service.engine()))
                .toList();
        counters.publish(service);
        return journalled;
    }

    private static Stream<String> overLimit(Engine engine) {
        List<String> links = engine.directory().links();
        return IntStream.range(0, links.size())
                .filter(link -> Optional.ofNullable(engine.link(link))
                                .filter(LinkView::isOverLimit)
                                .isPresent()
                        && Objects.requireNonNull(engine.configuredTable(link))
                                .policy()
                                .enforced())
                .mapToObj(link ->
                        "link " + links.get(link) + " is over its limit; it keeps its calls and refuses new ones");
    }
}

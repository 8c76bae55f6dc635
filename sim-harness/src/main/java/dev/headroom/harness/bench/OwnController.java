package dev.headroom.harness.bench;

import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.node.Tuning;
import dev.headroom.harness.ControllerProcess;
import dev.headroom.harness.PeerProcess;
import dev.headroom.harness.ScratchFolder;
import dev.headroom.harness.Transport;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;
import java.io.Closeable;
import java.io.IOException;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;

/** A controller that a benchmark starts in a process of its own, and whose every answer it can therefore foresee. */
public final class OwnController implements Closeable {
    private final Target.Setup setup;
    private final int connections;
    private final Tables tables;
    private final int mostCalls;
    private final ScratchFolder scratch;
    private final Path socket;
    private final PeerProcess process;

    /** It listens on a port and, unless the set-up's transport is TCP, on a socket too. */
    public OwnController(Target.Setup setup, int connections, Progress progress) throws IOException {
        this.setup = setup;
        this.connections = connections;
        tables = Precompute.build(setup.kind().configuration(setup.links(), setup.calls()), progress);
        // Each connection stays within its share of the call table, since the answer checks cannot predict a full
        // table.
        mostCalls = Math.max(Engine.DEFAULT_MAX_CALLS, 2 * setup.calls()) / connections;
        scratch = new ScratchFolder();
        socket = scratch.path().resolve("socket");
        try {
            Path tableFile = scratch.path().resolve("bench.tables");
            TableFile.write(tables, tableFile);
            process = ControllerProcess.start(
                    tableFile,
                    new Storage(
                            scratch.path().resolve("data"),
                            setup.sync(),
                            setup.segmentBytes(),
                            Storage.DEFAULT_HISTORY_BYTES,
                            false),
                    setup.transport() == Transport.TCP ? null : socket,
                    new Tuning(tableShare() * connections, true, setup.busyPoll()),
                    connections,
                    List.of());
        } catch (IOException | RuntimeException e) {
            scratch.close();
            throw e;
        }
    }

    public SocketAddress address(Transport transport) {
        return transport.address(process.address().getPort(), socket);
    }

    /** The load for one of the connections, on the links that it has to itself. */
    public Churn churn(int connection) {
        return new Churn(
                setup.kind()
                        .paths(IntStream.iterate(connection, link -> link < setup.links(), link -> link + connections)),
                mostCalls,
                answerCheck());
    }

    /** For a connection that has its links to itself. */
    public Churn.AnswerCheck answerCheck() {
        return Churn.AnswerCheck.sameAs(new Engine(tables, tableShare()));
    }

    /** What all its threads have used so far. */
    public Duration processorTime() {
        return process.handle().info().totalCpuDuration().orElseThrow();
    }

    @Override
    public void close() {
        CloseHelper.quietCloseAll(process, scratch);
    }

    private int tableShare() {
        return mostCalls + PipelinedClient.MAX_IN_FLIGHT;
    }
}

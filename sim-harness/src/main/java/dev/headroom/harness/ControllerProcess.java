package dev.headroom.harness;

import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.node.ControllerServer;
import dev.headroom.controller.node.TableStore;
import dev.headroom.controller.node.Tuning;
import dev.headroom.controller.service.TableSet;
import dev.headroom.controller.transport.Access;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The controller as shipped, journal on, in a process of its own. */
public final class ControllerProcess {
    /** For clients that check or operate the controller, and for closed connections that it has yet to notice. */
    private static final int SPARE_CONNECTIONS = 32;

    private ControllerProcess() {}

    /** It listens on a loopback port, and on {@code socket} if there is one. It has room for {@code connections} of load. */
    public static PeerProcess start(
            Path tables,
            Storage storage,
            @Nullable Path socket,
            Tuning tuning,
            int connections,
            List<String> jvmOptions)
            throws IOException {
        return new PeerProcess(
                ControllerProcess.class,
                jvmOptions,
                Stream.of(
                                tables,
                                storage.folder(),
                                storage.sync(),
                                storage.segmentBytes(),
                                storage.historyBytes(),
                                socket == null ? "" : socket,
                                connections + SPARE_CONNECTIONS,
                                tuning.maxCalls(),
                                tuning.warmUp(),
                                tuning.busyPoll())
                        .map(String::valueOf)
                        .toArray(String[]::new));
    }

    public static void main(String[] arguments) throws IOException {
        Iterator<String> words = List.of(arguments).iterator();
        TableSet tables = TableStore.read(Path.of(words.next()));
        Storage storage = new Storage(
                Path.of(words.next()),
                Boolean.parseBoolean(words.next()),
                Long.parseLong(words.next()),
                Long.parseLong(words.next()),
                false);
        String socket = words.next();
        Access access = new Access(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                socket.isEmpty() ? null : Path.of(socket),
                null,
                null,
                Set.of(Access.DEFAULT_OPERATOR),
                Integer.parseInt(words.next()),
                Access.DEFAULT_PATIENCE);
        Tuning tuning = new Tuning(
                Integer.parseInt(words.next()), Boolean.parseBoolean(words.next()), Boolean.parseBoolean(words.next()));
        try (ControllerServer server = ControllerServer.start(tables, storage, access, tuning)) {
            PeerProcess.serveUntilDismissed(server.address().getPort());
        }
    }
}

package dev.headroom.harness;

import dev.headroom.controller.cluster.Membership;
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
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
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
                ControllerProcess.class, jvmOptions, arguments(tables, storage, 0, socket, tuning, connections, null));
    }

    /** The command that runs a member of a cluster. It stops when its input closes, and exits with status 1 if it fails. */
    public static List<String> memberCommand(
            Membership membership,
            Path tables,
            Storage storage,
            int port,
            Path socket,
            Tuning tuning,
            List<String> jvmOptions) {
        return PeerProcess.command(
                ControllerProcess.class,
                jvmOptions,
                arguments(tables, storage, port, socket, tuning, Access.DEFAULT_MAX_CONNECTIONS, membership));
    }

    private static String[] arguments(
            Path tables,
            Storage storage,
            int port,
            @Nullable Path socket,
            Tuning tuning,
            int connections,
            @Nullable Membership membership) {
        List<Object> words = new ArrayList<>(List.of(
                tables,
                storage.folder(),
                storage.sync(),
                storage.segmentBytes(),
                storage.historyBytes(),
                socket == null ? "" : socket,
                port,
                connections + SPARE_CONNECTIONS,
                tuning.maxCalls(),
                tuning.warmUp(),
                tuning.busyPoll()));
        if (membership != null) {
            words.add(membership.self());
            membership.members().forEach(member -> words.addAll(List.of(member.getHostString(), member.getPort())));
        }
        return words.stream().map(String::valueOf).toArray(String[]::new);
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
                new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(words.next())),
                socket.isEmpty() ? null : Path.of(socket),
                null,
                null,
                Set.of(Access.DEFAULT_OPERATOR),
                Integer.parseInt(words.next()),
                Access.DEFAULT_PATIENCE);
        Tuning tuning = new Tuning(
                Integer.parseInt(words.next()), Boolean.parseBoolean(words.next()), Boolean.parseBoolean(words.next()));
        try (ControllerServer server = words.hasNext()
                ? ControllerServer.join(membership(words), tables, storage, access, tuning)
                : ControllerServer.start(tables, storage, access, tuning)) {
            new Thread(() -> exitOnFailure(server), "failure").start();
            PeerProcess.serveUntilDismissed(server.address().getPort());
        }
    }

    private static Membership membership(Iterator<String> words) {
        int self = Integer.parseInt(words.next());
        List<InetSocketAddress> members = new ArrayList<>();
        while (words.hasNext()) {
            members.add(new InetSocketAddress(words.next(), Integer.parseInt(words.next())));
        }
        return new Membership(members, self);
    }

    private static void exitOnFailure(ControllerServer server) {
        try {
            server.awaitStop();
        } catch (IOException | RuntimeException e) {
            e.printStackTrace(System.err);
            Runtime.getRuntime().halt(1);
        }
    }
}

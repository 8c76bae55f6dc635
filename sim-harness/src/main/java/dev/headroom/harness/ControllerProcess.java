package dev.headroom.harness;

import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.ledger.TableSet;
import dev.headroom.controller.server.ControllerServer;
import dev.headroom.controller.server.Door;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The controller as shipped, journal on, in a process of its own. */
public final class ControllerProcess {
    private ControllerProcess() {}

    public static PeerProcess start(Path tables, Storage storage, int maxCalls, List<String> jvmOptions)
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
                                maxCalls)
                        .map(String::valueOf)
                        .toArray(String[]::new));
    }

    public static void main(String[] arguments) throws IOException {
        Storage storage = new Storage(
                Path.of(arguments[1]),
                Boolean.parseBoolean(arguments[2]),
                Long.parseLong(arguments[3]),
                Long.parseLong(arguments[4]),
                false);
        try (ControllerServer server = ControllerServer.start(
                TableSet.read(Path.of(arguments[0])), storage, Door.loopback(0), Integer.parseInt(arguments[5]))) {
            PeerProcess.serveUntilDismissed(server.address().getPort());
        }
    }
}

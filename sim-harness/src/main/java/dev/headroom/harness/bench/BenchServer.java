package dev.headroom.harness.bench;

import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.server.ControllerServer;
import dev.headroom.protocol.table.TableFile;
import java.io.IOException;
import java.nio.file.Path;

/** The controller as shipped, journal on. Arguments: the table file and the data folder. */
public final class BenchServer {
    private BenchServer() {}

    public static void main(String[] arguments) throws IOException {
        try (ControllerServer server = ControllerServer.start(
                TableFile.read(Path.of(arguments[0])), Path.of(arguments[1]), 0, Engine.DEFAULT_MAX_CALLS)) {
            PeerProcess.serveUntilDismissed(server.address().getPort());
        }
    }
}

package dev.headroom.cli;

import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.server.ControllerServer;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.wire.Frames;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "serve",
        description = "Run the controller on a loopback port.",
        footer = "%nExample: headroom serve switch.tables --port 7931 --data state")
final class ServeCommand implements Callable<Integer> {
    @Parameters(paramLabel = "TABLES", description = "A file made by precompute.")
    private Path tables;

    @Option(names = "--port", paramLabel = "PORT", description = "0 takes any free port.")
    private int port = Frames.DEFAULT_PORT;

    @Option(names = "--data", required = true, paramLabel = "DIR", description = "Where the journal is kept.")
    private Path data;

    @Option(names = "--max-calls", paramLabel = "N", description = "The size of the call table.")
    private int maxCalls = Engine.DEFAULT_MAX_CALLS;

    @Mixin
    private Output output;

    @Override
    public Integer call() throws IOException {
        Arguments.port("--port", port, 0);
        Arguments.within("--max-calls", maxCalls, 1, Limits.MAX_CALLS);
        try (ControllerServer server = ControllerServer.start(TableFile.read(tables), data, port, maxCalls)) {
            Runtime.getRuntime().addShutdownHook(new Thread(server::close));
            InetSocketAddress address = server.address();
            String host = address.getAddress().getHostAddress();
            output.print(
                    Output.object(
                            "result",
                            "listening",
                            "host",
                            host,
                            "port",
                            address.getPort(),
                            "calls",
                            server.recoveredCalls()),
                    () -> "listening on " + host + ":" + address.getPort());
            server.awaitStop();
        }
        return Headroom.DONE;
    }
}

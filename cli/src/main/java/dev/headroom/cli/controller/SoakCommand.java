package dev.headroom.cli.controller;

import dev.headroom.cli.console.Arguments;
import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TextTable;
import dev.headroom.harness.Transport;
import dev.headroom.harness.soak.Soak;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "soak",
        description = "Kill a controller and a client under load, again and again, and check what comes back.",
        footer = {
            "%nExample: headroom soak",
            "         headroom soak --transport shm --connections 200 --kills 1000",
            "         headroom soak --calls 1000000 --operations 50000000 --segment 16MiB --kills 3"
        })
public final class SoakCommand implements Callable<Integer> {
    private static final int MOST_KILLS = 10_000;
    private static final int MOST_CONNECTIONS = 2_000;

    @Option(names = "--calls", paramLabel = "N", description = "How many calls are up.")
    private int calls = 50_000;

    @Option(names = "--connections", paramLabel = "N", description = "How many share the calls, for up to 8 owners.")
    private int connections = 1;

    @Option(names = "--operations", paramLabel = "N", description = "Admits and releases before the first kill.")
    private int operations;

    @Option(names = "--kills", paramLabel = "N", description = "How often to kill a client, and then the controller.")
    private int kills = 100;

    @Option(names = "--transport", paramLabel = "KIND", description = ServerOptions.TRANSPORTS)
    private Transport transport = Transport.TCP;

    @Option(names = "--sync", description = "As for serve.")
    private boolean sync;

    @Option(
            names = "--segment",
            paramLabel = "SIZE",
            description = "As for serve. A small one makes kills strike during snapshots.")
    private String segment = "64KiB";

    @Option(names = "--seed", paramLabel = "N", description = "For the moments of the kills.")
    private long seed = 1;

    @Mixin
    private Output output;

    @Override
    public Integer call() throws IOException {
        Soak.Plan plan = new Soak.Plan(
                Arguments.within("--calls", calls, 1, Limits.MAX_CALLS),
                Arguments.within("--connections", connections, 1, Math.min(calls, MOST_CONNECTIONS)),
                Arguments.within("--operations", operations, 0, Integer.MAX_VALUE),
                Arguments.within("--kills", kills, 0, MOST_KILLS),
                new Soak.Serving(transport, sync, ServerOptions.segmentBytes(segment)),
                seed);
        Soak.Result result = Soak.run(plan, output.progress());
        output.print(
                result,
                () -> new TextTable()
                        .row("calls up", result.calls() + ", in " + result.memoryLimit())
                        .row("connections", result.connections() + ", over " + result.transport())
                        .row("owners", result.owners())
                        .row("operations", result.operations())
                        .row("kills", result.kills() + ", " + result.killsInSnapshot() + " of them during a snapshot")
                        .row(
                                "client kills",
                                result.clientKills() + ", after " + result.killedClientOperations()
                                        + " operations in all")
                        .row("slowest start", UserText.number(result.slowestStartSeconds()) + " s")
                        .row(
                                "largest folder",
                                UserText.quantity((double) result.largestFolderBytes(), "B") + " (the bound is "
                                        + UserText.quantity((double) result.boundBytes(), "B") + ")")
                        .row("result", "every acknowledged change came back")
                        .toString());
        return ExitStatus.DONE;
    }
}

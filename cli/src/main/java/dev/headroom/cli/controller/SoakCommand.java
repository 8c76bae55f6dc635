package dev.headroom.cli.controller;

import dev.headroom.cli.console.Arguments;
import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TextTable;
import dev.headroom.harness.Transport;
import dev.headroom.harness.soak.ClusterSoak;
import dev.headroom.harness.soak.Soak;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "soak",
        description =
                "Kill a controller or a cluster's members under load, again and again, and check what comes back.",
        footer = {
            "%nExample: headroom soak",
            "         headroom soak --transport shm --connections 200 --kills 1000",
            "         headroom soak --calls 1000000 --operations 50000000 --segment 16MiB --kills 3",
            "         headroom soak --cluster --members 5 --faults 50"
        })
public final class SoakCommand implements Callable<Integer> {
    private static final int MOST_KILLS = 10_000;
    private static final int MOST_CONNECTIONS = 2_000;
    private static final int LEAST_CLUSTER_CALLS = 100;
    private static final int MOST_CLUSTER_CALLS = 50_000;

    // A cluster's defaults, where they differ.
    private static final int CLUSTER_CALLS = 400;
    private static final String CLUSTER_SEGMENT = "256KiB";

    @Option(
            names = "--calls",
            paramLabel = "N",
            description = "How many calls are up; in a cluster, " + CLUSTER_CALLS + ".")
    private int calls = 50_000;

    @Option(names = "--connections", paramLabel = "N", description = "How many share the calls, for up to 8 owners.")
    private int connections = 1;

    @Option(names = "--operations", paramLabel = "N", description = "Admits and releases before the first kill.")
    private int operations;

    @Option(names = "--kills", paramLabel = "N", description = "How often to kill a client, and then the controller.")
    private int kills = 100;

    @Option(names = "--transport", paramLabel = "KIND", description = ServerOptions.TRANSPORTS + " In a cluster, unix.")
    private Transport transport = Transport.TCP;

    @Option(names = "--sync", description = "As for serve.")
    private boolean sync;

    @Option(
            names = "--segment",
            paramLabel = "SIZE",
            description = "As for serve. A small one makes kills strike during snapshots. In a cluster, "
                    + CLUSTER_SEGMENT + ".")
    private String segment = "64KiB";

    @Option(names = "--seed", paramLabel = "N", description = "For the faults and their moments.")
    private long seed = 1;

    @Option(names = "--cluster", description = "Kill, pause, wipe and cut off the members of a cluster.")
    private boolean cluster;

    @Option(names = "--members", paramLabel = "N", description = "Of the cluster: 3 or 5.")
    private int members = 3;

    @Option(names = "--faults", paramLabel = "N", description = "How many strike the cluster. --kills means the same.")
    private int faults = 300;

    @Option(names = "--no-cuts", description = "Run the cluster on loopback. Cuts need root and nftables.")
    private boolean noCuts;

    @Spec
    private CommandSpec command;

    @Mixin
    private Output output;

    @Override
    public Integer call() throws IOException {
        if (cluster) {
            soakCluster();
        } else {
            soakController();
        }
        return ExitStatus.DONE;
    }

    private void soakController() throws IOException {
        refuse("is for a cluster; add --cluster", "--members", "--faults", "--no-cuts");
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
                        .row("slowest start", seconds(result.slowestStartSeconds()))
                        .row("largest folder", folder(result.largestFolderBytes(), result.boundBytes()))
                        .row("result", "every acknowledged change came back")
                        .toString());
    }

    private void soakCluster() throws IOException {
        refuse("is for a single controller; leave it or --cluster out", "--connections", "--operations");
        if (isGiven("--faults")) {
            refuse("means the same as --faults in a cluster; give one of them", "--kills");
        }
        if (members != 3 && members != 5) {
            throw new BadInputException("--members needs 3 or 5, got " + members);
        }
        ClusterSoak.Plan plan = new ClusterSoak.Plan(
                members,
                isGiven("--calls")
                        ? Arguments.within("--calls", calls, LEAST_CLUSTER_CALLS, MOST_CLUSTER_CALLS)
                        : CLUSTER_CALLS,
                isGiven("--kills")
                        ? Arguments.within("--kills", kills, 1, MOST_KILLS)
                        : Arguments.within("--faults", faults, 1, MOST_KILLS),
                !noCuts,
                new Soak.Serving(
                        isGiven("--transport") ? transport : Transport.UNIX,
                        sync,
                        ServerOptions.segmentBytes(isGiven("--segment") ? segment : CLUSTER_SEGMENT)),
                seed);
        ClusterSoak.Result result = ClusterSoak.run(plan, output.progress());
        output.print(result, () -> describe(result));
    }

    private static String describe(ClusterSoak.Result result) {
        TextTable kinds = new TextTable().row("fault", "count", "longest silence", "slowest return");
        result.faultsByKind()
                .forEach(kind -> kinds.row(
                        kind.kind(),
                        kind.count(),
                        seconds(kind.longestSilenceSeconds()),
                        seconds(kind.slowestReadySeconds())));
        return kinds + "\n\n"
                + new TextTable()
                        .row(
                                "members",
                                result.members()
                                        + (result.cuts() ? ", in network namespaces" : ", on loopback, without cuts"))
                        .row("calls up", result.calls() + ", over " + result.transport())
                        .row("operations", result.operations() + ", " + result.refusals() + " of them refused admits")
                        .row("faults", result.faults() + ", with seed " + result.seed())
                        .row(
                                "leader's kill to next answer",
                                "median " + seconds(result.medianFailoverSeconds()) + ", worst "
                                        + seconds(result.worstFailoverSeconds()))
                        .row("survivors' clients timed out", result.survivorTimeOuts())
                        .row("slowest return to readiness", seconds(result.slowestReadySeconds()))
                        .row(
                                "largest resident memory",
                                UserText.quantity((double) result.largestResidentBytes(), "B") + ", with "
                                        + result.jvmOptions())
                        .row("largest folder", folder(result.largestFolderBytes(), result.boundBytes()))
                        .row("result", "every member had every acknowledged change, within the link's limit");
    }

    private static String seconds(double seconds) {
        return UserText.number(seconds) + " s";
    }

    private static String folder(long bytes, long boundBytes) {
        return UserText.quantity((double) bytes, "B") + " (the bound is " + UserText.quantity((double) boundBytes, "B")
                + ")";
    }

    private boolean isGiven(String option) {
        return command.commandLine().getParseResult().hasMatchedOption(option);
    }

    private void refuse(String reason, String... options) {
        for (String option : options) {
            if (isGiven(option)) {
                throw new BadInputException(option + " " + reason);
            }
        }
    }
}

package dev.headroom.harness.replay;

import dev.headroom.controller.server.ControllerServer;
import dev.headroom.harness.ScratchFolder;
import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Loss;
import dev.headroom.harness.verify.MixReport;
import dev.headroom.precompute.Precompute;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.config.Configuration;
import dev.headroom.precompute.config.Link;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.HeadroomClient;
import dev.headroom.protocol.client.PipelinedClient;
import dev.headroom.protocol.table.Tables;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Plays calls against a controller over a socket, then simulates the traffic of those it admitted. */
public final class Replay {
    public static final String OWNER = "replay";

    private Replay() {}

    /** Against a controller of its own, on a loopback port and with a journal that is deleted afterwards. */
    public static ReplayReport run(Configuration configuration, List<LoggedCall> calls, Effort effort)
            throws IOException {
        Configuration used = used(configuration, calls);
        Tables tables = Precompute.build(used, effort.progress());
        Player player;
        try (ScratchFolder data = new ScratchFolder();
                ControllerServer server = ControllerServer.start(tables, data.path(), 0, mostAtOnce(calls))) {
            player = play(Endpoint.of(server.address(), OWNER), used, calls, effort.progress());
        }
        return simulate(used, calls.size(), player, effort);
    }

    /** Against a running controller. The configuration then only describes the links and their traffic. */
    public static ReplayReport run(Configuration configuration, List<LoggedCall> calls, Effort effort, Endpoint server)
            throws IOException {
        Configuration used = used(configuration, calls);
        prepare(server, calls, effort.progress());
        return simulate(used, calls.size(), play(server, used, calls, effort.progress()), effort);
    }

    private static Configuration used(Configuration configuration, List<LoggedCall> calls) {
        return configuration.only(
                calls.stream().flatMap(call -> call.route().links().stream()).collect(Collectors.toSet()));
    }

    /** An upper limit on the calls that are up together, so that the call table never refuses one. */
    private static int mostAtOnce(List<LoggedCall> calls) {
        long[] ends = calls.stream().mapToLong(LoggedCall::endMicros).sorted().toArray();
        int most = 1;
        int ended = 0;
        for (int call = 0; call < calls.size(); call++) {
            while (ends[ended] < calls.get(call).startMicros()) {
                ended++;
            }
            most = Math.max(most, call + 1 - ended);
        }
        return most;
    }

    private static void prepare(Endpoint server, List<LoggedCall> calls, Progress progress) throws IOException {
        try (HeadroomClient client = HeadroomClient.connect(server)) {
            if (server.tls() != null && !client.calls().isEmpty()) {
                throw new BadInputException(
                        "--server: this certificate's owner has live calls; replay needs an owner of its own");
            }
            // Releases what an earlier replay may have left.
            client.resync(Map.of());
            for (LoggedCall.Route route :
                    calls.stream().map(LoggedCall::route).distinct().toList()) {
                Outcome outcome =
                        client.ask(route.links(), route.trafficClass()).outcome();
                if (Set.of(Outcome.UNKNOWN_LINK, Outcome.UNKNOWN_CLASS, Outcome.CLASS_NOT_CARRIED)
                        .contains(outcome)) {
                    throw new BadInputException("--server: the controller answers " + outcome.label() + " for class "
                            + UserText.quote(route.trafficClass()) + " on " + route.links()
                            + "; serve tables made from this configuration");
                }
            }
            int others = client.status().calls();
            if (others > 0) {
                progress.warn("the controller has " + others
                        + " calls of other owners; they take room but are not simulated");
            }
        }
    }

    private static Player play(Endpoint server, Configuration used, List<LoggedCall> calls, Progress progress)
            throws IOException {
        try (PipelinedClient client = PipelinedClient.connect(server)) {
            Player player = new Player(client, calls, used);
            player.play(progress);
            return player;
        }
    }

    private static ReplayReport simulate(Configuration used, int offered, Player player, Effort effort) {
        Map<String, ReplayReport.LinkReport> links = new LinkedHashMap<>();
        player.timelines().forEach((name, timeline) -> {
            Link link = used.link(name, "the call log");
            MixReport fullest = MixReport.simulate(name, link, timeline.fullest(), effort);
            links.put(
                    name,
                    new ReplayReport.LinkReport(
                            timeline.utilisation(), Loss.ofTimeline(link, timeline, fullest.high(), effort), fullest));
        });
        return ReplayReport.of(offered, player.admitted(), player.refusals(), effort.seed(), links);
    }
}

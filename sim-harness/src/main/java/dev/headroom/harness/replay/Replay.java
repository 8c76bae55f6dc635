package dev.headroom.harness.replay;

import dev.headroom.controller.node.ControllerServer;
import dev.headroom.harness.ScratchFolder;
import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Loss;
import dev.headroom.harness.verify.GeneralMethods;
import dev.headroom.harness.verify.MixReport;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.precompute.traffic.TrafficClass;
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

/**
 * Plays calls against a controller over a socket, then simulates the traffic of those it admitted.
 *
 * @param sources by class name, the traffic that calls really send where that is not what the class declares
 */
public record Replay(Configuration configuration, List<LoggedCall> calls, Map<String, Traffic> sources, Effort effort) {
    public static final String OWNER = "replay";

    /** Keeps just the links that the calls use. */
    public Replay {
        configuration = configuration.only(calls.stream()
                .map(LoggedCall::route)
                .distinct()
                .flatMap(route -> route.links().stream())
                .collect(Collectors.toSet()));
    }

    /** Against a controller of its own, on a loopback port and with a journal that is deleted afterwards. */
    public ReplayRun run() throws IOException {
        Configuration simulated = simulated();
        Tables tables = Precompute.build(configuration, effort.progress());
        Player player;
        try (ScratchFolder data = new ScratchFolder();
                ControllerServer server = ControllerServer.start(tables, data.path(), 0, mostAtOnce())) {
            player = play(Endpoint.of(server.address(), OWNER), simulated);
        }
        return simulate(player, simulated);
    }

    /** Against a running controller. The configuration then only describes the links and their traffic. */
    public ReplayRun run(Endpoint server) throws IOException {
        Configuration simulated = simulated();
        prepare(server);
        return simulate(play(server, simulated), simulated);
    }

    /** As configured, and then under each other general method that suits the classes in use; by method. */
    public Map<String, ReplayRun> compare() throws IOException {
        Set<String> used =
                calls.stream().map(call -> call.route().trafficClass()).collect(Collectors.toSet());
        Set<String> configured = configuration.links().values().stream()
                .map(link -> link.method().label())
                .collect(Collectors.toSet());
        Map<String, ReplayRun> runs = new LinkedHashMap<>();
        runs.put(configured.size() == 1 ? configured.iterator().next() : "as-configured", run());
        for (Method method : GeneralMethods.METHODS) {
            Map<String, Link> links = new LinkedHashMap<>();
            configuration
                    .links()
                    .forEach((name, link) ->
                            GeneralMethods.under(method, link, used).ifPresent(compared -> links.put(name, compared)));
            if (!runs.containsKey(method.label())
                    && links.size() == configuration.links().size()) {
                runs.put(
                        method.label(),
                        new Replay(new Configuration(configuration.classes(), links), calls, sources, effort).run());
            }
        }
        return runs;
    }

    private Configuration simulated() {
        Map<String, Link> links = new LinkedHashMap<>();
        configuration.links().forEach((name, link) -> {
            boolean replaced = link.classNames().stream().anyMatch(sources::containsKey);
            if (replaced
                    && (link.method() instanceof Method.Pbs
                            || link.method() instanceof Method.Batch
                            || link.method() instanceof Method.Cluster)) {
                throw new BadInputException(
                        "--source: the queue of method " + link.method().label() + " on link " + name
                                + " is simulated for Poisson packets only; use method auto");
            }
            links.put(
                    name,
                    !replaced
                            ? link
                            : link.with(
                                    new Method.Auto(),
                                    link.classes().stream()
                                            .map(entry -> new TrafficClass(
                                                    entry.name(), sources.getOrDefault(entry.name(), entry.traffic())))
                                            .toList()));
        });
        return new Configuration(configuration.classes(), links);
    }

    /** An upper limit on the calls that are up together, so that the call table never refuses one. */
    private int mostAtOnce() {
        // A call of no duration is not among the peak's, but is up until the next one comes.
        return OfferedCalls.of(calls).peakCalls() + 1;
    }

    private void prepare(Endpoint server) throws IOException {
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
                effort.progress()
                        .warn("the controller has " + others
                                + " calls of other owners; they take room but are not simulated");
            }
        }
    }

    private Player play(Endpoint server, Configuration simulated) throws IOException {
        try (PipelinedClient client = PipelinedClient.connect(server)) {
            Player player = new Player(client, calls, simulated);
            player.play(effort.progress());
            return player;
        }
    }

    private ReplayRun simulate(Player player, Configuration simulated) {
        Map<String, ReplayReport.LinkReport> links = new LinkedHashMap<>();
        player.timelines().forEach((name, timeline) -> {
            Link link = simulated.link(name, "the call log");
            MixReport fullest = MixReport.simulate(name, link, timeline.fullest(), effort);
            double fullestLoss = fullest.measures().stream()
                    .mapToDouble(Estimate::high)
                    .max()
                    .orElseThrow();
            List<Estimate> run = Loss.ofTimeline(link, timeline, fullestLoss, effort);
            links.put(
                    name,
                    new ReplayReport.LinkReport(
                            timeline.utilisation(),
                            run.stream().filter(Estimate::judged).toList(),
                            fullest,
                            run.size() > 2 ? MixReport.notes(name, link, run, "over the whole run") : List.of()));
        });
        return new ReplayRun(
                ReplayReport.of(player.classes(), effort.seed(), links),
                configuration,
                simulated,
                player.timelines(),
                player.refusedAt(),
                player.roundTripNanos());
    }
}

package dev.headroom.harness.replay;

import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.node.ControllerServer;
import dev.headroom.harness.ScratchFolder;
import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.estimate.Timeline;
import dev.headroom.harness.verify.GeneralMethods;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.tables.Precompute;
import dev.headroom.precompute.traffic.Traffic;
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
import java.util.SplittableRandom;
import java.util.stream.Collectors;

/** Plays calls against a controller, then simulates the traffic of those it admitted. */
public record Replay(Configuration configuration, List<LoggedCall> calls, Conditions conditions, Effort effort) {
    public static final String OWNER = "replay";

    /** The most different capacities of one link. */
    public static final int MAX_CAPACITIES = 256;

    /** Keeps just the links that the calls use. Limits on owners are dropped, since one owner stands for all. */
    public Replay {
        Set<String> used = calls.stream()
                .map(LoggedCall::route)
                .distinct()
                .flatMap(route -> route.links().stream())
                .collect(Collectors.toSet());
        configuration = new Configuration(
                configuration.classes(), configuration.only(used).links());
        conditions = new Conditions(
                conditions.sources(),
                conditions.changes().stream()
                        .filter(change -> used.contains(change.link()))
                        .toList(),
                conditions.reportMicros());
        checkCapacities(conditions.changes());
    }

    /**
     * Against a controller of its own, on a loopback port and with a journal that is deleted afterwards; or against just its engine,
     * where the log's time matters.
     */
    public ReplayRun run() throws IOException {
        Configuration simulated = simulated();
        Tables tables = Precompute.build(configuration, effort.progress());
        Ledger ledger = ledger(simulated);
        if (needsLogTime(ledger)) {
            new EnginePlayer(new Engine(tables, mostAtOnce()), calls, conditions, ledger)
                    .play(calls, effort.progress());
        } else {
            try (ScratchFolder data = new ScratchFolder();
                    ControllerServer server = ControllerServer.start(tables, data.path(), 0, mostAtOnce())) {
                play(Endpoint.of(server.address(), OWNER), ledger);
            }
        }
        return simulate(ledger, simulated);
    }

    /** Against a running controller. The configuration then only describes the links and their traffic. */
    public ReplayRun run(Endpoint server) throws IOException {
        Configuration simulated = simulated();
        Ledger ledger = ledger(simulated);
        if (needsLogTime(ledger)) {
            throw new BadInputException(
                    "--server: calls that displace others, changes of capacity and --measure need the log's"
                            + " clock, and would disturb a running controller; leave out --server");
        }
        prepare(server);
        play(server, ledger);
        return simulate(ledger, simulated);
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
                        new Replay(new Configuration(configuration.classes(), links), calls, conditions, effort).run());
            }
        }
        return runs;
    }

    private Configuration simulated() {
        Map<String, Traffic> sources = conditions.sources();
        Map<String, Link> links = new LinkedHashMap<>();
        configuration.links().forEach((name, link) -> {
            boolean replaced = link.classNames().stream().anyMatch(sources::containsKey);
            if (replaced
                    && (link.method() instanceof Method.Pbs
                            || link.method() instanceof Method.Batch
                            || link.method() instanceof Method.Cluster)) {
                throw new BadInputException("--source and --sends: the queue of method "
                        + link.method().label() + " on link " + name
                        + " is simulated for Poisson packets only; use method auto");
            }
            links.put(
                    name,
                    !replaced
                            ? link
                            : link.with(
                                    new Method.Auto(),
                                    link.classes().stream()
                                            .map(entry ->
                                                    entry.sending(sources.getOrDefault(entry.name(), entry.traffic())))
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

    private void play(Endpoint server, Ledger ledger) throws IOException {
        try (PipelinedClient client = PipelinedClient.connect(server)) {
            new SocketPlayer(client, calls, ledger).play(calls, effort.progress());
        }
    }

    private Ledger ledger(Configuration simulated) {
        // The counters draw other numbers than the runs that judge the loss.
        return new Ledger(
                calls, simulated, conditions.reportMicros() == 0 ? null : new SplittableRandom(~effort.seed()));
    }

    private boolean needsLogTime(Ledger ledger) {
        return !conditions.changes().isEmpty() || conditions.reportMicros() > 0 || ledger.mayDisplace();
    }

    private ReplayRun simulate(Ledger ledger, Configuration simulated) {
        ledger.close();
        Map<String, Timeline> timelines = new LinkedHashMap<>();
        ledger.links().forEach((name, link) -> timelines.put(name, link.timeline()));
        return new ReplayRun(
                ReplayReport.of(ledger, effort),
                configuration,
                simulated,
                timelines,
                ledger.refusedAt(),
                ledger.roundTripNanos());
    }

    private static void checkCapacities(List<CapacityChange> changes) {
        changes.stream()
                .collect(Collectors.groupingBy(
                        CapacityChange::link, Collectors.mapping(CapacityChange::bps, Collectors.toSet())))
                .forEach((link, rates) -> {
                    if (rates.size() > MAX_CAPACITIES) {
                        throw new BadInputException("link " + link + " is given " + rates.size()
                                + " different capacities, and each is simulated; round them to at most "
                                + MAX_CAPACITIES);
                    }
                });
    }
}

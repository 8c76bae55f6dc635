package dev.headroom.cli.simulation;

import dev.headroom.cli.console.Arguments;
import dev.headroom.cli.console.CapacityOption;
import dev.headroom.cli.console.Offers;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.ReportOption;
import dev.headroom.cli.console.TextTable;
import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.report.HtmlReport;
import dev.headroom.harness.simulation.Measure;
import dev.headroom.harness.verify.BoundaryVerdicts;
import dev.headroom.harness.verify.GeneralMethods;
import dev.headroom.harness.verify.MixReport;
import dev.headroom.harness.verify.Offer;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "verify",
        description =
                "Simulate a mix of calls, or mixes along each link's boundary, and judge the loss against the target.",
        footer = {
            "%nExample: headroom verify switch.yaml",
            "         headroom verify switch.yaml --link uplink --calls voice=300,video=5",
            "         headroom verify switch.yaml --link uplink --capacity 75Mbit/s"
        })
public final class VerifyCommand implements Callable<Integer> {
    private static final int MOST_MIXES = 10_000;

    @Parameters(paramLabel = "CONFIG", description = "The configuration, in YAML or JSON.")
    private Path config;

    @Option(
            names = "--link",
            paramLabel = "LINK",
            description = "Just this link. Needed with --calls or --capacity where there are several.")
    private @Nullable String linkName;

    @Option(
            names = "--calls",
            paramLabel = "CLASS=N,...",
            description = "Just this mix. A class may be a descriptor, as in \"(pcr=2000 scr=500 mbs=20)=5\".")
    private @Nullable String calls;

    @Option(
            names = "--mixes",
            paramLabel = "N",
            description = "Without --calls: random mixes for each kind of link, beside each class alone.")
    private int mixes = 12;

    @Mixin
    private CapacityOption capacity;

    @Mixin
    private SimulationOptions simulation;

    @Mixin
    private ReportOption reportOption;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        Configuration configuration = Configuration.read(config, output.progress());
        Effort effort = simulation.effort(output.progress());
        Optional<HtmlReport> report = reportOption.prepare(effort);
        BoundaryVerdicts verdicts;
        int randomMixes = calls == null ? Arguments.within("--mixes", mixes, 0, MOST_MIXES) : 0;
        if (calls == null && !capacity.isGiven()) {
            verdicts = print(BoundaryVerdicts.of(chosen(configuration), randomMixes, effort));
        } else if (calls == null) {
            String name = Arguments.nameOrOnly(
                    "--link", linkName, configuration.links().keySet());
            Link link = reduced(name, configuration);
            verdicts = print(BoundaryVerdicts.reduced(configuration, name, link.capacityBps(), randomMixes, effort));
            configuration = Configuration.of(name, link);
        } else {
            String name = Arguments.nameOrOnly(
                    "--link", linkName, configuration.links().keySet());
            Link configured = reduced(name, configuration);
            Offers offers = new Offers(Offer.classesOf(configured)).count("--calls", calls);
            Link link = Offer.simulated(configured, offers.all());
            if (link.classes().size() > configured.classes().size()
                    && !GeneralMethods.takesDescriptors(link.method())) {
                throw new BadInputException("--calls: method " + link.method().label() + " of link " + name
                        + " takes no descriptors; name its classes, or use method auto");
            }
            configuration = Configuration.of(name, link);
            verdicts = judge(name, link, offers.mix(), effort);
        }
        if (report.isPresent() && verdicts.probes().isEmpty()) {
            output.progress().warn("no link admits a call, so there is no report");
        } else if (report.isPresent()) {
            report.get().ofProbes(configuration, verdicts.probes());
        }
        return Output.status(verdicts.verdict());
    }

    private BoundaryVerdicts judge(String name, Link link, int[] mix, Effort effort) {
        MixReport report = MixReport.simulate(name, link, mix, effort);
        output.print(report, () -> {
            TextTable table = new TextTable()
                    .row("link", name)
                    .row("calls", Output.mix(report.calls()))
                    .row("utilisation", UserText.percent(report.utilisation()));
            report.measures().forEach(estimate -> table.row(estimate.measure(), Output.loss(estimate)));
            if (report.classes().size() > 1) {
                report.classes().forEach((trafficClass, loss) -> {
                    if (Double.isInfinite(link.classClr(link.indexOf(trafficClass, "--calls")))) {
                        table.row(Measure.ofClass(trafficClass), loss.describe());
                    }
                });
            }
            report.patterns()
                    .forEach((trafficClass, attack) -> table.row("pattern of " + trafficClass, attack.description()));
            return table.row("verdict", Output.verdict(report.verdict())) + Output.notes(report.notes());
        });
        return new BoundaryVerdicts(report.verdict(), List.of(report));
    }

    /** The link at the rate of --capacity, where its queue can still be simulated. */
    private Link reduced(String name, Configuration configuration) {
        Link configured = configuration.link(name, "--link");
        if (!capacity.isGiven()) {
            return configured;
        }
        Link link = configured.at(capacity.bps(name, configured.capacityBps()));
        boolean noQueue = (link.method() instanceof Method.Pbs pbs && pbs.threshold() < 1)
                || (link.method() instanceof Method.Cluster cluster
                        && link.bufferCells() < Method.Cluster.LEAST_PLACES * cluster.queues());
        if (link.capacityBps() == 0 || noQueue) {
            throw new BadInputException("--capacity: at " + UserText.quantity(link.capacityBps(), "bit/s") + " link "
                    + name + " has no queue to simulate, and admits no call; give a higher rate");
        }
        return link;
    }

    private Configuration chosen(Configuration configuration) {
        return linkName == null
                ? configuration
                : new Configuration(configuration.classes(), Map.of(linkName, configuration.link(linkName, "--link")));
    }

    private BoundaryVerdicts print(BoundaryVerdicts verdicts) {
        output.print(
                Output.extended(
                        verdicts,
                        Output.object(
                                "overbooked",
                                verdicts.probes().stream().anyMatch(MixReport::overbooked),
                                "notes",
                                verdicts.notes())),
                () -> Output.probes(verdicts.probes()) + "\n\nverdict  " + Output.verdict(verdicts.verdict())
                        + Output.notes(verdicts.notes()));
        return verdicts;
    }
}

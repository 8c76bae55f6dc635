package dev.headroom.cli;

import dev.headroom.harness.verify.MixReport;
import dev.headroom.precompute.config.Configuration;
import dev.headroom.precompute.config.Link;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "verify",
        description = "Simulate a mix of calls on a link, and judge its loss against the target.",
        footer = "%nExample: headroom verify switch.yaml --link uplink --calls voice=300,video=5")
final class VerifyCommand implements Callable<Integer> {
    @Parameters(paramLabel = "CONFIG", description = "The configuration, in YAML or JSON.")
    private Path config;

    @Option(names = "--link", paramLabel = "LINK", description = "Needed where there are several.")
    private @Nullable String linkName;

    @Option(names = "--calls", required = true, paramLabel = "CLASS=N,...", description = "The mix.")
    private String calls;

    @Mixin
    private SimulationOptions simulation;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        Configuration configuration = Configuration.read(config);
        String name =
                Arguments.nameOrOnly("--link", linkName, configuration.links().keySet());
        Link link = configuration.link(name, "--link");
        MixReport report = MixReport.simulate(
                name,
                link,
                link.mix(Arguments.counts("--calls", calls), "--calls"),
                simulation.effort(output.progress()));
        output.print(report, () -> {
            TextTable table = new TextTable()
                    .row("link", name)
                    .row("calls", Output.mix(report.calls()))
                    .row("utilisation", Output.percent(report.utilisation()));
            report.measures().forEach(estimate -> table.row(estimate.measure(), Output.loss(estimate)));
            return table.row("verdict", Output.verdict(report.verdict())).toString();
        });
        return report.verdict().passes() ? Headroom.DONE : Headroom.FAILED;
    }
}

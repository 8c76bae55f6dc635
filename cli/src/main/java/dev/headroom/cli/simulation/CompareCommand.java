package dev.headroom.cli.simulation;

import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Offers;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TextTable;
import dev.headroom.harness.estimate.Interval;
import dev.headroom.harness.verify.Comparison;
import dev.headroom.precompute.input.config.Configuration;
import dev.headroom.protocol.UserText;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "compare",
        description = "Show the calls that each method admits on each link, and the loss simulated at that limit.",
        footer = "%nExample: headroom compare examples/comparison.yaml")
public final class CompareCommand implements Callable<Integer> {
    @Parameters(paramLabel = "CONFIG", description = "The configuration; each class is taken alone.")
    private Path config;

    @Option(
            names = "--descriptor",
            paramLabel = "WORDS",
            description =
                    "Compare signalled calls with this descriptor, as in ctl, in place of the classes. May be repeated.")
    private List<String> descriptors = new ArrayList<>();

    @Mixin
    private SimulationOptions simulation;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        List<Comparison> rows = Comparison.of(
                Configuration.read(config, output.progress()),
                descriptors.stream()
                        .map(words -> Offers.descriptor("--descriptor", words))
                        .toList(),
                simulation.effort(output.progress()));
        output.print(Output.object("rows", rows), () -> {
            TextTable table =
                    new TextTable().row("link", "class", "target", "method", "calls", "loss (99% interval)", "verdict");
            rows.forEach(row -> table.row(
                    row.link(),
                    row.trafficClass(),
                    UserText.number(row.target()),
                    row.method(),
                    row.calls(),
                    new Interval(row.clr(), row.low(), row.high()).describe(),
                    row.verdict()));
            return table.toString();
        });
        return ExitStatus.DONE;
    }
}

package dev.headroom.cli.simulation;

import dev.headroom.cli.console.Arguments;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TextTable;
import dev.headroom.harness.verify.LinkSweep;
import dev.headroom.protocol.UserText;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "sweep",
        description = {
            "Check method auto on the boundaries of random links.",
            "A mix that stays undecided is simulated once more, with five times the budget."
        },
        footer = "%nExample: headroom sweep --links 20 --seed 1000")
public final class SweepCommand implements Callable<Integer> {
    private static final int MOST_LINKS = 100_000;

    @Option(names = "--links", paramLabel = "N", description = "How many; each takes a few seconds.")
    private int links = 500;

    @Mixin
    private SimulationOptions simulation;

    @Mixin
    private Output output;

    @Override
    public Integer call() {
        LinkSweep sweep =
                LinkSweep.run(Arguments.within("--links", links, 1, MOST_LINKS), simulation.effort(output.progress()));
        output.print(sweep, () -> {
            TextTable table = new TextTable().row("links", sweep.links()).row("probes", sweep.probes());
            sweep.verdicts().forEach((verdict, count) -> table.row("  " + verdict, count));
            table.row("worst estimate", UserText.number(sweep.worstRatio()) + " of the target")
                    .row("verdict", Output.verdict(sweep.verdict()));
            return (sweep.failures().isEmpty() ? "" : Output.probes(sweep.failures()) + "\n\n") + table;
        });
        return Output.status(sweep.verdict());
    }
}

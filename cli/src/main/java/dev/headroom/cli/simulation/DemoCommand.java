package dev.headroom.cli.simulation;

import dev.headroom.cli.console.ExitStatus;
import dev.headroom.cli.console.Output;
import dev.headroom.cli.console.TextTable;
import dev.headroom.harness.demo.Demo;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "demo",
        description = "Replay calls on a bundled example under each method, and write a report.",
        footer = "%nExample: headroom demo --out demo")
public final class DemoCommand implements Callable<Integer> {
    @Option(names = "--out", paramLabel = "DIR", description = "Where the report and the example's files go.")
    private Path folder = Path.of("headroom-demo");

    @Mixin
    private SimulationOptions simulation;

    @Mixin
    private Output output;

    @Override
    public Integer call() throws IOException {
        Demo.Result result = Demo.run(folder, simulation.effort(output.progress()));
        output.print(result, () -> {
            TextTable table = new TextTable()
                    .row("method", "most calls", "admitted", "loss when fullest (99% interval)", "verdict");
            result.methods()
                    .forEach(row -> table.row(
                            row.method(),
                            row.mostCalls(),
                            row.admitted(),
                            row.fullest().describe(),
                            row.verdict()));
            return result.methods().get(0).offered() + " calls offered to one link with a loss target of "
                    + UserText.number(result.target()) + "\n\n" + table + "\n\nreport: " + result.report();
        });
        return ExitStatus.DONE;
    }
}

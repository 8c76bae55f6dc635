package dev.headroom.cli.simulation;

import dev.headroom.cli.console.Arguments;
import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.simulation.Level;
import dev.headroom.precompute.Progress;
import picocli.CommandLine.Option;

/** The options of every command that simulates. */
final class SimulationOptions {
    @Option(names = "--seed", paramLabel = "N", description = "The same seed gives the same answer.")
    private long seed = 1;

    @Option(names = "--budget", paramLabel = "TIME", description = "The most time for one estimate of loss.")
    private String budget = "20s";

    @Option(
            names = "--level",
            paramLabel = "LEVEL",
            description = "fluid, packet (also called cell), or auto: packets only where they matter.")
    private Level level = Level.AUTO;

    Effort effort(Progress progress) {
        return new Effort(seed, Arguments.seconds("--budget", budget), level, true, progress);
    }
}

package dev.headroom.cli;

import dev.headroom.harness.estimate.Effort;
import dev.headroom.harness.simulation.Level;
import dev.headroom.precompute.Progress;
import dev.headroom.precompute.text.Units;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import picocli.CommandLine.Option;

/** The options of every command that simulates. */
final class SimulationOptions {
    private static final double MAX_BUDGET_SECONDS = 86_400;

    @Option(names = "--seed", paramLabel = "N", description = "The same seed gives the same answer.")
    private long seed = 1;

    @Option(names = "--budget", paramLabel = "TIME", description = "The most time for one estimate of loss.")
    private String budget = "20s";

    @Option(
            names = "--level",
            paramLabel = "LEVEL",
            description = "fluid, cell, or auto: cells only where the buffer is small.")
    private Level level = Level.AUTO;

    Effort effort(Progress progress) {
        double seconds = Units.seconds(budget).orElse(Units.number(budget).orElse(0));
        if (seconds <= 0 || seconds > MAX_BUDGET_SECONDS) {
            throw new BadInputException(
                    "--budget needs a time of up to 24 h, as in 30s or 5min, got " + UserText.quote(budget));
        }
        return new Effort(seed, seconds, level, true, progress);
    }
}

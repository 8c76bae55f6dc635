package dev.headroom.harness.estimate;

import dev.headroom.harness.simulation.Level;
import dev.headroom.precompute.Progress;

/**
 * How to simulate.
 *
 * @param budgetSeconds the most time that one estimate may take
 * @param measuring whether the loss itself is wanted, and not just the verdict
 */
public record Effort(long seed, double budgetSeconds, Level level, boolean measuring, Progress progress) {
    /** For one of many estimates, whose verdicts are all that count and whose progress is told as a whole. */
    public Effort forVerdict() {
        return new Effort(seed, budgetSeconds, level, false, Progress.SILENT);
    }
}

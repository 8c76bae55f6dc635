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
    /** The effort for one of many estimates: only its verdict is needed, and it reports no progress of its own. */
    public Effort forVerdict() {
        return new Effort(seed, budgetSeconds, level, false, Progress.SILENT);
    }
}

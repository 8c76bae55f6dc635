package dev.headroom.harness.estimate;

import dev.headroom.precompute.Progress;

/** The seed of a simulation, and the most time that one estimate may take. */
public record Effort(long seed, double budgetSeconds, Progress progress) {}

package dev.headroom.harness.report;

import dev.headroom.harness.estimate.Estimate;
import dev.headroom.harness.estimate.Verdict;

/** How one admission method did on a call log; {@code limit} is the most calls it lets the link carry. */
public record MethodResult(
        String method, int limit, int offered, int admitted, double utilisation, Estimate fullest, Verdict verdict) {}

package dev.headroom.controller.service;

/**
 * How a link stands, beside its calls and its room. Rates are in bit/s.
 *
 * @param capacityBps as an operator has left it
 * @param measuredBps the latest report, unless that is stale; else 0
 * @param wouldRefuse the calls that it has let in since the start because it is not enforced
 * @param displacedCalls those in their grace. Its target is not promised while it has any.
 */
public record LinkCondition(
        boolean draining,
        long configuredBps,
        long capacityBps,
        long measuredBps,
        long backgroundBps,
        long wouldRefuse,
        int displacedCalls,
        boolean overbooked,
        boolean enforced) {}

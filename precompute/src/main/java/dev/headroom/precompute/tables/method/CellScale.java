package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Trace;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.Signalling;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Cells of different calls that happen to arrive together. With n calls that are all active at a load of 1, they queue
 * past b cells with a chance of about exp(−2b²/n).
 */
final class CellScale {
    private CellScale() {}

    /**
     * The link as a fluid model should see it, with the part of its buffer that such cells take set aside; nothing
     * where they can fill much of it alone, and so must be modelled.
     */
    static Optional<Link> fluidPart(Link link) {
        // A trace is always active; packets are modelled whole anyway.
        double slowestBps = Arrays.stream(link.perClass(traffic -> traffic instanceof Trace
                        ? traffic.meanBps()
                        : traffic instanceof Contract ? Double.POSITIVE_INFINITY : traffic.peakBps()))
                .min()
                .orElseThrow();
        double active = link.capacityBps() / slowestBps;
        double cells = link.bufferBits() / Traffic.CELL_BITS;
        double setAside = Math.sqrt(active) + active * link.exponent() / (8 * cells);
        boolean fluid = cells >= 1 && cells * cells >= 2 * active * link.exponent();
        return fluid
                ? Optional.of(link.withBuffer(link.bufferBits() - setAside * Traffic.CELL_BITS))
                : Optional.empty();
    }

    /** The link as a model of whole cells should see it: even without a buffer it holds the cell being sent. */
    static Link cellPart(Link link) {
        return link.withBuffer(Math.max(1, link.bufferCells()) * Traffic.CELL_BITS);
    }

    /**
     * The peak rule with its limit on cells: either one cell and one clump of every call fit in the buffer, or the calls
     * are few enough that what the clumps leave is rarely filled.
     */
    static List<List<Signalling.Sum>> peakRule(Link link) {
        double cells = Math.max(1, link.bufferCells());
        double mostCalls = 2 * cells * cells / link.exponent();
        return List.of(
                List.of(RateMethods.peakSum(link)),
                List.of(
                        callsAndClumps(link, 1, link.bufferCells() + 1),
                        callsAndClumps(link, 2 * mostCalls / cells, mostCalls)));
    }

    private static Signalling.Sum callsAndClumps(Link link, double perClumpCell, double limit) {
        double[] perClassCall = link.perClass(traffic -> 1
                + (traffic instanceof Contract contract ? perClumpCell * contract.cdvtSeconds() * contract.pcr() : 0));
        return new Signalling.Sum(perClassCall, 1, 0, 0, perClumpCell, limit);
    }
}

package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.search.Rungs;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.Signalling;
import dev.headroom.protocol.table.SignallingFamily;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Packet-scale congestion: the queue that forms when packets of different calls happen to arrive together. With all
 * calls active at a load of 1, and S the sum of the squares of their packet sizes, it exceeds b with a chance of about
 * exp(−2b²/S).
 */
final class PacketScale {
    /** A packet takes part in its own overflow, which makes that up to e² times likelier for one size than for the link. */
    private static final double OWN_EXPONENT = 2;

    private PacketScale() {}

    /**
     * The link for a fluid model, less the buffer that packet-scale congestion needs. Empty if that is much of the
     * buffer, so that packets must be modelled.
     */
    static Optional<Link> fluidPart(Link link) {
        double squares = Arrays.stream(link.perClass(traffic -> traffic.isPoliced()
                        ? 0
                        : Math.max(1, link.capacityBps() / traffic.sendingBps())
                                * traffic.typicalPacketBits()
                                * traffic.typicalPacketBits()))
                .max()
                .orElseThrow();
        double bits = link.bufferBits();
        double setAside = Math.sqrt(squares)
                + squares * link.exponent() / (8 * bits)
                + Arrays.stream(link.perClass(traffic -> heldBackBits(link, traffic)))
                        .max()
                        .orElseThrow();
        boolean fluid = link.bufferCells() >= 1 && bits * bits >= 2 * squares * link.exponent() && setAside <= bits / 2;
        return fluid ? Optional.of(link.withBuffer(bits - setAside)) : Optional.empty();
    }

    /**
     * A silent call holds part of a packet back, and sends it with its next burst. That adds a variance of L²/6, at most once
     * for each burst and once for each call. This is the buffer that makes up for it.
     */
    private static double heldBackBits(Link link, Traffic traffic) {
        if (traffic.isPoliced() || Double.isInfinite(traffic.peakBps()) || traffic.sendingBps() == traffic.meanBps()) {
            return 0;
        }
        double variance = traffic.packetBits() * traffic.packetBits() / 6;
        double burstBits =
                traffic.sendingBps() * traffic.burstSeconds() * (1 - traffic.meanBps() / traffic.sendingBps());
        return variance
                * Math.min(
                        link.bufferBits() / (burstBits * burstBits),
                        link.capacityBps() / traffic.meanBps() * link.exponent() / (2 * link.bufferBits()));
    }

    /**
     * Peak-rate allocation, with a check of the buffer in cells. Either the buffer holds all that every call may send
     * at once, or the calls are so few that they rarely fill what is left after the policed calls' early cells.
     */
    static List<List<Signalling.Sum>> peakRule(Link link) {
        double cells = Math.max(1, link.bufferCells());
        boolean cellsAlone = !link.hasClassTargets()
                && Arrays.stream(link.perClass(Traffic::packetBits)).allMatch(bits -> bits == Traffic.CELL_BITS);
        double mostSquares = 2 * cells * cells / (link.exponent() + (cellsAlone ? 0 : OWN_EXPONENT));
        double perClumpCell = 2 * mostSquares / cells;
        double[] clumps = link.perClass(PacketScale::clumpCells);
        double[] squares = link.perClass(traffic -> traffic.isPoliced()
                ? 1 + perClumpCell * (clumpCells(traffic) - 1)
                : clumpCells(traffic) * clumpCells(traffic));
        return List.of(
                List.of(RateMethods.peakSum(link)),
                List.of(
                        new Signalling.Sum(clumps, 1, 0, 0, 1, link.bufferCells() + 1),
                        new Signalling.Sum(squares, 1, 0, 0, perClumpCell, mostSquares)));
    }

    /** {@link #peakRule} at lower rates. */
    static List<List<SignallingFamily.Sums>> lowerPeakRule(Link link) {
        return List.of(
                List.of(SignallingFamily.Sums.proportional(RateMethods.peakSum(link), link.capacityBps())),
                IntStream.range(0, 2)
                        .mapToObj(column -> new SignallingFamily.Sums(
                                Rungs.toNoBuffer(
                                        link, lower -> peakRule(lower).get(1).get(column)),
                                0))
                        .toList());
    }

    private static double clumpCells(Traffic traffic) {
        return Math.max(1, traffic.clumpBits() / Traffic.CELL_BITS);
    }
}

package dev.headroom.harness.simulation;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Traffic;
import java.util.DoubleSummaryStatistics;

/** How finely traffic is simulated on a link whose method assumes a plain FIFO. */
public enum Level {
    /** Packets where calls that happen to send together matter, and else fluid. */
    AUTO,
    FLUID,
    /** Another name for {@link #PACKET}; a cell is the packet of a class that names none. */
    CELL,
    PACKET;

    /** Packets that arrive together are left out once they take no more than this share of the buffer. */
    private static final double NEGLIGIBLE_SHARE = 1 / 40.0;

    /** A draw visits every call, so more calls than this are simulated as fluid unless packets are asked for. */
    private static final int MOST_CALLS = 200_000;

    boolean isPackets(Link link, int[] mix) {
        if (this != AUTO) {
            return this != FLUID;
        }
        if (link.total(mix, traffic -> 1) > MOST_CALLS) {
            return false;
        }
        DoubleSummaryStatistics sizes = link.among(mix, Traffic::packetBits);
        // A full buffer drops large packets and lets small ones in, however large it is.
        if (link.hasClassTargets() && sizes.getMin() < sizes.getMax()) {
            return true;
        }
        // A random moment would hardly ever fall within a burst that is much faster than the line.
        if (link.among(mix, traffic -> traffic.isPoliced() ? traffic.peakBps() : 0)
                        .getMax()
                > 2 * link.capacityBps()) {
            return true;
        }
        double squares = link.total(
                mix, traffic -> Double.isInfinite(traffic.peakBps()) ? 0 : traffic.clumpBits() * traffic.clumpBits());
        double poissonBits = link.among(
                        mix, traffic -> Double.isInfinite(traffic.peakBps()) ? traffic.typicalPacketBits() : 0)
                .getMax();
        if (sizes.getMax() <= Traffic.CELL_BITS) {
            return link.bufferBits() < (Math.sqrt(squares) + poissonBits) * Math.sqrt(2 * link.exponent());
        }
        double sendingSquares = link.total(
                mix, traffic -> traffic.meanBps() / traffic.sendingBps() * traffic.clumpBits() * traffic.clumpBits());
        return Math.sqrt(sendingSquares) + link.among(mix, Traffic::clumpBits).getMax()
                > NEGLIGIBLE_SHARE * link.bufferBits();
    }
}

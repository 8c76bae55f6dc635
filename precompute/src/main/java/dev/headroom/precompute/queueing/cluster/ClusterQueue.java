package dev.headroom.precompute.queueing.cluster;

import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.precompute.traffic.Distribution;
import org.apache.commons.math3.util.FastMath;

/**
 * The approximations of Ozawa and Asaka (1998) for one queue. Packets start as a Poisson stream and bring one cell a
 * slot, and one cell leaves in each slot. They need a load below 1, and they err both ways.
 */
public record ClusterQueue(double packetsPerSlot, Distribution cells) {
    /** The decay rate is sought up to here, where e^−θ is nothing. */
    private static final double MAX_DECAY = 700;

    public double load() {
        return packetsPerSlot * cells.mean();
    }

    /** The share of a queue that this stream takes at a decay rate. Shares add, and sum to 1 at θ*: (4.25). */
    public double share(double decay) {
        return packetsPerSlot * cells.meanOf(size -> FastMath.expm1(decay * size)) / decay;
    }

    /** θ*, the decay rate of the queue's tail: Proposition 1. */
    public double decayRate() {
        return Search.lastPassing(0, MAX_DECAY, decay -> share(decay) <= 1);
    }

    /** Cell loss with a single place: (4.24). */
    public static double firstCellLoss(double load) {
        return load < 1e-6 ? load / 2 * (1 - load / 3) : 1 + FastMath.expm1(-load) / load;
    }

    /** (4.23); {@code places} includes the one in service. */
    public double cellLoss(int places) {
        return firstCellLoss(load()) * FastMath.exp(-decayRate() * (places - 1));
    }

    /** κ, the cells lost from a lost packet: (4.32), with the last line of (4.33) corrected. */
    public double cellsPerLostPacket() {
        double unharmed = FastMath.exp(-load()) * cells.meanOf(size -> FastMath.exp(-packetsPerSlot * (size - 1)));
        return cells.mean() * firstCellLoss(load()) / (1 - unharmed);
    }

    /** (4.29). */
    public double packetLoss(double cellLoss) {
        return cellLoss * cells.mean() / cellsPerLostPacket();
    }
}

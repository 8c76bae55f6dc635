package dev.headroom.harness.simulation;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import java.util.List;
import java.util.SplittableRandom;

/** Every cell on its own: calls at random phases, policers for contracts, and a FIFO that sends one cell at a time. */
final class CellSimulator extends FluidSimulator {
    private static final double CELL_COST_SECONDS = 90e-9;

    private final Link link;

    CellSimulator(Link link) {
        super(link);
        this.link = link;
    }

    @Override
    public List<Measure> measures() {
        return Measure.ofLinkAndClasses(link);
    }

    /** Calls whose peaks fit have at most a cell each in the buffer, and what their tolerance lets come early. */
    @Override
    public boolean isLossless(int[] mix) {
        double together = link.total(
                mix,
                traffic -> 1 + (traffic instanceof Contract contract ? contract.cdvtSeconds() * contract.pcr() : 0));
        return super.isLossless(mix) && together <= link.bufferCells() + 1;
    }

    /** Constant calls that fit repeat themselves after a period, so a short run tells as much as a long one. */
    @Override
    public double warmUpSeconds(int[] mix) {
        double period = largest(mix, traffic -> traffic instanceof Packets ? 0 : Traffic.CELL_BITS / traffic.peakBps());
        return isPeriodic(mix) ? period : period + super.warmUpSeconds(mix) / 2;
    }

    @Override
    public double watchedWarmUps(int[] mix) {
        return isPeriodic(mix) ? 1 : super.watchedWarmUps(mix);
    }

    @Override
    public double costSeconds(int[] mix) {
        return super.costSeconds(mix) + CELL_COST_SECONDS * link.total(mix, Traffic::meanBps) / Traffic.CELL_BITS;
    }

    /** A few times the cells that a queue at its top loses in a row, at the load of all calls' means. */
    @Override
    public double overflowSize(int[] mix, int measure) {
        double spare = Math.abs(1 - link.total(mix, Traffic::meanBps) / link.capacityBps());
        double cellScale = Math.min(link.bufferCells() + 1, 3 / spare) * Traffic.CELL_BITS;
        return super.isLossless(mix) ? cellScale : Math.max(cellScale, super.overflowSize(mix, measure));
    }

    @Override
    public Multiplexer start(SplittableRandom random) {
        return new CellMultiplexer(link, random);
    }

    private boolean isPeriodic(int[] mix) {
        return super.isLossless(mix) && link.total(mix, traffic -> traffic instanceof Constant ? 0 : 1) == 0;
    }
}

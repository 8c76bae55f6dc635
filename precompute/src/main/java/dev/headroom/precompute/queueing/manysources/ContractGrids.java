package dev.headroom.precompute.queueing.manysources;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.sources.Cumulant;
import dev.headroom.precompute.queueing.sources.SourceModel;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Envelope;
import dev.headroom.protocol.table.Strictness;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * Builds the grid on which contracts are weighed. A contract's worst window may be a sharp corner anywhere, so each row
 * covers a whole range of windows: it takes the traffic of the shortest, and the buffer's help in the longest.
 */
public final class ContractGrids {
    private static final double RATIO = 1.25;

    // In times to drain the buffer. Past the longest, the buffer's help is a third of a percent of the capacity.
    private static final double SHORTEST = 0.01;
    private static final double LONGEST = 300;

    private ContractGrids() {}

    public static ContractGrid grid(Link given, double target) {
        // Even without a buffer, a link holds the cell being sent.
        Link link = given.withBuffer(Math.max(1, given.bufferCells()) * Traffic.CELL_BITS);
        double drainSeconds = link.bufferBits() / link.capacityBps();
        double[] windows = DoubleStream.iterate(SHORTEST, share -> share < LONGEST * RATIO, share -> share * RATIO)
                .map(share -> share * drainSeconds)
                .toArray();
        double[] firstTwists = new double[windows.length];
        double[] allowances = new double[windows.length * ContractGrid.COLUMNS];
        for (int row = 0; row < windows.length; row++) {
            double longest = row + 1 < windows.length ? windows[row + 1] : Double.POSITIVE_INFINITY;
            double first = Scales.leastTwist(link, longest);
            firstTwists[row] = first * Traffic.CELL_BITS / windows[row];
            for (int column = 0; column < ContractGrid.COLUMNS; column++) {
                allowances[row * ContractGrid.COLUMNS + column] = ManySources.logAllowance(
                        link, longest, ContractGrid.twist(first, column), target * Traffic.CELL_BITS, 1);
            }
        }
        return new ContractGrid(windows, firstTwists, allowances);
    }

    /** The weight of one call in each cell. */
    public static long[] weights(ContractGrid grid, Traffic traffic) {
        long[] weights = new long[grid.cells()];
        SourceModel source = SourceModel.of(traffic);
        Optional<Envelope> envelope = source.envelope();
        if (envelope.isPresent()) {
            grid.weigh(envelope.get(), weights);
            return weights;
        }
        double logMean = FastMath.log(traffic.meanBps() / Traffic.CELL_BITS);
        for (int row = 0; row < grid.windows().length; row++) {
            double seconds = grid.windows()[row];
            Cumulant cumulants = source.inPackets(seconds);
            for (int column = 0; column < ContractGrid.COLUMNS; column++) {
                double twist = ContractGrid.twist(grid.firstTwists()[row], column) * seconds / Traffic.CELL_BITS;
                int cell = row * ContractGrid.COLUMNS + column;
                weights[cell] = grid.weight(cell, cumulants.at(twist), logMean);
            }
        }
        return weights;
    }

    /** The {@link Strictness} that keeps each class's own target on the grid. */
    public static int[] strictness(Link link) {
        return IntStream.range(0, link.classes().size())
                .map(slot -> {
                    Traffic traffic = link.traffic(slot);
                    double exposure = SourceModel.of(traffic)
                            .envelope()
                            .map(envelope -> envelope.exposure(link.capacityBps()))
                            .orElseGet(() -> Strictness.exposure(
                                    traffic.peakBps(),
                                    traffic.meanBps(),
                                    link.capacityBps(),
                                    traffic.packetBits() > Traffic.CELL_BITS));
                    return Strictness.of(exposure, link.classClr(slot) / link.clr());
                })
                .toArray();
    }
}

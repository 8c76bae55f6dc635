package dev.headroom.precompute.queueing.manysources;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.traffic.Constant;
import dev.headroom.precompute.traffic.Contract;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Envelope;
import java.util.stream.DoubleStream;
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

    public static ContractGrid grid(Link link, double target) {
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
        if (traffic instanceof Contract contract) {
            grid.weigh(
                    new Envelope().ofContract(contract.pcr(), contract.scr(), contract.mbs(), contract.cdvtSeconds()),
                    weights);
        } else if (traffic instanceof Constant) {
            double pcr = traffic.peakBps() / Traffic.CELL_BITS;
            grid.weigh(new Envelope().ofContract(pcr, pcr, 1, 0), weights);
        } else {
            for (int row = 0; row < grid.windows().length; row++) {
                double seconds = grid.windows()[row];
                Cumulant cumulant = Cumulant.ofCells(traffic, seconds);
                for (int column = 0; column < ContractGrid.COLUMNS; column++) {
                    double twist = ContractGrid.twist(grid.firstTwists()[row], column) * seconds / Traffic.CELL_BITS;
                    int cell = row * ContractGrid.COLUMNS + column;
                    weights[cell] =
                            grid.weight(cell, cumulant.at(twist), FastMath.log(traffic.meanBps() / Traffic.CELL_BITS));
                }
            }
        }
        return weights;
    }
}

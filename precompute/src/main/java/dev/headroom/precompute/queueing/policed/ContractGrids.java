package dev.headroom.precompute.queueing.policed;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.manysources.Scales;
import dev.headroom.precompute.queueing.sources.Cumulant;
import dev.headroom.precompute.queueing.sources.SourceModel;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.BurstTable;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Strictness;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/** Builds the grid on which contracts and descriptors are weighed, and weighs a link's classes on it. */
public final class ContractGrids {
    private static final double RATIO = 1.25;

    // The range of windows, as multiples of the time to drain the buffer. Past the longest, the buffer adds only a
    // third of a percent to the capacity.
    private static final double SHORTEST = 0.01;
    private static final double LONGEST = 300;

    /** The step, as a share of the twist, for a cumulant's numerical second derivative. */
    private static final double STEP = 0.1;

    private ContractGrids() {}

    /**
     * A grid that no pattern of traffic can exceed. A contract's bound may peak at any window, so each row covers a
     * range of windows: it takes the traffic rate of the shortest, and spreads the buffer over the longest.
     */
    public static ContractGrid cautious(Link link, double target) {
        return grid(link, windows(link).toArray(), target, 1, 0, BurstTable.NONE);
    }

    /**
     * A grid for the worst patterns that a search finds. Their cumulants are smooth, so each row is one window; for
     * recordings, a whole number of frames. The estimate may reach {@code leastTarget} for steady calls, and up to
     * {@code mostTarget} for bursty ones.
     */
    public static ContractGrid tight(Link link, double leastTarget, double mostTarget, double fillWeight) {
        double[] frames = Arrays.stream(link.perClass(Traffic::frameSeconds))
                .filter(seconds -> seconds > 0)
                .distinct()
                .toArray();
        DoubleStream windows = windows(link)
                .map(window ->
                        frames.length > 0 && window > frames[0] ? Math.rint(window / frames[0]) * frames[0] : window);
        double longest = LONGEST * drainSeconds(link);
        return grid(
                link,
                DoubleStream.concat(windows, Arrays.stream(frames).filter(frame -> frame < longest))
                        .limit(ContractGrid.MAX_ROWS)
                        .sorted()
                        .distinct()
                        .toArray(),
                Math.min(leastTarget, mostTarget),
                fillWeight,
                Math.max(0, FastMath.log(mostTarget / leastTarget)),
                WorstBursts.TABLE);
    }

    /**
     * The weight of one call at each point: from its policer's envelope if that describes it fully, and else from its
     * cumulants on {@code forClasses}.
     */
    public static long[] weights(ContractGrid forContracts, ContractGrid forClasses, Traffic traffic) {
        SourceModel source = SourceModel.of(traffic);
        return source.envelope().map(forContracts::weigh).orElseGet(() -> weights(forClasses, source));
    }

    /** The {@link Strictness} that keeps each class's own target on the grid. */
    public static int[] strictness(Link link) {
        return IntStream.range(0, link.classes().size())
                .map(classIndex -> {
                    Traffic traffic = link.traffic(classIndex);
                    double exposure = SourceModel.of(traffic)
                            .envelope()
                            .map(envelope -> envelope.exposure(link.capacityBps()))
                            .orElseGet(() -> Strictness.exposure(
                                    traffic.peakBps(),
                                    traffic.meanBps(),
                                    link.capacityBps(),
                                    traffic.packetBits() > Traffic.CELL_BITS));
                    return Strictness.of(exposure, link.classClr(classIndex) / link.clr());
                })
                .toArray();
    }

    private static long[] weights(ContractGrid grid, SourceModel source) {
        long[] weights = new long[grid.points()];
        double logMean = FastMath.log(source.traffic().meanBps() / Traffic.CELL_BITS);
        for (int row = 0; row < grid.windows().length; row++) {
            double seconds = grid.windows()[row];
            Cumulant cumulant = source.inPackets(seconds);
            for (int column = 0; column < ContractGrid.COLUMNS; column++) {
                double twist = ContractGrid.twist(grid.firstTwists()[row], column) * seconds / Traffic.CELL_BITS;
                int point = row * ContractGrid.COLUMNS + column;
                double value = cumulant.at(twist);
                double spread = (cumulant.at((1 + STEP) * twist) - 2 * value + cumulant.at((1 - STEP) * twist))
                        / (2 * STEP * STEP);
                weights[point] = grid.weight(
                        point,
                        value,
                        Math.min(spread, value - twist * source.traffic().meanBps()),
                        1,
                        logMean);
            }
        }
        return weights;
    }

    private static DoubleStream windows(Link link) {
        return DoubleStream.iterate(SHORTEST, share -> share < LONGEST * RATIO, share -> share * RATIO)
                .map(share -> share * drainSeconds(link));
    }

    /** Even without a buffer, a link holds the cell being sent. */
    private static double drainSeconds(Link link) {
        return Math.max(1, link.bufferCells()) * Traffic.CELL_BITS / link.capacityBps();
    }

    /** The last row stands for all longer times, so the buffer does not help it. */
    private static ContractGrid grid(
            Link given, double[] windows, double target, double fillWeight, double logGain, BurstTable bursts) {
        Link link = given.withBuffer(drainSeconds(given) * given.capacityBps());
        double[] firstTwists = new double[windows.length];
        double[] allowances = new double[windows.length * ContractGrid.COLUMNS];
        for (int row = 0; row < windows.length; row++) {
            double longest =
                    row + 1 < windows.length ? windows[bursts.isEmpty() ? row + 1 : row] : Double.POSITIVE_INFINITY;
            // The first row stands for an instant too, in which the link sends nothing.
            longest = row == 0 ? Math.max(longest, windows[0] / (1 - SHORTEST)) : longest;
            double first = Scales.leastTwist(link, longest);
            firstTwists[row] = first * Traffic.CELL_BITS / windows[row];
            for (int column = 0; column < ContractGrid.COLUMNS; column++) {
                allowances[row * ContractGrid.COLUMNS + column] = ManySources.logAllowance(
                        link, longest, ContractGrid.twist(first, column), target * Traffic.CELL_BITS, fillWeight);
            }
        }
        return new ContractGrid(windows, firstTwists, allowances, bursts, logGain);
    }
}

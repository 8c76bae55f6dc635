package dev.headroom.precompute.queueing.policed;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.manysources.Scales;
import dev.headroom.precompute.queueing.manysources.Slope;
import dev.headroom.precompute.queueing.search.Rungs;
import dev.headroom.precompute.queueing.sources.Cumulant;
import dev.headroom.precompute.queueing.sources.SourceModel;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.Allowances;
import dev.headroom.protocol.table.BurstTable;
import dev.headroom.protocol.table.ContractGrid;
import dev.headroom.protocol.table.Ladder;
import dev.headroom.protocol.table.SignallingFamily;
import dev.headroom.protocol.table.Strictness;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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

    /** What a call is weighed by: its policer's envelope if that describes it fully, and else its cumulants on this grid. */
    public static SignallingFamily.Source source(ContractGrid grid, Traffic traffic) {
        SourceModel source = SourceModel.of(traffic);
        return source.envelope()
                .<SignallingFamily.Source>map(SignallingFamily.Policed::new)
                .orElseGet(() -> known(grid, source));
    }

    /** The allowances of a grid at lower rates. {@code tops} are for the capacity, and {@code fillWeight} is the least among them. */
    public static Allowances lower(Link given, ContractGrid grid, double fillWeight, List<Ladder.Rung<double[]>> tops) {
        Link link = inWholeCells(given);
        List<Slope> slopes = new ArrayList<>();
        for (int row = 0; row < grid.windows().length; row++) {
            double longest = longest(grid.windows(), row, grid.bursts());
            for (int column = 0; column < ContractGrid.COLUMNS; column++) {
                slopes.add(Slope.ofLoss(
                        link, longest, ContractGrid.twist(Scales.leastTwist(link, longest), column), fillWeight));
            }
        }
        return Slope.allowances(
                link.capacityBps(),
                tops,
                slopes,
                Rungs.byCells(
                        given,
                        lower -> Math.max(
                                0, link.bufferBits() - inWholeCells(lower).bufferBits())));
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

    private static SignallingFamily.Known known(ContractGrid grid, SourceModel source) {
        double[] cumulants = new double[grid.points()];
        double[] spreads = new double[grid.points()];
        for (int row = 0; row < grid.windows().length; row++) {
            double seconds = grid.windows()[row];
            Cumulant cumulant = source.inPackets(seconds);
            for (int column = 0; column < ContractGrid.COLUMNS; column++) {
                double twist = ContractGrid.twist(grid.firstTwists()[row], column) * seconds / Traffic.CELL_BITS;
                int point = row * ContractGrid.COLUMNS + column;
                double value = cumulant.at(twist);
                double spread = (cumulant.at((1 + STEP) * twist) - 2 * value + cumulant.at((1 - STEP) * twist))
                        / (2 * STEP * STEP);
                cumulants[point] = value;
                spreads[point] =
                        Math.min(spread, value - twist * source.traffic().meanBps());
            }
        }
        return new SignallingFamily.Known(
                Slope.above(cumulants.length, point -> cumulants[point]),
                Slope.below(spreads.length, point -> spreads[point]),
                FastMath.log(source.traffic().meanBps() / Traffic.CELL_BITS));
    }

    private static DoubleStream windows(Link link) {
        return DoubleStream.iterate(SHORTEST, share -> share < LONGEST * RATIO, share -> share * RATIO)
                .map(share -> share * drainSeconds(link));
    }

    /** Even without a buffer, a link holds the cell being sent. */
    private static double drainSeconds(Link link) {
        return Math.max(1, link.bufferCells()) * Traffic.CELL_BITS / link.capacityBps();
    }

    private static Link inWholeCells(Link link) {
        return link.withBuffer(drainSeconds(link) * link.capacityBps());
    }

    /** The time over which a row spreads the buffer. The last row stands for all longer times, so the buffer does not help it. */
    private static double longest(double[] windows, int row, BurstTable bursts) {
        double longest =
                row + 1 < windows.length ? windows[bursts.isEmpty() ? row + 1 : row] : Double.POSITIVE_INFINITY;
        // The first row stands for an instant too, in which the link sends nothing.
        return row == 0 ? Math.max(longest, windows[0] / (1 - SHORTEST)) : longest;
    }

    private static ContractGrid grid(
            Link given, double[] windows, double target, double fillWeight, double logGain, BurstTable bursts) {
        Link link = inWholeCells(given);
        double[] firstTwists = new double[windows.length];
        double[] allowances = new double[windows.length * ContractGrid.COLUMNS];
        for (int row = 0; row < windows.length; row++) {
            double longest = longest(windows, row, bursts);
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

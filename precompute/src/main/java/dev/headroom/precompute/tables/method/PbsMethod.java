package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.queueing.pbs.SharedBuffer;
import dev.headroom.precompute.queueing.pbs.SharingSolution;
import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Rule;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A frontier of low- against high-priority load, inside which both priorities keep their targets. */
final class PbsMethod {
    /** High-priority load is rounded up to one of this many steps. */
    private static final int STEPS = 256;

    private static final int HALVINGS = 16;
    private static final int GRID_STEPS = 10;

    /** The integer weight of a load of 1. */
    private static final double SCALE = 1L << 30;

    /** Loads are sought up to here, which is enough for any target below a half. */
    private static final double MAX_LOAD = 2;

    private final Link link;
    private final Method.Pbs pbs;

    PbsMethod(Link link, Method.Pbs pbs) {
        this.link = link;
        this.pbs = pbs;
    }

    Design design() {
        double mostHigh = Search.lastPassing(
                0,
                MAX_LOAD / pbs.service().mean(),
                2 * HALVINGS,
                high -> solve(high, 0).highLoss() <= link.clr());
        long step = Math.max(1, (long) (mostHigh * SCALE / STEPS));
        long[] lowLimits = IntStream.rangeClosed(0, mostHigh * SCALE < STEPS ? 0 : STEPS)
                .parallel()
                .mapToLong(at -> (long) (mostLow(at * step / SCALE) * SCALE))
                .toArray();
        for (int at = 1; at < lowLimits.length; at++) {
            lowLimits[at] = Math.min(lowLimits[at], lowLimits[at - 1]);
        }
        List<double[]> frontier = IntStream.range(0, lowLimits.length)
                .mapToObj(at -> new double[] {at * step / SCALE, lowLimits[at] / SCALE})
                .toList();
        return Design.of(
                new Rule.Frontier(weights(false), weights(true), step, lowLimits),
                "exact for Poisson cells: Ahn and Lee's partial buffer sharing, with loads rounded up",
                new Detail.Figure("clr_low", pbs.lowClr()),
                new Detail.Figure("threshold", pbs.threshold()),
                new Detail.Figure("places", link.bufferCells()),
                new Detail.Figure("retransmission", pbs.retransmission()),
                new Detail.Sheet("frontier", List.of("high_load", "most_low_load"), frontier),
                lossGrid(mostHigh, lowLimits[0] / SCALE));
    }

    /** A priority without calls has no loss to keep, so its target does not count. */
    private double mostLow(double high) {
        return Search.lastPassing(0, MAX_LOAD / pbs.service().mean(), HALVINGS, low -> {
            SharingSolution solution = solve(high, low);
            return solution.lowLoss() <= pbs.lowClr() && (high == 0 || solution.highLoss() <= link.clr());
        });
    }

    private Detail lossGrid(double mostHigh, double mostLow) {
        List<double[]> rows = IntStream.range(1, (GRID_STEPS + 1) * (GRID_STEPS + 1))
                .parallel()
                .mapToObj(point -> new double[] {
                    mostHigh * Math.floorDiv(point, GRID_STEPS + 1) / GRID_STEPS,
                    mostLow * (point % (GRID_STEPS + 1)) / GRID_STEPS
                })
                .filter(loads -> loads[0] + loads[1] > 0)
                .map(loads -> {
                    SharingSolution solution = solve(loads[0], loads[1]);
                    return new double[] {loads[0], loads[1], solution.highLoss(), solution.lowLoss()};
                })
                .toList();
        return new Detail.Sheet("loss_grid", List.of("high_load", "low_load", "high_loss", "low_loss"), rows);
    }

    /** Loads are in cells for each cell time of the link. */
    private SharingSolution solve(double high, double low) {
        return new SharingSolution(new SharedBuffer(
                high, low, pbs.retransmission(), pbs.threshold(), (int) link.bufferCells(), pbs.service()));
    }

    private long[] weights(boolean lowPriority) {
        return Arrays.stream(link.perClass(traffic ->
                        ((Packets) traffic).lowPriority() == lowPriority ? traffic.meanBps() / link.capacityBps() : 0))
                .mapToLong(load -> (long) Math.min((double) Rule.MAX_WEIGHT, Math.ceil(load * SCALE)))
                .toArray();
    }
}

package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.queueing.pbs.SharedBuffer;
import dev.headroom.precompute.queueing.pbs.SharingSolution;
import dev.headroom.precompute.queueing.search.Rungs;
import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Ladder;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.RuleFamily;
import java.util.ArrayList;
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

    /** Where the buffer changes with the rate, only one in this many steps is solved. */
    private static final int STRIDE = 16;

    /** The places below the threshold, and those above it. */
    private record Places(int shared, int reserved) {}

    private final Link link;
    private final Method.Pbs pbs;

    PbsMethod(Link link, Method.Pbs pbs) {
        this.link = link;
        this.pbs = pbs;
    }

    Design design() {
        Places places = places(link);
        double mostHigh = mostHigh(places);
        long step = Math.max(1, (long) (mostHigh * SCALE / STEPS));
        long[] lowLimits = IntStream.rangeClosed(0, mostHigh * SCALE < STEPS ? 0 : STEPS)
                .parallel()
                .mapToLong(at -> (long) (mostLow(at * step / SCALE, places, places) * SCALE))
                .toArray();
        for (int at = 1; at < lowLimits.length; at++) {
            lowLimits[at] = Math.min(lowLimits[at], lowLimits[at - 1]);
        }
        List<double[]> frontier = IntStream.range(0, lowLimits.length)
                .mapToObj(at -> new double[] {at * step / SCALE, lowLimits[at] / SCALE})
                .toList();
        Rule.Frontier rule = new Rule.Frontier(weights(false), weights(true), step, lowLimits);
        return Design.of(
                        rule,
                        "exact for Poisson cells: Ahn and Lee's partial buffer sharing, with loads rounded up",
                        new Detail.Figure("clr_low", pbs.lowClr()),
                        new Detail.Figure("threshold", pbs.threshold()),
                        new Detail.Figure("places", link.bufferCells()),
                        new Detail.Figure("retransmission", pbs.retransmission()),
                        new Detail.Sheet("frontier", List.of("high_load", "most_low_load"), frontier),
                        lossGrid(mostHigh, lowLimits[0] / SCALE))
                .shrinking(lower(rule));
    }

    /** The losses depend only on the loads, while the buffer and the threshold stay. */
    private RuleFamily lower(Rule.Frontier full) {
        if (!link.bufferIsTime() && pbs.thresholdSeconds() == 0) {
            return new RuleFamily.Scaled(Ladder.of(full));
        }
        // Two sizes that are both rounded down can differ by a cell more or less at the rates between two rungs.
        int rounding = link.bufferIsTime() && pbs.thresholdSeconds() > 0 ? 1 : 0;
        List<Ladder.Rung<Rule>> rungs = new ArrayList<>();
        Rule.Frontier rule = full;
        int above = places(link).reserved;
        for (Ladder.Rung<Link> rung : Rungs.few(link, true)) {
            Places places = places(rung.value());
            if (places.shared < 1) {
                break;
            }
            rule = within(
                    rule,
                    new Places(places.shared, Math.max(0, Math.min(above, places.reserved) - rounding)),
                    new Places(places.shared, Math.max(above, places.reserved) + rounding));
            rungs.add(new Ladder.Rung<>(rung.leastBps(), rule));
            above = places.reserved;
        }
        return new RuleFamily.Scaled(new Ladder<>(rungs));
    }

    /** A frontier inside another, with the places that are worst for each priority. */
    private Rule.Frontier within(Rule.Frontier outer, Places forHigh, Places forLow) {
        int last = (int) Math.min(outer.upLimits().length - 1, mostHigh(forHigh) * SCALE / (double) outer.step());
        long[] solved = IntStream.rangeClosed(0, (last + STRIDE - 1) / STRIDE)
                .parallel()
                // One step further, since tables built for the rate round to steps of their own.
                .map(at -> at == 0 ? 0 : Math.min(last, at * STRIDE) + 1)
                .mapToLong(at -> (long) (mostLow(at * outer.step() / SCALE, forHigh, forLow) * SCALE))
                .toArray();
        long[] limits = new long[last + 1];
        for (int at = 0; at <= last; at++) {
            limits[at] = Math.min(outer.upLimits()[at], solved[(at + STRIDE - 1) / STRIDE]);
            limits[at] = Math.min(limits[at], limits[Math.max(0, at - 1)]);
        }
        return new Rule.Frontier(outer.acrossWeights(), outer.upWeights(), outer.step(), limits);
    }

    private double mostHigh(Places places) {
        return Search.lastPassing(
                0,
                MAX_LOAD / pbs.service().mean(),
                2 * HALVINGS,
                high -> solve(high, 0, places).highLoss() <= link.clr());
    }

    /** A priority without calls has no loss to keep, so its target does not count. */
    private double mostLow(double high, Places forHigh, Places forLow) {
        return Search.lastPassing(0, MAX_LOAD / pbs.service().mean(), HALVINGS, low -> {
            SharingSolution solution = solve(high, low, forLow);
            return solution.lowLoss() <= pbs.lowClr()
                    && (high == 0
                            || (forHigh.equals(forLow) ? solution : solve(high, low, forHigh)).highLoss()
                                    <= link.clr());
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
                    SharingSolution solution = solve(loads[0], loads[1], places(link));
                    return new double[] {loads[0], loads[1], solution.highLoss(), solution.lowLoss()};
                })
                .toList();
        return new Detail.Sheet("loss_grid", List.of("high_load", "low_load", "high_loss", "low_loss"), rows);
    }

    /** Loads are in cells for each cell time of the link. */
    private SharingSolution solve(double high, double low, Places places) {
        return new SharingSolution(new SharedBuffer(
                high, low, pbs.retransmission(), places.shared, places.shared + places.reserved, pbs.service()));
    }

    private static Places places(Link at) {
        int threshold = ((Method.Pbs) at.method()).threshold();
        return new Places(threshold, (int) at.bufferCells() - threshold);
    }

    private long[] weights(boolean lowPriority) {
        return Arrays.stream(link.perClass(traffic ->
                        ((Packets) traffic).lowPriority() == lowPriority ? traffic.meanBps() / link.capacityBps() : 0))
                .mapToLong(load -> (long) Math.min((double) Rule.MAX_WEIGHT, Math.ceil(load * SCALE)))
                .toArray();
    }
}

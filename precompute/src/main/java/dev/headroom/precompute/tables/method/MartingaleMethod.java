package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.martingale.SlottedQueue;
import dev.headroom.precompute.queueing.search.Rungs;
import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.precompute.tables.calibration.LeastRates;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.RuleFamily;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** A call limit from the bound of Buffet and Duffield. */
final class MartingaleMethod {
    /** Limits go down to this share of the capacity. */
    private static final double LEAST_SHARE = 0.01;

    private MartingaleMethod() {}

    static Design design(Link link) {
        OnOff source = (OnOff) link.traffic(0);
        IntFunction<SlottedQueue> queue = calls -> SlottedQueue.of(source, calls, link.capacityBps());
        double places = link.bufferCells();
        int limit = Search.lastWhole(
                1, Limits.MAX_CALLS, calls -> queue.apply(calls).lossBound(places) <= link.clr());
        SlottedQueue full = queue.apply(limit);
        List<Detail> details = new ArrayList<>(List.of(
                new Detail.Figure("call_limit", limit),
                new Detail.Figure("slot_seconds", Traffic.CELL_BITS / source.peakBps()),
                new Detail.Figure("service", full.service()),
                new Detail.Figure("a", full.a()),
                new Detail.Figure("d", full.d())));
        if (!full.isLossless()) {
            details.add(new Detail.Figure("x_sigma", full.sigmaBound().x()));
            details.add(new Detail.Figure("x_max", full.maxBound().x()));
        }
        details.add(Design.byCalls(
                "bounds",
                List.of("x_sigma", "x_max", "loss_bound"),
                full.service() + 1,
                queue.apply(limit + 1).load() < 1 ? limit + 1 : limit,
                calls -> {
                    SlottedQueue at = queue.apply(calls);
                    return new double[] {at.sigmaBound().x(), at.maxBound().x(), at.lossBound(places)};
                }));
        return Design.of(
                        List.of(new Rule.Count(new int[] {limit})),
                        "a bound: Buffet and Duffield's martingale, for slotted sources",
                        details)
                .shrinking(lower(link, source, limit));
    }

    /** The link serves a whole number of peak rates, so the limit changes at those. */
    private static RuleFamily lower(Link link, OnOff source, int limit) {
        List<LeastRates.Step> steps = new ArrayList<>();
        long most = SlottedQueue.of(source, limit, link.capacityBps()).service();
        int calls = limit;
        double callsPerService = limit / Math.max(1.0, (double) most);
        for (long service = most; service > 0 && service >= LEAST_SHARE * (double) most; ) {
            double bps = (double) service * source.peakBps();
            SlottedQueue slots = SlottedQueue.of(source, 0, bps);
            int served = (int) service;
            double places = link.at(bps).bufferCells();
            calls = Search.lastWhole(
                    (int) (callsPerService * served),
                    calls,
                    lines -> new SlottedQueue(lines, served, slots.a(), slots.d()).lossBound(places) <= link.clr());
            callsPerService = (double) calls / served;
            steps.add(new LeastRates.Step(bps, 0, calls));
            service = Rungs.below(service, (double) service / (double) most);
        }
        return new RuleFamily.Counts(LeastRates.stored(steps));
    }
}

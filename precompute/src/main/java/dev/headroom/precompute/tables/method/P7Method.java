package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.fluid.ExactFluid;
import dev.headroom.precompute.queueing.fluid.FluidQueue;
import dev.headroom.precompute.queueing.fluid.Haghighat;
import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.precompute.tables.calibration.LeastRates;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.RuleFamily;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;

/** A call limit from P7 of Haghighat et al., lowered where the exact loss shows it to be unsafe. */
final class P7Method {
    /** A larger link is checked against the upper bound, which is quick. */
    private static final int MAX_EXACT_STATES = 2000;

    // Limits go down to this share of the capacity, and their rates are found to this precision.
    private static final double LEAST_SHARE = 0.01;
    private static final double TOLERANCE = 1e-4;

    /** Enough to solve a few calls exactly. */
    private static final double LEAST_WORK = 2e4;

    private P7Method() {}

    static Design design(Link link) {
        OnOff source = (OnOff) link.traffic(0);
        IntFunction<FluidQueue> queue = calls -> FluidQueue.of(source, calls, link.capacityBps(), link.bufferBits());
        int byP7 = Search.lastWhole(1, Limits.MAX_CALLS, calls -> Haghighat.p7(queue.apply(calls)) <= link.clr());
        boolean exact = ExactFluid.states(queue.apply(byP7)) <= MAX_EXACT_STATES;
        IntToDoubleFunction loss = calls -> exact && ExactFluid.states(queue.apply(calls)) <= MAX_EXACT_STATES
                ? ExactFluid.loss(queue.apply(calls))
                : ExactFluid.upperBound(queue.apply(calls));
        int limit = Search.lastWithin(link.clr(), 0, byP7, byP7, loss);
        FluidQueue full = queue.apply(limit);
        String check = exact ? "the exact fluid loss" : "an upper bound on the fluid loss";
        Design design = Design.of(
                        new Rule.Count(new int[] {limit}),
                        "P7 of Haghighat et al., an approximation, checked against " + check,
                        new Detail.Figure("call_limit", limit),
                        new Detail.Figure("p7_call_limit", byP7),
                        new Detail.Figure("F", full.capacity()),
                        new Detail.Figure("delta", full.onRate()),
                        new Detail.Figure("buffer_bursts", full.buffer()),
                        new Detail.Figure(exact ? "exact_loss" : "loss_bound", loss.applyAsDouble(limit)),
                        Design.byCalls(
                                "p7_coefficients",
                                List.of("beta1", "beta2", "p2", "p3", "p7"),
                                (int) Math.min(limit, full.capacity()) + 1,
                                byP7 + 1,
                                calls -> coefficients(queue.apply(calls))))
                .shrinking(lower(link, source, limit, exact ? ExactFluid.work(full) : 0));
        return limit == byP7
                ? design
                : design.warning("P7 admits " + byP7 + " calls, but " + check + " is then "
                        + UserText.number(loss.applyAsDouble(byP7)) + "; the limit is lowered to " + limit);
    }

    /**
     * The least rate for each number of calls. The upper bound mostly confirms P7. Where it does not, the exact loss may, within the
     * work that the configured limit took.
     */
    private static RuleFamily lower(Link link, OnOff source, int limit, double exactWork) {
        double leastBps = LEAST_SHARE * link.capacityBps();
        double[] workLeft = {LEAST_WORK + exactWork};
        LeastRates.Solver solver = (calls, guessBps, passingBps, mostWork) -> {
            DoubleFunction<FluidQueue> queue =
                    bps -> FluidQueue.of(source, calls, bps, link.at(bps).bufferBits());
            double losslessBps = Math.min(passingBps, calls * source.peakBps());
            double byP7 = Search.leastWithin(
                    link.clr(),
                    Math.max(leastBps, calls * source.meanBps()),
                    guessBps,
                    losslessBps,
                    TOLERANCE,
                    bps -> Haghighat.p7(queue.apply(bps)));
            DoubleUnaryOperator loss = bps -> {
                double bound = ExactFluid.upperBound(queue.apply(bps));
                double work = bound <= link.clr() ? Double.POSITIVE_INFINITY : ExactFluid.work(queue.apply(bps));
                if (work > workLeft[0]) {
                    return bound;
                }
                workLeft[0] -= work;
                return ExactFluid.loss(queue.apply(bps));
            };
            return new LeastRates.Found(
                    loss.applyAsDouble(byP7) <= link.clr()
                            ? byP7
                            : Search.leastWithin(link.clr(), byP7, byP7, losslessBps, TOLERANCE, loss),
                    0);
        };
        return new RuleFamily.Counts(LeastRates.stored(
                LeastRates.of(new LeastRates.Line(0, limit, 0, 0, link.capacityBps(), leastBps), solver, 1)));
    }

    private static double[] coefficients(FluidQueue queue) {
        return new double[] {
            Haghighat.beta1(queue),
            1 - Haghighat.beta1(queue),
            Haghighat.p2(queue),
            Haghighat.p3(queue),
            Haghighat.p7(queue)
        };
    }
}

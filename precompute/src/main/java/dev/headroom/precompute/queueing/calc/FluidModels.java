package dev.headroom.precompute.queueing.calc;

import dev.headroom.precompute.queueing.fluid.ExactFluid;
import dev.headroom.precompute.queueing.fluid.FluidQueue;
import dev.headroom.precompute.queueing.fluid.Haghighat;
import dev.headroom.precompute.queueing.martingale.SlottedQueue;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The formulas for on-off sources. */
final class FluidModels {
    static final Model FLUID = new Model(
            "fluid",
            "On-off fluid sources: P1 to P7 of Haghighat et al., and the exact loss.",
            "--sources 355 --capacity 50 --buffer 8 --activity 0.111",
            Model.inputs("""
                    sources: The number of sources, L.
                    capacity: In peak rates, F.
                    buffer: In mean bursts: buffer / (peak x mean on).
                    activity: The share of time that a source is on.
                    """),
            FluidModels::fluid);

    static final Model MARTINGALE = new Model(
            "martingale",
            "Slotted on-off sources: the tail bounds of Buffet and Duffield.",
            "--lines 84 --service 40 --a 0.03 --d 0.045 --buffer 200 --target 1e-9",
            Model.inputs("""
                    lines: The number of sources, L.
                    service: Cells sent in a slot, s.
                    a: The chance in a slot that a silent source turns on.
                    d: The chance in a slot that an active source turns off.
                    buffer: Optional: bound the chance of a queue of this many cells or more.
                    target: Optional: find the buffer whose bound is this.
                    """),
            FluidModels::martingale);

    private FluidModels() {}

    private static Map<String, Object> fluid(Inputs in) {
        FluidQueue queue = new FluidQueue(
                in.whole("sources", 1, Limits.MAX_CALLS),
                in.positive("capacity"),
                in.zeroOrMore("buffer"),
                in.fraction("activity"));
        Map<String, Object> results = new LinkedHashMap<>();
        results.put("load", queue.load());
        results.put("p1", Haghighat.p1(queue));
        results.put("p2", Haghighat.p2(queue));
        results.put("p3", Haghighat.p3(queue));
        results.put("p4", Haghighat.p4(queue));
        results.put("p5", Haghighat.p5(queue));
        results.put("p6", Haghighat.p6(queue));
        results.put("p7", Haghighat.p7(queue));
        results.put("corrected_minimum_unsafe", Haghighat.correctedMinimum(queue));
        if (ExactFluid.states(queue) <= ExactFluid.MAX_STATES) {
            results.put("exact", ExactFluid.loss(queue));
        }
        results.put("upper_bound", ExactFluid.upperBound(queue));
        return results;
    }

    private static Map<String, Object> martingale(Inputs in) {
        double a = in.fraction("a");
        SlottedQueue queue = new SlottedQueue(
                in.whole("lines", 1, Limits.MAX_CALLS),
                in.whole("service", 1, Limits.MAX_CALLS),
                a,
                in.number("d", d -> d > 0 && a + d <= 1 + 1e-15, "a chance above 0 with a + d at most 1"));
        if (queue.load() >= 1) {
            throw in.needs("lines", "a load below 1, so fewer than " + UserText.number(queue.lines() / queue.load()));
        }
        Map<String, Object> results = new LinkedHashMap<>(Map.of("load", queue.load()));
        addBound(results, "sigma", queue.isLossless() ? null : queue.sigmaBound(), in);
        addBound(results, "max", queue.isLossless() ? null : queue.maxBound(), in);
        if (in.has("buffer")) {
            results.put("loss_bound", queue.lossBound(in.positive("buffer")));
        }
        return results;
    }

    /** There is no bound, and no queue, where all lines can be served at once. */
    private static void addBound(
            Map<String, Object> results, String choice, SlottedQueue.@Nullable Bound bound, Inputs in) {
        if (bound != null) {
            results.put("x_" + choice, bound.x());
            results.put("y_" + choice, bound.y());
        }
        if (in.has("buffer")) {
            double cells = in.number("buffer", buffer -> buffer >= 1, "at least 1 cell");
            results.put("tail_" + choice, bound == null ? 0 : bound.tail(cells));
        }
        if (in.has("target")) {
            double target = in.fraction("target");
            results.put("buffer_" + choice, bound == null ? 0 : bound.buffer(target));
        }
        results.put("mean_queue_" + choice, bound == null ? 0 : bound.meanQueue());
    }
}

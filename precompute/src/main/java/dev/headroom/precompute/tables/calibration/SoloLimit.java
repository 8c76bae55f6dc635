package dev.headroom.precompute.tables.calibration;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.queueing.fluid.ExactFluid;
import dev.headroom.precompute.queueing.fluid.FluidQueue;
import dev.headroom.precompute.queueing.manysources.ManySources;
import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.precompute.traffic.TrafficClass;
import dev.headroom.protocol.Limits;
import java.util.List;
import java.util.function.IntFunction;

/** The most calls of one class that a link takes while it carries no other, what that number rests on, and the work that it took. */
public record SoloLimit(int calls, String basis, double work) {
    private static final int MAX_EXACT_STATES = 600;

    /** About how many exact solutions a search takes. */
    private static final int SOLUTIONS = 4;

    /** A larger link is solved scaled down to this variance of the number of calls that are on. */
    private static final double SCALED_VARIANCE = 150;

    /** A safety factor for the error that scaling the link down adds. */
    private static final double SCALED_SAFETY = 1.5;

    /** {@code model} is that of a link with just this class, on which {@code safe} calls are known to fit. */
    public static SoloLimit of(ManySources model, int safe, double work) {
        Link link = model.link();
        if (model.inPackets() || !(link.traffic(0) instanceof OnOff source)) {
            int most = (int) Math.min(
                    Limits.MAX_CALLS, link.capacityBps() / link.traffic(0).meanBps());
            SampledLimit limit = SampledLimit.beside(model, new int[1], 0, safe, Math.max(safe, most), work);
            return new SoloLimit(
                    limit.calls(),
                    (limit.calls() > safe ? "sampled" : "estimated") + (model.inPackets() ? " at packet scale" : ""),
                    limit.work());
        }
        IntFunction<FluidQueue> queue = calls -> FluidQueue.of(source, calls, link.capacityBps(), link.bufferBits());
        int lossless = (int) Math.min(Limits.MAX_CALLS, queue.apply(0).capacity());
        int guess = Search.lastWhole(
                safe, Limits.MAX_CALLS, calls -> model.estimate(new int[] {calls}, 1) <= 10 * link.clr());
        if (ExactFluid.states(queue.apply(guess)) <= MAX_EXACT_STATES) {
            return new SoloLimit(
                    Search.lastWithin(
                            link.clr(),
                            lossless,
                            guess,
                            Limits.MAX_CALLS,
                            calls -> ExactFluid.loss(queue.apply(calls))),
                    "exact",
                    SOLUTIONS * ExactFluid.work(queue.apply(guess)));
        }
        int most = (int) Math.min(Limits.MAX_CALLS, link.capacityBps() / source.meanBps());
        return new SoloLimit(
                Search.lastWithin(
                        link.clr(),
                        Math.min(most, Math.max(safe, lossless)),
                        guess,
                        most,
                        calls -> SCALED_SAFETY * scaledLoss(model, source, calls)),
                "scaled from exact",
                0);
    }

    /**
     * The estimate, corrected by its error on a link with fewer, faster calls. That link has the same variance, spare
     * capacity, buffer and time scale, which are all that the error depends on once there are many calls.
     */
    private static double scaledLoss(ManySources model, OnOff source, int calls) {
        Link link = model.link();
        int fewer = (int) Math.min(calls, Math.ceil(SCALED_VARIANCE / (source.activity() * (1 - source.activity()))));
        OnOff faster = new OnOff(
                source.peakBps() * Math.sqrt((double) calls / fewer), source.meanOnSeconds(), source.meanOffSeconds());
        double capacityBps = link.capacityBps() - calls * source.meanBps() + fewer * faster.meanBps();
        Link small = new Link(
                capacityBps,
                link.bufferBits(),
                link.clr(),
                link.maxCalls(),
                link.method(),
                List.of(new TrafficClass("scaled", faster)));
        double exact = ExactFluid.loss(FluidQueue.of(faster, fewer, capacityBps, link.bufferBits()));
        return exact == 0
                ? 0
                : model.estimate(new int[] {calls}, 1)
                        * exact
                        / new ManySources(small, false).estimate(new int[] {fewer}, 1);
    }
}

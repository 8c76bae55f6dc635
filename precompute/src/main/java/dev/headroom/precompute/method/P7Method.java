package dev.headroom.precompute.method;

import dev.headroom.precompute.config.Link;
import dev.headroom.precompute.fluid.FluidQueue;
import dev.headroom.precompute.fluid.Haghighat;
import dev.headroom.precompute.traffic.OnOff;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Rule;
import java.util.function.IntFunction;

/** A call limit from P7 of Haghighat et al. */
final class P7Method {
    private P7Method() {}

    static Design design(Link link) {
        OnOff source = (OnOff) link.traffic(0);
        IntFunction<FluidQueue> queue = calls -> FluidQueue.of(source, calls, link.capacityBps(), link.bufferBits());
        int limit = CallSearch.most(1, calls -> Haghighat.p7(queue.apply(calls)) <= link.clr());
        FluidQueue full = queue.apply(limit);
        return Design.of(
                new Rule.Count(new int[] {limit}),
                "an approximation: P7 of Haghighat et al., which can be below the true loss",
                new Detail.Figure("call_limit", limit),
                new Detail.Figure("F", full.capacity()),
                new Detail.Figure("delta", full.onRate()),
                new Detail.Figure("buffer_bursts", full.buffer()),
                new Detail.Figure("p7", Haghighat.p7(full)));
    }
}

package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.queueing.batch.BatchQueue;
import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Rule;
import java.util.List;
import java.util.function.IntFunction;

/**
 * A call limit from the batch queue of Tran-Gia and Ahmadi. That model needs independent gaps, which Poisson packets in
 * slots do not have. Gaps of 0 or 1, equally likely, with batches that are often empty, give the packets in a slot the
 * same mean and variance as Poisson's and a slightly heavier tail.
 */
final class BatchMethod {
    private static final Distribution GAPS = Distribution.uniform(0, 1);

    private BatchMethod() {}

    static Design design(Link link, Method.Batch batch) {
        Packets packets = (Packets) link.traffic(0);
        double chancePerCall = packets.perSecond() * Traffic.CELL_BITS / link.capacityBps() * GAPS.mean();
        IntFunction<double[]> losses = calls -> {
            Distribution sizes = packets.cells().withChanceAboveZero(calls * chancePerCall);
            BatchQueue queue = new BatchQueue(GAPS, sizes, (int) link.bufferCells(), batch.policy() == 2);
            BatchQueue.Losses lost = queue.losses(queue.steadyStates());
            return new double[] {lost.unitLoss(), lost.batchLoss() / sizes.atLeast(1)};
        };
        int most = (int) Math.min(Limits.MAX_CALLS, link.capacityBps() / packets.meanBps());
        int limit =
                Search.lastWhole(most, most, calls -> losses.apply(calls)[batch.packetTarget() ? 1 : 0] <= link.clr());
        return Design.of(
                new Rule.Count(new int[] {limit}),
                "Tran-Gia and Ahmadi's batch queue, solved exactly for arrivals slightly burstier than Poisson",
                new Detail.Text("target", batch.packetTarget() ? "packet" : "cell"),
                new Detail.Figure("call_limit", limit),
                new Detail.Figure("policy", batch.policy()),
                new Detail.Figure("places", link.bufferCells()),
                Design.byCalls("losses", List.of("cell_loss", "packet_loss"), 1, Math.min(most, limit + 1), losses));
    }
}

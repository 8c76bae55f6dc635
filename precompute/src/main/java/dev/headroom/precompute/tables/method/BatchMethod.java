package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.queueing.batch.BatchQueue;
import dev.headroom.precompute.queueing.search.Rungs;
import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Ladder;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.RuleFamily;
import java.util.ArrayList;
import java.util.List;

/**
 * A call limit from the batch queue of Tran-Gia and Ahmadi. That model needs independent gaps, which Poisson packets in
 * slots do not have. Gaps of 0 or 1, equally likely, with batches that are often empty, give the packets in a slot the
 * same mean and variance as Poisson's and a slightly heavier tail.
 */
final class BatchMethod {
    private static final Distribution GAPS = Distribution.uniform(0, 1);

    private BatchMethod() {}

    static Design design(Link link, Method.Batch batch) {
        int most = (int)
                Math.min(Limits.MAX_CALLS, link.capacityBps() / link.traffic(0).meanBps());
        int limit = limit(link, batch, most);
        return Design.of(
                        new Rule.Count(new int[] {limit}),
                        "Tran-Gia and Ahmadi's batch queue, solved exactly for arrivals slightly burstier than Poisson",
                        new Detail.Text("target", batch.packetTarget() ? "packet" : "cell"),
                        new Detail.Figure("call_limit", limit),
                        new Detail.Figure("policy", batch.policy()),
                        new Detail.Figure("places", link.bufferCells()),
                        Design.byCalls(
                                "losses",
                                List.of("cell_loss", "packet_loss"),
                                1,
                                Math.min(most, limit + 1),
                                calls -> losses(link, batch, calls)))
                .shrinking(lower(link, batch, limit));
    }

    /** The loss depends only on the load and the buffer. */
    private static RuleFamily lower(Link link, Method.Batch batch, int limit) {
        List<Ladder.Rung<Rule>> rungs = new ArrayList<>();
        int calls = limit;
        for (Ladder.Rung<Link> rung : Rungs.few(link, link.bufferIsTime())) {
            if (link.bufferIsTime()) {
                calls = limit(link.withBuffer(rung.value().bufferBits()), batch, calls);
            }
            rungs.add(new Ladder.Rung<>(rung.leastBps(), new Rule.Count(new int[] {calls})));
        }
        return new RuleFamily.Scaled(new Ladder<>(rungs));
    }

    private static int limit(Link link, Method.Batch batch, int most) {
        return Search.lastWhole(
                most, most, calls -> losses(link, batch, calls)[batch.packetTarget() ? 1 : 0] <= link.clr());
    }

    /** Of cells, and of packets. */
    private static double[] losses(Link link, Method.Batch batch, int calls) {
        Packets packets = (Packets) link.traffic(0);
        double chancePerCall = packets.perSecond() * Traffic.CELL_BITS / link.capacityBps() * GAPS.mean();
        Distribution sizes = packets.cells().withChanceAboveZero(calls * chancePerCall);
        BatchQueue queue = new BatchQueue(GAPS, sizes, (int) link.bufferCells(), batch.policy() == 2);
        BatchQueue.Losses lost = queue.losses(queue.steadyStates());
        return new double[] {lost.unitLoss(), lost.batchLoss() / sizes.atLeast(1)};
    }
}

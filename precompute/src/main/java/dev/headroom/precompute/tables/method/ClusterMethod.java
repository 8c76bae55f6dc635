package dev.headroom.precompute.tables.method;

import dev.headroom.precompute.input.config.Link;
import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.queueing.cluster.ClusterQueue;
import dev.headroom.precompute.queueing.cluster.ParallelQueues;
import dev.headroom.precompute.queueing.search.Rungs;
import dev.headroom.precompute.queueing.search.Search;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.precompute.traffic.Traffic;
import dev.headroom.protocol.table.Budget;
import dev.headroom.protocol.table.Detail;
import dev.headroom.protocol.table.Ladder;
import dev.headroom.protocol.table.Rule;
import dev.headroom.protocol.table.RuleFamily;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * Weights from Ozawa and Asaka's decay rate. The target fixes the θ* that a queue needs; at that θ* each call takes a
 * share of a queue, and shares add. Loads and factors are those of the class that is worst for each.
 *
 * <p>Parallel queues get no credit for balancing their lengths, which the paper's (5.1) gives them: several calls can
 * stay bound to one queue, and a queue whose packets have only begun looks short and draws more. Either way one queue
 * can come to hold the whole backlog. What does hold is that packets wait only while every server is busy, and that
 * the backlog of all queues together decays as that of one queue at the same load.
 */
final class ClusterMethod {
    /** The formula falls further below the true loss the lower the load, so the safety factor is this over the load. */
    private static final double SAFETY_AT_FULL_LOAD = 2;

    private static final double MAX_DECAY = 100;

    private final Link link;
    private final Method.Cluster cluster;
    private final List<ClusterQueue> calls;

    ClusterMethod(Link link, Method.Cluster cluster) {
        this.link = link;
        this.cluster = cluster;
        double slotSeconds = Traffic.CELL_BITS * cluster.queues() / link.capacityBps();
        calls = link.classes().stream()
                .map(entry -> (Packets) entry.traffic())
                .map(packets -> new ClusterQueue(packets.perSecond() * slotSeconds, packets.cells()))
                .toList();
    }

    Design design() {
        double places = places(link);
        double decay = decay(places);
        List<Detail> details = new ArrayList<>(List.of(
                new Detail.Text("target", cluster.packetTarget() ? "packet" : "cell"),
                new Detail.Figure("theta", decay),
                new Detail.Figure("queues", cluster.queues()),
                new Detail.Figure("places", places),
                new Detail.Figure("safety_factor", safetyFactor(decay)),
                new Detail.Figure("weight_limit", cluster.queues())));
        IntStream.range(0, calls.size())
                .forEach(classIndex -> details.add(new Detail.Figure(
                        "weight." + link.classNames().get(classIndex),
                        calls.get(classIndex).share(decay))));
        return Design.of(
                        List.of(rule(decay, 1)),
                        "an approximation with a safety factor: Ozawa and Asaka's decay rate",
                        details)
                .shrinking(lower());
    }

    /** Shares are in proportion to the load. A class also has a rung where one of its calls comes to fill a queue. */
    private RuleFamily lower() {
        List<Ladder.Rung<Rule>> rungs = new ArrayList<>();
        double above = 1;
        for (Ladder.Rung<Link> rung : Rungs.few(link, link.bufferIsTime())) {
            if (places(rung.value()) < Method.Cluster.LEAST_PLACES) {
                break;
            }
            double decay = decay(places(rung.value()));
            double least = rung.leastBps() / link.capacityBps();
            double most = above;
            DoubleStream.concat(
                            calls.stream()
                                    .mapToDouble(call -> call.share(decay))
                                    .filter(share -> share > least && share < most),
                            DoubleStream.of(least))
                    .boxed()
                    .sorted(Comparator.reverseOrder())
                    .forEach(share -> rungs.add(new Ladder.Rung<>(
                            Math.max(rung.leastBps(), share * link.capacityBps()), rule(decay, share))));
            above = least;
        }
        return new RuleFamily.Scaled(new Ladder<>(rungs));
    }

    /** A call may take at most {@code mostShare} of a queue. */
    private Rule rule(double decay, double mostShare) {
        double[] shares = calls.stream()
                .mapToDouble(call -> call.share(decay))
                .map(share -> share <= mostShare ? share : Double.POSITIVE_INFINITY)
                .toArray();
        return new Budget(shares, cluster.queues()).rule();
    }

    private double places(Link at) {
        return Math.floor(at.bufferCells() / cluster.queues());
    }

    private double decay(double places) {
        // The least θ* keeps the load below 1 however loose the target.
        return Search.lastPassing(
                1 / places,
                MAX_DECAY,
                trial -> safetyFactor(trial)
                                * ParallelQueues.allBusy(cluster.queues(), mostLoad(trial))
                                * firstLoss(trial)
                                * FastMath.exp(-trial * (places - 1))
                        > link.clr());
    }

    private double safetyFactor(double decay) {
        return SAFETY_AT_FULL_LOAD / mostLoad(decay);
    }

    /** The highest load that a queue can have at this decay rate. */
    private double mostLoad(double decay) {
        return Math.max(
                Double.MIN_NORMAL,
                calls.stream()
                        .mapToDouble(call -> call.load() / call.share(decay))
                        .max()
                        .orElseThrow());
    }

    /** The loss with one place. For packets it is 1 − α of (4.33), and α is at least e^−2ρ. */
    private double firstLoss(double decay) {
        return cluster.packetTarget()
                ? -FastMath.expm1(-2 * mostLoad(decay))
                : ClusterQueue.firstCellLoss(mostLoad(decay));
    }
}

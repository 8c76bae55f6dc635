package dev.headroom.precompute.queueing.cluster;

import org.apache.commons.math3.util.FastMath;

/**
 * Ozawa and Asaka's hybrid approximation for several queues and equal classes, at least one a queue. {@code each} has
 * the traffic that one queue is offered on average.
 */
public record ParallelQueues(ClusterQueue each, int queues, int classes) {
    /** The paper's β: the slower decay takes over where it has fallen by this factor. */
    private static final double HANDOVER = 10;

    private static final int MAX_ROUNDS = 200;

    /** {@code shallow} and {@code deep} are the single queues that stand in for small and for large buffers. */
    public record Solution(ClusterQueue shallow, ClusterQueue deep, double cellLoss) {}

    /** The chance that all servers are busy given that one is, at this load on each: (3.9). */
    public static double allBusy(int queues, double load) {
        double erlangs = queues * load;
        double blocking = 1;
        for (int servers = 1; servers <= queues; servers++) {
            blocking = erlangs * blocking / (servers + erlangs * blocking);
        }
        return blocking / (1 - load * (1 - blocking)) / load;
    }

    /** The loss thins the load that (3.7) assumes, so the two are iterated until they agree. */
    public Solution solve(int places) {
        Solution solution = given(0, places);
        for (int round = 0; round < MAX_ROUNDS; round++) {
            double before = solution.cellLoss();
            solution = given(before, places);
            if (Math.abs(solution.cellLoss() - before) <= 1e-12 * before) {
                break;
            }
        }
        return solution;
    }

    /** (3.10) and (5.1) to (5.3). */
    private Solution given(double loss, int places) {
        double busy = allBusy(queues, (1 - loss) * each.load());
        double ownClass = each.packetsPerSlot() * queues / classes;
        ClusterQueue shallow = new ClusterQueue(busy * each.packetsPerSlot(), each.cells());
        ClusterQueue deep = new ClusterQueue(ownClass + busy * (each.packetsPerSlot() - ownClass), each.cells());
        double fast = shallow.decayRate();
        double slow = deep.decayRate();
        double first = ClusterQueue.firstCellLoss(shallow.load());
        double second = first * FastMath.exp((slow - fast) * (FastMath.log(HANDOVER) / slow - 1));
        return new Solution(
                shallow,
                deep,
                (first - second) * FastMath.exp(-fast * (places - 1)) + second * FastMath.exp(-slow * (places - 1)));
    }
}

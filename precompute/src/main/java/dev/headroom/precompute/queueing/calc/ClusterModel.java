package dev.headroom.precompute.queueing.calc;

import dev.headroom.precompute.input.config.Method;
import dev.headroom.precompute.queueing.cluster.ClusterQueue;
import dev.headroom.precompute.queueing.cluster.ParallelQueues;
import dev.headroom.precompute.traffic.Distribution;
import dev.headroom.precompute.traffic.Packets;
import dev.headroom.protocol.Limits;
import java.util.LinkedHashMap;
import java.util.Map;

/** The formulas for Poisson cluster arrivals. */
final class ClusterModel {
    static final Model CLUSTER = new Model(
            "cluster",
            "Packets whose cells arrive one a slot (Ozawa and Asaka): approximate cell and packet loss.",
            "--load 0.5 --size-min 35 --size-max 35 --places 150 --queues 2 --classes 4",
            Model.inputs("""
                    load: On each queue.
                    size-min: The fewest cells in a packet.
                    size-max: The most; sizes between are equally likely.
                    places: In each queue, with the one in service, K.
                    queues: Parallel queues, S; by default 1.
                    classes: With --queues: equal streams of packets, N; at least S.
                    """),
            ClusterModel::solve);

    private ClusterModel() {}

    private static Map<String, Object> solve(Inputs in) {
        int least = in.whole("size-min", 1, Packets.MAX_CELLS);
        Distribution cells = Distribution.uniform(least, in.whole("size-max", least, Packets.MAX_CELLS));
        ClusterQueue queue = new ClusterQueue(in.fraction("load") / cells.mean(), cells);
        int places = in.whole("places", 1, Integer.MAX_VALUE);
        int queues = in.has("queues") ? in.whole("queues", 1, Method.Cluster.MAX_QUEUES) : 1;
        Map<String, Object> results = new LinkedHashMap<>();
        double cellLoss = queue.cellLoss(places);
        if (queues == 1) {
            results.put("theta", queue.decayRate());
        } else {
            ParallelQueues.Solution hybrid =
                    new ParallelQueues(queue, queues, in.whole("classes", queues, Limits.MAX_CALLS)).solve(places);
            results.put("theta1", hybrid.shallow().decayRate());
            results.put("theta2", hybrid.deep().decayRate());
            queue = hybrid.shallow();
            cellLoss = hybrid.cellLoss();
        }
        results.put("cell_loss", cellLoss);
        results.put("kappa", queue.cellsPerLostPacket());
        results.put("packet_loss", queue.packetLoss(cellLoss));
        return results;
    }
}

package dev.headroom.controller.cluster;

import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.ServiceListener;
import java.nio.file.Path;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;

/**
 * What a member takes from the node that it runs in.
 *
 * @param segmentBytes how much log there is between two snapshots
 * @param bootId tells this boot of the machine from any other; 0 if the system does not say
 * @param listener hears of decisions and reloads on the replica's thread, and of replies and dismissals on the gateway's
 * @param chores gets a short look at the service and the time, every few milliseconds
 * @param standIn what the chores look at while there is no replica
 * @param onSettled gets a look at the service once it has caught up
 */
public record Host(
        Path folder,
        boolean sync,
        long segmentBytes,
        long bootId,
        Set<String> operators,
        History history,
        ServiceListener listener,
        ObjLongConsumer<Service> chores,
        Service standIn,
        Consumer<Service> onSettled,
        OperatorLog log) {
    /** In the data folder of a member. */
    public static final String CLUSTER_FOLDER = "cluster";

    public static final String DISK_FULL =
            "the disk is nearly full, and the other members can go on without this one; free some space";
}

package dev.headroom.controller.cluster;

import io.aeron.AeronCounters;
import io.aeron.cluster.ClusterControl;
import io.aeron.cluster.ElectionState;
import io.aeron.cluster.service.ClusterCounters;
import org.agrona.concurrent.status.AtomicCounter;
import org.agrona.concurrent.status.CountersReader;

/** What the consensus module shows of itself. Its memory goes with the Aeron client, so it is for that client's thread. */
final class ConsensusCounters {
    private static final int CLUSTER_ID = 0;

    private final CountersReader counters;
    private final int election;
    private final int commit;
    private final AtomicCounter control;

    ConsensusCounters(CountersReader counters) {
        this.counters = counters;
        election = ClusterCounters.find(counters, AeronCounters.CLUSTER_ELECTION_STATE_TYPE_ID, CLUSTER_ID);
        commit = ClusterCounters.find(counters, AeronCounters.CLUSTER_COMMIT_POSITION_TYPE_ID, CLUSTER_ID);
        control = ClusterControl.findControlToggle(counters, CLUSTER_ID);
    }

    boolean isElecting() {
        return counters.getCounterValue(election) != ElectionState.CLOSED.code();
    }

    long committed() {
        return counters.getCounterValue(commit);
    }

    /** For a leader. All members take it at the same point of the log. */
    boolean askForSnapshot() {
        return ClusterControl.ToggleState.SNAPSHOT.toggle(control);
    }
}

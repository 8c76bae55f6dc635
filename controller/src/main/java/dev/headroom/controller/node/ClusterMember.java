package dev.headroom.controller.node;

import dev.headroom.controller.cluster.Gateway;
import dev.headroom.controller.cluster.Host;
import dev.headroom.controller.cluster.Membership;
import dev.headroom.controller.engine.Engine;
import dev.headroom.controller.journal.Storage;
import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.service.Rebuilder;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.TableSet;
import java.io.Closeable;
import java.io.IOException;
import java.util.Set;

/** Makes a node a member of a cluster. Only this loads Aeron. */
final class ClusterMember implements Closeable {
    final Gateway gateway;
    private final Setup setup;
    private final MemberJournal journal;

    ClusterMember(Membership membership, Setup setup, TableStore store, Outbox outbox, Chores chores, Runnable wakeUp)
            throws IOException {
        this.setup = setup;
        Storage storage = setup.storage();
        journal = new MemberJournal(setup, store, outbox);
        try {
            Service standIn = new Rebuilder(
                            Engine.withoutTables(1), setup.tables().tables().directory())
                    .finish(setup.tables(), 1, Set.of(), journal, outbox);
            chores.accept(standIn, System.nanoTime());
            Host host = new Host(
                    storage.folder(),
                    storage.sync(),
                    storage.segmentBytes(),
                    setup.platform().clocks().bootId(),
                    setup.operators(),
                    journal,
                    outbox,
                    chores,
                    standIn,
                    this::compare,
                    setup.platform().log());
            gateway = new Gateway(membership, host, outbox::onAnswered, wakeUp);
        } catch (IOException | RuntimeException e) {
            journal.close();
            throw e;
        }
    }

    /** Call it after the gateway's. */
    @Override
    public void close() {
        journal.close();
    }

    private void compare(Service cluster) {
        OperatorLog log = setup.platform().log();
        TableSet own = setup.tables();
        if (cluster.tables().fingerprint() != own.fingerprint()) {
            log.report("warning: the tables " + TableStore.name(own.fingerprint()) + " of " + own.file()
                    + " differ from the cluster's, "
                    + TableStore.name(cluster.tables().fingerprint())
                    + ", which this member uses; to put that file in force on all members, reload it");
        }
        if (cluster.engine().maxCalls() != setup.maxCalls()) {
            log.report("warning: --max-calls is " + setup.maxCalls() + ", but the cluster was founded with "
                    + cluster.engine().maxCalls() + ", which this member uses");
        }
    }
}

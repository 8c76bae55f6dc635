package dev.headroom.controller.cluster;

import dev.headroom.controller.service.CallCommand;
import dev.headroom.controller.service.Service;
import dev.headroom.controller.service.TableSet;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.UserText;
import io.aeron.ExclusivePublication;
import io.aeron.Image;
import io.aeron.cluster.codecs.CloseReason;
import io.aeron.cluster.service.ClientSession;
import io.aeron.cluster.service.Cluster;
import io.aeron.cluster.service.ClusteredService;
import io.aeron.logbuffer.Header;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;
import org.agrona.concurrent.AgentTerminationException;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * This member's copy of the service, which Aeron feeds with the committed log. It answers this member's own clients, so no reply
 * crosses the network, and none is given before a majority has its request.
 */
final class Replica implements ClusteredService, ReplicatedService.Listener {
    private static final long SNAPSHOT_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final int self;
    private final Standing standing;
    private final ReplyQueue replies;
    private final Host host;
    private final UnsafeBuffer message = new UnsafeBuffer(new byte[0]);

    private ReplicatedService state = new ReplicatedService(this);
    private @Nullable Cluster cluster;
    private @Nullable ConsensusCounters counters;
    private boolean ignoresSeed;
    private long snapshotBytes;
    private long snapshotNanos = System.nanoTime() - SNAPSHOT_PAUSE_NANOS;

    Replica(int self, Standing standing, ReplyQueue replies, Host host) {
        this.self = self;
        this.standing = standing;
        this.replies = replies;
        this.host = host;
    }

    @Override
    public void onStart(Cluster started, @Nullable Image snapshot) {
        cluster = started;
        counters = new ConsensusCounters(started.aeron().countersReader());
        try {
            if (snapshot != null) {
                DirectBuffer bytes = SnapshotStream.read(snapshot, started.idleStrategy());
                state = ReplicatedService.read(bytes, this);
                snapshotBytes = bytes.capacity();
            }
        } catch (BadInputException e) {
            throw stop(e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        standing.snapshotPosition = started.logPosition();
        standing.applied = started.logPosition();
        standing.stream = state.streamOf(self);
        standing.started = true;
    }

    @Override
    public void onSessionMessage(
            ClientSession session, long timestamp, DirectBuffer buffer, int offset, int length, Header header) {
        try {
            noteElection();
            message.wrap(buffer, offset, length);
            Service service = state.service();
            if (service != null && isSeedSettled()) {
                host.history()
                        .beginEntry(service, state.origin(), header.position(), timestamp, state.clockOffsetMillis());
            }
            boolean applied = state.apply(message, timestamp);
            standing.stream = state.streamOf(self);
            if (Message.member(message) == self && applied) {
                replies.add(ReplyQueue.APPLIED, Message.stream(message), "");
            } else if (Message.stream(message) == standing.process) {
                onOwnTick(Message.word(message));
            }
        } catch (RuntimeException | Error e) {
            // Aeron would go on with the next entry, and this copy would differ from the others.
            throw stop(e);
        }
    }

    @Override
    public void onNewLeadershipTermEvent(
            long term,
            long position,
            long timestamp,
            long termBase,
            int leader,
            int logSession,
            TimeUnit unit,
            int version) {
        state.onNewLeader(timestamp);
        standing.term = Math.max(standing.term, term);
        standing.leader = leader;
    }

    @Override
    public void onTakeSnapshot(ExclusivePublication publication) {
        Cluster running = Objects.requireNonNull(cluster);
        try {
            snapshotBytes = SnapshotStream.write(state.snapshot(), publication, running.idleStrategy());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        standing.snapshotPosition = running.logPosition();
        standing.snapshotTerm = standing.term;
        snapshotNanos = System.nanoTime();
    }

    @Override
    public int doBackgroundWork(long nowNanos) {
        if (cluster == null || counters == null) {
            return 0;
        }
        try {
            noteElection();
            standing.applied = cluster.logPosition();
            standing.committed = counters.committed();
            replies.flush();
            if (cluster.role() == Cluster.Role.LEADER && isSnapshotDue(nowNanos) && counters.askForSnapshot()) {
                snapshotNanos = nowNanos;
            }
            host.chores().accept(Objects.requireNonNullElse(state.service(), host.standIn()), nowNanos);
            return host.history().catchUp() ? 1 : 0;
        } catch (RuntimeException | Error e) {
            throw stop(e);
        }
    }

    @Override
    public void onSessionOpen(ClientSession session, long timestamp) {
        // Aeron's sessions only carry the members' streams, which outlive them.
    }

    @Override
    public void onSessionClose(ClientSession session, long timestamp, CloseReason reason) {}

    @Override
    public void onTimerEvent(long correlationId, long timestamp) {}

    @Override
    public void onRoleChange(Cluster.Role role) {}

    @Override
    public void onTerminate(Cluster stopped) {}

    @Override
    public void beforeWork() {
        host.history().makeRoom();
    }

    @Override
    public void onChange(DirectBuffer record, int length) {
        host.history().onChange(record, length);
    }

    @Override
    public void onReply(long session, MutableDirectBuffer frame, int length) {
        if (isForOwnClients(ReplicatedService.memberOf(session))) {
            replies.add(ReplyQueue.REPLY, ReplicatedService.ownIdOf(session), frame, length);
        }
    }

    @Override
    public void onAnswered(long session, String owner) {
        tell(ReplyQueue.ANSWERED, session, owner);
    }

    @Override
    public void onDismissed(long session, String reason) {
        tell(ReplyQueue.DISMISSED, session, reason);
    }

    @Override
    public void onTablesWanted(String file, Directory known) {
        if (isForOwnClients(state.loader())) {
            replies.add(ReplyQueue.TABLES_WANTED, state.loads(), file);
        }
    }

    @Override
    public void onLoss(int member) {
        standing.mustReportLoss &= !isForOwnClients(member);
    }

    @Override
    public void onDecision(CallCommand command, Outcome outcome, int link) {
        if (standing.settled) {
            host.listener().onDecision(command, outcome, link);
        }
    }

    @Override
    public void onReloaded(TableSet tables) {
        if (standing.settled) {
            host.listener().onReloaded(tables);
        }
    }

    @Override
    public void onReloadRefused(String reason) {
        if (standing.settled) {
            host.listener().onReloadRefused(reason);
        }
    }

    private void noteElection() {
        boolean electing = Objects.requireNonNull(counters).isElecting();
        if (electing) {
            standing.electingNanos = System.nanoTime();
        }
        standing.electing = electing;
    }

    private void tell(int event, long session, String text) {
        if (isForOwnClients(ReplicatedService.memberOf(session))) {
            replies.add(event, ReplicatedService.ownIdOf(session), text);
        }
    }

    /** The log also has the sessions of this member's earlier lives. */
    private boolean isForOwnClients(int member) {
        return member == self && state.streamOf(self) == standing.clientStream;
    }

    /** All that was committed before it was sent has been carried out. */
    private void onOwnTick(long sentNanos) {
        standing.tickSentNanos = sentNanos;
        if (standing.settled || !standing.isAllCommitted()) {
            return;
        }
        if (state.isUsed() && !isSeedSettled()) {
            if (host.history().hasCalls()) {
                throw new BadInputException(UserText.plain(host.folder().toString())
                        + " holds calls that are not this cluster's, and the cluster has had calls of its own; to join it, start"
                        + " with an empty folder, and to seed it, empty the other members' folders");
            }
            ignoresSeed = true;
        }
        Service service = state.service();
        standing.mustOffer = service == null || !isSeedSettled();
        if (service != null && isSeedSettled()) {
            host.onSettled().accept(service);
            standing.origin = state.origin();
            standing.settled = true;
        }
    }

    /** Whether the journal holds nothing that the cluster should have been founded on. */
    private boolean isSeedSettled() {
        History history = host.history();
        return ignoresSeed
                || history.seed() == 0
                || history.seed() == state.seed()
                || history.origin() == state.origin();
    }

    /** At least as many bytes of log as of snapshot, or a large switch would do little but write snapshots. */
    private boolean isSnapshotDue(long nowNanos) {
        return nowNanos - snapshotNanos > SNAPSHOT_PAUSE_NANOS
                && (standing.applied - standing.snapshotPosition >= Math.max(host.segmentBytes(), snapshotBytes)
                        || (standing.copyWanted && standing.snapshotTerm != standing.term));
    }

    private AgentTerminationException stop(Throwable cause) {
        standing.fail(cause);
        return new AgentTerminationException(cause);
    }
}

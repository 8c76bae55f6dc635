package dev.headroom.controller.cluster;

import io.aeron.Aeron;
import io.aeron.cluster.client.AeronCluster;
import io.aeron.cluster.client.EgressListener;
import io.aeron.exceptions.AeronException;
import io.aeron.logbuffer.Header;
import java.util.concurrent.TimeUnit;
import org.agrona.CloseHelper;
import org.agrona.DirectBuffer;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * This member's way to the leader. It keeps a session with whoever leads, and sends ticks, which bring the service its time and
 * show whether the cluster commits. The gateway's thread uses it, and the member's thread gives it a driver and takes that away.
 */
final class Ingress implements Outbound.Channel, EgressListener {
    private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    /** For one try at a session. */
    private static final long CONNECT_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** A new leader that knows this session says so within this time. */
    private static final long NEW_LEADER_NANOS = TimeUnit.MILLISECONDS.toNanos(300);

    private final int self;
    private final Channels channels;
    private final Standing standing;
    private final UnsafeBuffer tick = new UnsafeBuffer(new byte[Message.HEADER_BYTES]);

    private @Nullable Aeron aeron;
    private AeronCluster.@Nullable AsyncConnect connecting;
    private @Nullable AeronCluster session;
    private boolean hasNewLeader;
    private long tickedNanos;
    private long soundNanos;
    private long currentNanos;

    Ingress(Membership membership, Standing standing) {
        self = membership.self();
        channels = new Channels(membership);
        this.standing = standing;
        Message.begin(tick, self, standing.process, Message.TICK);
    }

    void attach(LogFolder folder) {
        Aeron connected = Aeron.connect(new Aeron.Context()
                .aeronDirectoryName(folder.driver())
                .useConductorAgentInvoker(true)
                // Its errors are those of a session that does not come about, which is tried again.
                .errorHandler(error -> {}));
        synchronized (this) {
            aeron = connected;
        }
    }

    synchronized void detach() {
        hangUp();
        CloseHelper.quietClose(aeron);
        aeron = null;
    }

    /** Whether its Aeron client has timed out, as when the process was stopped for long. */
    synchronized boolean hasEnded() {
        return aeron != null && aeron.isClosed();
    }

    /** Returns whether there is a new leader or session, so that what was sent may be lost. */
    synchronized boolean poll(long nowNanos) {
        try {
            if (aeron != null && !aeron.isClosed()) {
                aeron.conductorAgentInvoker().invoke();
                keepSession(aeron, nowNanos);
            }
        } catch (AeronException e) {
            hangUp();
        }
        boolean isNew = hasNewLeader;
        hasNewLeader = false;
        if (isNew) {
            soundNanos = nowNanos;
            tickedNanos = nowNanos - TICK_NANOS;
        }
        // After a start or an election, replies wait for a tick.
        if (nowNanos - tickedNanos >= (standing.settled && standing.isAllCommitted() ? TICK_NANOS : TICK_NANOS / 10)) {
            Message.setWord(tick, nowNanos);
            tickedNanos = offer(tick) ? nowNanos : tickedNanos;
        }
        return isNew;
    }

    @Override
    public synchronized boolean offer(DirectBuffer message) {
        return session != null
                && aeron != null
                && !aeron.isClosed()
                && session.offer(message, 0, message.capacity()) > 0;
    }

    @Override
    public void onMessage(long sessionId, long timestamp, DirectBuffer buffer, int offset, int length, Header header) {
        // Replies come from this member's own replica.
    }

    @Override
    public void onNewLeader(long sessionId, long term, int leader, String endpoints) {
        hasNewLeader = true;
    }

    private void keepSession(Aeron client, long nowNanos) {
        if (session != null) {
            session.pollEgress();
            soundNanos = standing.electing || standing.isInTouch() ? nowNanos : soundNanos;
            currentNanos = standing.electing || session.leadershipTermId() >= standing.term ? nowNanos : currentNanos;
            if (session.isClosed()
                    || (!hasNewLeader
                            && (nowNanos - soundNanos > Standing.TOUCH_NANOS
                                    || nowNanos - currentNanos > NEW_LEADER_NANOS))) {
                hangUp();
            }
        } else if (connecting != null) {
            session = connecting.poll();
            if (session != null) {
                connecting = null;
                hasNewLeader = true;
                currentNanos = nowNanos;
            }
        } else if (!standing.electing) {
            connecting = AeronCluster.asyncConnect(channels.client()
                    .aeron(client)
                    .egressListener(this)
                    .messageTimeoutNs(CONNECT_NANOS)
                    .newLeaderTimeoutNs(Standing.TOUCH_NANOS));
        }
    }

    private void hangUp() {
        CloseHelper.quietCloseAll(connecting, session);
        connecting = null;
        session = null;
    }
}

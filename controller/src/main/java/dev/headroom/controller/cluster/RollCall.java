package dev.headroom.controller.cluster;

import dev.headroom.controller.log.OperatorLog;
import dev.headroom.protocol.client.ClusterStatus;
import java.io.Closeable;
import java.io.IOException;
import java.net.BindException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * Members tell each other how they stand, in a datagram ten times a second. From that a member without a log learns whether to
 * found a cluster or to copy one, and one that is far behind that it must copy. No decision about a call depends on it.
 */
final class RollCall implements Closeable {
    private static final int MAGIC_AND_VERSION = 0x48_52_43_01;
    private static final int BYTES = 53;
    private static final long SEND_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long SILENCE_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final int MOST_PER_EXCHANGE = 1000;

    /**
     * What a member says of itself.
     *
     * @param origin that of its cluster; 0 if it knows of none
     * @param term its latest; -1 if it has never had a leader
     * @param logStart where its log begins
     * @param hasSeed whether it has a folder's calls to found the cluster on
     * @param wantsCopy whether it waits to copy the leader's state
     * @param canBeCopied whether it has a snapshot of its term
     */
    record Report(
            ClusterStatus.Role role,
            long origin,
            long term,
            long applied,
            long committed,
            long logStart,
            boolean hasSeed,
            boolean wantsCopy,
            boolean canBeCopied) {}

    /** {@code lagBytes} is how far it was behind this member when the report came. */
    record Heard(int member, Report report, long nanos, long lagBytes) {
        boolean isRecent() {
            return System.nanoTime() - nanos < SILENCE_NANOS;
        }
    }

    private final Membership membership;
    private final OperatorLog log;
    private final DatagramChannel socket;
    private final ByteBuffer datagram = ByteBuffer.allocate(2 * BYTES);
    private final Map<Integer, Heard> heard = new ConcurrentHashMap<>();
    private long sentNanos = System.nanoTime() - SEND_NANOS;

    /** Also finds out whether the member's other ports are free, of which Aeron would tell only later. */
    RollCall(Membership membership, OperatorLog log) throws IOException {
        this.membership = membership;
        this.log = log;
        for (Membership.Port port : Membership.Port.values()) {
            bind(port).close();
        }
        socket = bind(Membership.Port.ROLL_CALL);
        socket.configureBlocking(false);
    }

    /** Sends this report if one is due, and takes in those that have come. */
    void exchange(Report own) throws IOException {
        long now = System.nanoTime();
        if (now - sentNanos >= SEND_NANOS) {
            sentNanos = now;
            send(own);
        }
        for (int left = MOST_PER_EXCHANGE; left > 0; left--) {
            SocketAddress from = socket.receive(datagram.clear());
            if (from == null) {
                return;
            }
            if (datagram.flip().remaining() >= BYTES && datagram.getInt() == MAGIC_AND_VERSION) {
                receive((InetSocketAddress) from, now, own.applied);
            }
        }
    }

    /** The latest word of each member, however old. For any thread. */
    Collection<Heard> heard() {
        return heard.values();
    }

    /** The leader of the highest term that anybody has spoken of. */
    Optional<Heard> leader(long ownTerm) {
        long term = heard().stream()
                .filter(Heard::isRecent)
                .mapToLong(one -> one.report.term)
                .reduce(ownTerm, Math::max);
        return heard().stream()
                .filter(one ->
                        one.isRecent() && one.report.role == ClusterStatus.Role.LEADER && one.report.term == term)
                .findFirst();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }

    private DatagramChannel bind(Membership.Port port) throws IOException {
        InetSocketAddress address = membership.address(membership.self(), port);
        DatagramChannel channel = DatagramChannel.open(
                address.getAddress() instanceof Inet4Address
                        ? StandardProtocolFamily.INET
                        : StandardProtocolFamily.INET6);
        try {
            return channel.bind(address);
        } catch (BindException e) {
            channel.close();
            throw new IOException(
                    "member " + membership.self() + " cannot use UDP port " + Membership.text(address) + " ("
                            + e.getMessage()
                            + "); check --member, stop what is using the port, or choose others in --cluster",
                    e);
        }
    }

    private void send(Report own) {
        datagram.clear()
                .putInt(MAGIC_AND_VERSION)
                .putInt(membership.fingerprint())
                .put((byte) membership.self())
                .put((byte) own.role.code())
                .putLong(own.origin)
                .putLong(own.term)
                .putLong(own.applied)
                .putLong(own.committed)
                .putLong(own.logStart)
                .put((byte) (own.hasSeed ? 1 : 0))
                .put((byte) (own.wantsCopy ? 1 : 0))
                .put((byte) (own.canBeCopied ? 1 : 0))
                .flip();
        for (int member = 0; member < membership.members().size(); member++) {
            try {
                if (member != membership.self()) {
                    socket.send(datagram.rewind(), membership.address(member, Membership.Port.ROLL_CALL));
                }
            } catch (IOException unreachable) {
                // It shows as silence at the other end.
            }
        }
    }

    private void receive(InetSocketAddress from, long nowNanos, long ownApplied) {
        boolean sameList = datagram.getInt() == membership.fingerprint();
        int member = datagram.get();
        Report report = new Report(
                ClusterStatus.Role.ofCode(datagram.get()),
                datagram.getLong(),
                datagram.getLong(),
                datagram.getLong(),
                datagram.getLong(),
                datagram.getLong(),
                datagram.get() != 0,
                datagram.get() != 0,
                datagram.get() != 0);
        if (!sameList) {
            log.report(
                    Membership.text(from),
                    "this member has another --cluster; give all the same list, in the same order");
        } else if (member >= 0 && member < membership.members().size() && member != membership.self()) {
            heard.put(member, new Heard(member, report, nowNanos, Math.max(0, ownApplied - report.applied)));
        }
    }
}

package dev.headroom.protocol.client;

import dev.headroom.protocol.sbe.ClusterDecoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.GetClusterEncoder;
import dev.headroom.protocol.wire.Frames;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * A cluster, as one of its members sees it.
 *
 * @param member the number of that member
 * @param leader empty while there is none
 * @param members in the order of their numbers
 */
public record ClusterStatus(int member, OptionalInt leader, List<Member> members) {
    /** What a member is doing. Only a leader and a follower are ready. */
    public enum Role {
        LEADER,
        FOLLOWER,
        /** It takes part in an election, or waits for a majority to hold one. */
        CANDIDATE,
        /** It copies or replays what it has missed. */
        CATCHING_UP,
        /** It has no log yet, and waits to hear from the others. */
        STARTING,
        /** Nothing has come from it for a second. */
        UNREACHABLE;

        /** Its name in {@code ctl} and the metrics. */
        public String label() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }

        /** Its number on the wire. */
        @SuppressWarnings("EnumOrdinal") // The order is part of the format.
        public short code() {
            return (short) (ordinal() + 1);
        }

        /** A role of a later release reads as {@link #CATCHING_UP}. */
        public static Role ofCode(int code) {
            return code >= 1 && code <= values().length ? values()[code - 1] : CATCHING_UP;
        }

        /** Whether such a member answers requests. */
        public boolean isReady() {
            return this == LEADER || this == FOLLOWER;
        }
    }

    /**
     * One member.
     *
     * @param lagBytes how much of the cluster's log it has yet to carry out
     */
    public record Member(Role role, long lagBytes) {}

    /** Copies the list. */
    public ClusterStatus {
        members = List.copyOf(members);
    }

    /** That of the member which has answered. */
    public Role role() {
        return members.get(member).role();
    }

    static Optional<ClusterStatus> fetch(ClientSession session) throws IOException {
        if (session.latestVersion() == Frames.FIRST_VERSION) {
            return Optional.empty();
        }
        Connection connection = session.connection();
        ClusterDecoder reply;
        try {
            reply = connection.exchange(connection.begin(new GetClusterEncoder(), 0), new ClusterDecoder());
        } catch (FaultException e) {
            if (e.code() == FaultCode.UNKNOWN_MESSAGE.value()) {
                return Optional.empty();
            }
            throw e;
        }
        connection.checkGroup(reply, ClusterDecoder.MembersDecoder.sbeBlockLength());
        List<Member> members = new ArrayList<>();
        reply.members().forEach(entry -> members.add(new Member(Role.ofCode(entry.role()), entry.lagBytes())));
        if (members.isEmpty()) {
            return Optional.empty();
        }
        boolean led = reply.leader() != ClusterDecoder.leaderNullValue();
        if (reply.member() >= members.size() || (led && reply.leader() >= members.size())) {
            throw new ProtocolException(
                    "the peer names a member that it does not list; check that it is a Headroom controller");
        }
        return Optional.of(
                new ClusterStatus(reply.member(), led ? OptionalInt.of(reply.leader()) : OptionalInt.empty(), members));
    }
}

package dev.headroom.controller.cluster;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;

/**
 * Who is in a cluster, and which of them this is.
 *
 * @param members the first of each member's ten UDP ports, in the order of their numbers
 */
public record Membership(List<InetSocketAddress> members, int self) {
    static final int MOST_MEMBERS = 5;

    /** What a member's ports are for, from its first on. */
    enum Port {
        INGRESS,
        CONSENSUS,
        LOG,
        CATCH_UP,
        ARCHIVE,
        EGRESS,
        REPLICATION,
        ARCHIVE_REPLIES,
        BACKUP,
        ROLL_CALL
    }

    public Membership {
        members = List.copyOf(members);
        if (members.size() != 3 && members.size() != MOST_MEMBERS) {
            throw new BadInputException("--cluster needs 3 or 5 addresses, got " + members.size()
                    + "; an even number survives no more faults than the odd one below it");
        }
        if (self < 0 || self >= members.size()) {
            throw new BadInputException("--member is this member's place in --cluster, from 0 to "
                    + (members.size() - 1) + ", got " + self);
        }
        for (int member = 0; member < members.size(); member++) {
            check(members.get(member), members.subList(0, member));
        }
    }

    public boolean isOnLoopback() {
        return members.stream().allMatch(member -> member.getAddress().isLoopbackAddress());
    }

    int majority() {
        return members.size() / 2 + 1;
    }

    @SuppressWarnings("EnumOrdinal") // The order is that of the ports.
    InetSocketAddress address(int member, Port port) {
        InetSocketAddress first = members.get(member);
        return new InetSocketAddress(first.getAddress(), first.getPort() + port.ordinal());
    }

    String endpoint(int member, Port port) {
        return text(address(member, port));
    }

    /** The same on members that were given the same list. */
    int fingerprint() {
        return members.stream().map(Membership::text).toList().hashCode();
    }

    static String host(InetAddress address) {
        return address instanceof Inet6Address ? "[" + address.getHostAddress() + "]" : address.getHostAddress();
    }

    static String text(InetSocketAddress address) {
        return host(address.getAddress()) + ":" + address.getPort();
    }

    private static void check(InetSocketAddress member, List<InetSocketAddress> earlier) {
        int ports = Port.values().length;
        if (member.isUnresolved()
                || member.getAddress().isAnyLocalAddress()
                || member.getAddress().isMulticastAddress()) {
            throw new BadInputException("--cluster: " + UserText.quote(member.getHostString())
                    + " names no one machine; give the address at which the other members reach it");
        }
        if (member.getPort() < 1 || member.getPort() > 0x10000 - ports) {
            throw new BadInputException("--cluster: a member takes " + ports + " ports, so its first runs from 1 to "
                    + (0x10000 - ports) + ", got " + text(member));
        }
        for (InetSocketAddress other : earlier) {
            if (other.getAddress().equals(member.getAddress())
                    && Math.abs(other.getPort() - member.getPort()) < ports) {
                throw new BadInputException("--cluster: " + text(other) + " and " + text(member)
                        + " overlap, as a member takes " + ports + " ports; set them at least that far apart");
            }
        }
    }
}

package dev.headroom.protocol.client;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The addresses at which the members of one cluster serve clients. A client starts at the first, stays with one that
 * works, and else moves to the next. A list of one is the same as that address.
 */
public final class ClusterAddress extends SocketAddress {
    /** The longest list. */
    public static final int MAX_ADDRESSES = 16;

    private static final long serialVersionUID = 1L;

    private final SocketAddress[] members;

    private ClusterAddress(SocketAddress[] members) {
        this.members = members;
    }

    /**
     * Each is an {@code InetSocketAddress}, a {@code UnixDomainSocketAddress} or a {@link SharedMemoryAddress}.
     *
     * @throws BadInputException for any other, for none, and for more than {@link #MAX_ADDRESSES}
     */
    public static ClusterAddress of(List<? extends SocketAddress> members) {
        if (members.isEmpty() || members.size() > MAX_ADDRESSES) {
            throw new BadInputException("a list has 1 to " + MAX_ADDRESSES + " addresses, got " + members.size());
        }
        for (SocketAddress member : members) {
            if (!(member instanceof InetSocketAddress
                    || member instanceof UnixDomainSocketAddress
                    || member instanceof SharedMemoryAddress)) {
                throw new BadInputException("a list holds TCP, Unix and shared-memory addresses, got "
                        + UserText.quote(String.valueOf(member)));
            }
        }
        return new ClusterAddress(members.toArray(new SocketAddress[0]));
    }

    /** See {@link #of(List)}. */
    public static ClusterAddress of(SocketAddress... members) {
        return of(List.of(members));
    }

    /** In the order in which they are tried. */
    public List<SocketAddress> members() {
        return List.of(members);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ClusterAddress address && members().equals(address.members());
    }

    @Override
    public int hashCode() {
        return members().hashCode();
    }

    @Override
    public String toString() {
        return members().stream().map(ClusterAddress::text).collect(Collectors.joining(","));
    }

    static List<SocketAddress> membersOf(SocketAddress address) {
        return address instanceof ClusterAddress cluster ? cluster.members() : List.of(address);
    }

    /** As a user would write it. */
    static String text(SocketAddress member) {
        if (member instanceof InetSocketAddress tcp) {
            String host = tcp.getHostString();
            return (host.contains(":") ? "[" + host + "]" : host) + ":" + tcp.getPort();
        }
        return member.toString();
    }
}

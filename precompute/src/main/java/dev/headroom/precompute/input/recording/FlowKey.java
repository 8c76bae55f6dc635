package dev.headroom.precompute.input.recording;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Identifies a captured packet's flow by its IP protocol, addresses and ports. Packets that are not IP share one key. */
record FlowKey(int protocol, ByteBuffer source, ByteBuffer destination, int sourcePort, int destinationPort) {
    private static final FlowKey OTHER = new FlowKey(-1, ByteBuffer.allocate(0), ByteBuffer.allocate(0), -1, -1);
    private static final int ETHERNET = 1;
    private static final int COOKED = 113;
    private static final int COOKED_2 = 276;
    private static final Set<Integer> LOOPBACK = Set.of(0, 108);
    private static final Set<Integer> RAW = Set.of(12, 14, 101, 228, 229);
    private static final Set<Integer> VLAN_TYPES = Set.of(0x8100, 0x88A8, 0x9100);
    private static final Set<Integer> IP_TYPES = Set.of(0x0800, 0x86DD);
    private static final Set<Integer> IP6_OPTIONS = Set.of(0, 43, 60);
    private static final Map<Integer, String> WITH_PORTS = Map.of(6, "tcp", 17, "udp", 132, "sctp");

    static boolean knows(int linkType) {
        return linkType == ETHERNET
                || linkType == COOKED
                || linkType == COOKED_2
                || LOOPBACK.contains(linkType)
                || RAW.contains(linkType);
    }

    static FlowKey of(int linkType, ByteBuffer packet) {
        int ip = LOOPBACK.contains(linkType)
                ? Integer.BYTES
                : RAW.contains(linkType) ? 0 : afterEtherType(linkType, packet);
        int version = ip < 0 ? 0 : octet(packet, ip) >> 4;
        if (version == 4 && ip + 20 <= packet.limit()) {
            boolean firstFragment = (word(packet, ip + 6) & 0x1FFF) == 0;
            return of(
                    packet,
                    octet(packet, ip + 9),
                    ip + 12,
                    4,
                    firstFragment ? ip + 4 * (octet(packet, ip) & 0xF) : packet.limit());
        }
        if (version != 6 || ip + 40 > packet.limit()) {
            return OTHER;
        }
        int protocol = octet(packet, ip + 6);
        int payload = ip + 40;
        for (;
                IP6_OPTIONS.contains(protocol) && payload + 2 <= packet.limit();
                payload += 8 + 8 * octet(packet, payload + 1)) {
            protocol = octet(packet, payload);
        }
        return of(packet, protocol, ip + 8, 16, payload);
    }

    @Override
    public String toString() {
        return protocol < 0
                ? "other"
                : WITH_PORTS.getOrDefault(protocol, "ip-" + protocol) + " " + end(source, sourcePort) + " > "
                        + end(destination, destinationPort);
    }

    private static FlowKey of(ByteBuffer packet, int protocol, int addresses, int addressBytes, int payload) {
        boolean ports = WITH_PORTS.containsKey(protocol);
        byte[] from = new byte[addressBytes];
        byte[] to = new byte[addressBytes];
        packet.get(addresses, from).get(addresses + addressBytes, to);
        return new FlowKey(
                protocol,
                ByteBuffer.wrap(from),
                ByteBuffer.wrap(to),
                ports ? word(packet, payload) : -1,
                ports ? word(packet, payload + 2) : -1);
    }

    /** Where the IP header starts, past any VLAN tags; −1 if there is none. */
    private static int afterEtherType(int linkType, ByteBuffer packet) {
        int type = word(packet, linkType == COOKED_2 ? 0 : linkType == COOKED ? 14 : 12);
        int payload = linkType == COOKED_2 ? 20 : linkType == COOKED ? 16 : 14;
        for (; VLAN_TYPES.contains(type); payload += Integer.BYTES) {
            type = word(packet, payload + 2);
        }
        return knows(linkType) && IP_TYPES.contains(type) ? payload : -1;
    }

    private static int octet(ByteBuffer packet, int at) {
        return at < packet.limit() ? Byte.toUnsignedInt(packet.get(at)) : -1;
    }

    private static int word(ByteBuffer packet, int at) {
        return at + 2 <= packet.limit() ? Short.toUnsignedInt(packet.getShort(at)) : -1;
    }

    private static String end(ByteBuffer address, int port) {
        String host = address.limit() == Integer.BYTES
                ? IntStream.range(0, Integer.BYTES)
                        .mapToObj(at -> String.valueOf(octet(address, at)))
                        .collect(Collectors.joining("."))
                : IntStream.range(0, Byte.SIZE)
                        .mapToObj(at -> Integer.toHexString(word(address, 2 * at)))
                        .collect(Collectors.joining(":", "[", "]"));
        return port < 0 ? host : host + ":" + port;
    }
}

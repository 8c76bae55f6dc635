package dev.headroom.precompute.input.capture;

import dev.headroom.precompute.input.capture.FlowKey.Address;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a packet's headers say of its flow. A fragment other than the first has no ports in {@code flow}. */
record Headers(FlowKey flow, @Nullable Fragment fragment) {
    static final Headers UNKNOWN = new Headers(FlowKey.OTHER, null);

    private static final int IP4_BYTES = 20;
    private static final int IP6_BYTES = 40;
    private static final int FRAGMENT_HEADER = 44;
    private static final int AUTHENTICATION_HEADER = 51;

    /** Hop-by-hop options, routing, fragment, authentication, destination options and Shim6. */
    private static final Set<Integer> EXTENSIONS = Set.of(0, 43, FRAGMENT_HEADER, AUTHENTICATION_HEADER, 60, 140);

    /** What the fragments of one datagram share. In IPv4, {@code id} includes the protocol. */
    record Datagram(Address source, Address destination, long id) {}

    record Fragment(Datagram datagram, int offset, int bytes, boolean last) {}

    static Headers ofIp(Octets ip) {
        int version = ip.octet(0) >> 4;
        if (version == 4 && ip.has(IP4_BYTES)) {
            return ofIp4(ip);
        }
        return version == 6 && ip.has(IP6_BYTES) ? ofIp6(ip) : UNKNOWN;
    }

    /** The length that an IP header here would give its packet, or −1. */
    static int ipLength(Octets ip) {
        return switch (ip.octet(0) >> 4) {
            case 4 -> ip.word(2);
            case 6 -> IP6_BYTES + ip.word(4);
            default -> -1;
        };
    }

    boolean isKnown() {
        return !equals(UNKNOWN);
    }

    private static Headers ofIp4(Octets ip) {
        Address source = new Address(4, 0, ip.number(12, 4));
        Address destination = new Address(4, 0, ip.number(16, 4));
        int protocol = ip.octet(9);
        int headerBytes = 4 * (ip.octet(0) & 0xF);
        int offset = 8 * (ip.word(6) & 0x1FFF);
        boolean last = (ip.word(6) & 0x2000) == 0;
        Datagram datagram = new Datagram(source, destination, protocol << Short.SIZE | ip.word(4));
        return of(protocol, ip.after(headerBytes), new Fragment(datagram, offset, ipLength(ip) - headerBytes, last));
    }

    private static Headers ofIp6(Octets ip) {
        Address source = new Address(6, ip.number(8, 8), ip.number(16, 8));
        Address destination = new Address(6, ip.number(24, 8), ip.number(32, 8));
        Fragment part = new Fragment(new Datagram(source, destination, 0), 0, 0, true);
        int protocol = ip.octet(6);
        int at = IP6_BYTES;
        while (EXTENSIONS.contains(protocol) && part.offset == 0 && ip.has(at + 2)) {
            int header = protocol;
            protocol = ip.octet(at);
            if (header == FRAGMENT_HEADER && ip.has(at + 8)) {
                part = new Fragment(
                        new Datagram(source, destination, ip.number(at + 4, 4)),
                        ip.word(at + 2) & ~7,
                        ipLength(ip) - at - 8,
                        (ip.word(at + 2) & 1) == 0);
            }
            at += switch (header) {
                case FRAGMENT_HEADER -> 8;
                case AUTHENTICATION_HEADER -> 8 + 4 * ip.octet(at + 1);
                default -> 8 + 8 * ip.octet(at + 1);
            };
        }
        return of(protocol, ip.after(at), part);
    }

    private static Headers of(int protocol, Octets payload, Fragment part) {
        boolean ports = part.offset == 0 && FlowKey.Ip.hasPorts(protocol);
        return new Headers(
                new FlowKey.Ip(
                        protocol,
                        part.datagram.source,
                        part.datagram.destination,
                        ports ? payload.word(0) : -1,
                        ports ? payload.word(2) : -1),
                part.offset == 0 && part.last ? null : part);
    }
}
